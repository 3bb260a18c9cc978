package imports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
)

// serialTitles name one person's phone, which a report must not.
const serialTitles = "device_serial_number serial_number imei"

// serialNumber finds one under any title: a phone number, an IMEI or IMSI, a MAC address or a UUID.
var serialNumber = lazy.Regexp(`(?i)\d{9}|[0-9a-f]{12}|([0-9a-f]{2}[:-]){5}|\d{6}-\d{6}`)

var measuredRoles = joinVocabularies(surveyRoles, vocabulary{
	"cell":     "cgi ecgi ncgi cell_identity_cell_part cell_identity sector_name tx tx_id base_station site site_id site_name",
	"node":     "cell_identity_enb_part",
	"device":   "device device_name device_model phone phone_model handset model receiver device_id phone_id receiver_id " + serialTitles,
	"accuracy": "accuracy_m accuracy accuracy_meters gps_accuracy horizontal_accuracy location_accuracy",
})

// noFloor is that of a row that states none.
const noFloor = math.MinInt16

// A fix is what a row says about its place, beside the position.
type fix struct {
	// seconds is NaN without a time, and accuracyM 0 without an accuracy.
	seconds   float64
	accuracyM float32
	device    uint16
	floor     int16
}

// A track holds a campaign's fixes in the file's order.
type track struct {
	fixes        []fix
	device, time int
	accuracy     quantity
	devices      []string
	// numbers holds each device's, by its name as written and by its folded name.
	numbers  map[string]uint16
	isSerial bool
}

func (l *list) findTrack() *track {
	t := &track{device: l.column("device"), time: l.column("time"), accuracy: l.quantity("accuracy", table.Metres, 0, largestMetres), numbers: map[string]uint16{}}
	t.accuracy.sure = false
	t.isSerial = t.device >= 0 && t.device == l.Find(vocabulary{"": serialTitles}.titles("")...)
	return t
}

func (t *track) isFull() bool { return len(t.devices) > limits.Receivers }

func (t *track) read(l *list, floor *int) fix {
	f := fix{seconds: parseSeconds(l.Field(t.time)), floor: noFloor}
	if floor != nil {
		f.floor = int16(*floor)
	}
	if accuracyM := l.number(t.accuracy); accuracyM != nil {
		f.accuracyM = float32(*accuracyM)
	}
	var known bool
	if f.device, known = t.numbers[string(l.Field(t.device))]; known {
		return f
	}
	name := l.text(t.device)
	if f.device, known = t.numbers[table.Fold(name)]; !known {
		f.device, t.numbers[table.Fold(name)] = uint16(len(t.devices)), uint16(len(t.devices))
		if t.isSerial || serialNumber().MatchString(name) {
			name = "device " + strconv.Itoa(len(t.devices)+1)
		}
		if t.devices = append(t.devices, name); t.isFull() {
			l.fail(l.Errorf(t.device, "there are more devices than the limit of %d: --set measured.columns.device=none takes them for one", limits.Receivers))
		}
	}
	t.numbers[string(l.Field(t.device))] = f.device
	return f
}

// parseSeconds reads a count of seconds or of their thousandths and less, or a time of day with its
// seconds, after any date. Only short differences count, so days need only differ. It returns NaN for the rest.
func parseSeconds(text []byte) float64 {
	var groups [6]float64
	count, inGroup, colons := 0, false, 0
	for _, b := range text {
		isDigit := '0' <= b && b <= '9'
		if isDigit && !inGroup {
			count++
		}
		if inGroup = isDigit; isDigit && count <= len(groups) {
			groups[count-1] = 10*groups[count-1] + float64(b-'0')
		} else if b == ':' {
			colons++
		}
	}
	switch {
	case count >= 6:
		return 86400*(groups[0]+31*groups[1]+groups[2]) + 3600*groups[3] + 60*groups[4] + groups[5]
	case colons == 2 && count <= 4:
		return 3600*groups[0] + 60*groups[1] + groups[2]
	case count == 0 || count > 2:
		return math.NaN()
	}
	seconds, ok := figure(string(text))
	if !ok {
		return math.NaN()
	}
	for seconds > 1e11 {
		seconds /= 1000
	}
	return seconds
}

const (
	// poorAccuracyM is that of a fix from cells or WiFi, and not from satellites.
	poorAccuracyM = 50
	// A receiver moves at most at fastestMPerS, and a fix may be off by jitterM.
	fastestMPerS = 100
	jitterM      = 200
	// longestExcursion is the most fixes in a row that can be taken for wrong.
	longestExcursion = 30
)

// dropBadFixes leaves out the positions that the file itself shows to be wrong.
func (m *measurements) dropBadFixes() {
	drop := func(why string, isBad func(i int) bool) {
		m.keep(func(i int) bool { return !isBad(i) })
		m.forgetDropped(why)
	}
	drop("0°, 0° means that the receiver had no fix", func(i int) bool { return m.spots.degrees && m.points[i] == orb.Point{} })
	var accuraciesM []float64
	for _, f := range m.track.fixes {
		if f.accuracyM > 0 {
			accuraciesM = append(accuraciesM, float64(f.accuracyM))
		}
	}
	if len(accuraciesM) > 0 {
		worstM := max(poorAccuracyM, math.Ceil(2*quantile(accuraciesM, 0.5)))
		drop(fmt.Sprintf("their position's stated accuracy is worse than %g m", worstM), func(i int) bool { return float64(m.track.fixes[i].accuracyM) > worstM })
	}
	jumped := m.findJumps()
	drop("their position jumps off the track and back", func(i int) bool { return jumped[i] })
}

// quantile sorts the values, of which there must be some.
func quantile(values []float64, share float64) float64 {
	slices.Sort(values)
	return values[int(share*float64(len(values)-1)+0.5)]
}

// findJumps marks the fixes of short excursions that no receiver could have made.
func (m *measurements) findJumps() []bool {
	fixes, jumped := m.track.fixes, make([]bool, len(m.points))
	timed := 0
	for _, f := range fixes {
		if !math.IsNaN(f.seconds) {
			timed++
		}
	}
	hasTimes := 2*timed > len(fixes)
	if !hasTimes && m.isSorted() {
		return jumped
	}
	routes := make([][]int, len(m.track.devices))
	for i, f := range fixes {
		if !hasTimes || !math.IsNaN(f.seconds) {
			routes[f.device] = append(routes[f.device], i)
		}
	}
	for _, route := range routes {
		if hasTimes {
			slices.SortStableFunc(route, func(a, b int) int { return cmp.Compare(fixes[a].seconds, fixes[b].seconds) })
		}
		m.markExcursions(route, hasTimes, jumped)
	}
	return jumped
}

// isSorted is true of a table in the order of its cells or of a coordinate, which is then no route.
func (m *measurements) isSorted() bool {
	changes := 0
	for i := 1; i < len(m.levels); i++ {
		if m.levels[i].name != m.levels[i-1].name {
			changes++
		}
	}
	if m.isLong && len(m.names) > 1 && changes < len(m.names)*len(m.track.devices) {
		return true
	}
	for axis := range 2 {
		ups, downs := 0, 0
		for i := 1; i < len(m.points); i++ {
			if step := m.points[i][axis] - m.points[i-1][axis]; step > 0 {
				ups++
			} else if step < 0 {
				downs++
			}
		}
		if ups+downs > 0 && min(ups, downs) == 0 {
			return true
		}
	}
	return false
}

func (m *measurements) markExcursions(route []int, hasTimes bool, jumped []bool) {
	if len(route) < 20 {
		return
	}
	stepsM := make([]float64, len(route)-1)
	for i := range stepsM {
		stepsM[i] = m.distanceM(m.points[route[i]], m.points[route[i+1]])
	}
	// Without times, the longer of the usual steps stand for the top speed.
	strideM := quantile(slices.Clone(stepsM), 0.9)
	reachM := func(from, to int) float64 {
		if hasTimes {
			return jitterM + fastestMPerS*(m.track.fixes[route[to]].seconds-m.track.fixes[route[from]].seconds)
		}
		return jitterM + strideM*float64(20+to-from)
	}
	var jumps []int // Each leads from that fix to the next.
	for i, stepM := range stepsM {
		if stepM > reachM(i, i+1) {
			jumps = append(jumps, i)
		}
	}
	if 10*len(jumps) > len(route) { // These are several receivers, or no route at all.
		return
	}
	for j := 0; j < len(jumps); j++ {
		out := jumps[j]
		for k := j + 1; k < len(jumps) && jumps[k]-out <= longestExcursion; k++ {
			back := jumps[k] + 1
			if gapM := m.distanceM(m.points[route[out]], m.points[route[back]]); gapM > reachM(out, back) || 2*gapM > stepsM[out] {
				continue
			}
			for _, i := range route[out+1 : back] {
				jumped[i] = true
			}
			j = k
			break
		}
	}
}
