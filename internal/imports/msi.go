package imports

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
)

// A PatternFile is an antenna in the MSI (Planet) format.
type PatternFile struct {
	*channel.Pattern
	Path    config.Path
	GainDBi float64
	// HasBareGain says that the file gave no unit, which means dBd.
	HasBareGain bool
	// FrequencyMHz is the zero range where the file states none.
	FrequencyMHz channel.Range
}

var patternFiles = Remembered[*PatternFile]{Most: 4096}

// ReadPattern returns a pattern that is shared, and must not be changed.
func ReadPattern(path config.Path) (*PatternFile, error) {
	return patternFiles.Get(path, "", func() (*PatternFile, error) {
		text, err := readText(path, limits.PatternBytes)
		if err != nil {
			return nil, err
		}
		return parsePattern(path, text)
	})
}

// IsOmni reports whether the antenna has no quarter of the compass all of which lies 3 dB below its peak.
func (f *PatternFile) IsOmni() bool {
	weak, steps := 0, len(f.HorizontalDB)
	for step := range 2 * steps {
		if weak++; f.HorizontalDB[step%steps] <= 3 {
			weak = 0
		} else if 4*weak >= steps {
			return false
		}
	}
	return true
}

// A cut holds a file's lines of angle and loss.
type cut struct {
	name string
	// line is that of its title, and stated the count there, or 0.
	line, stated int
	points       []cutPoint
}

type cutPoint struct{ angleDeg, lossDB float64 }

type msiReader struct {
	PatternFile
	horizontal, vertical cut
	// open is the cut that is being read, or nil.
	open     *cut
	gain     *float64
	gainUnit string
}

func parsePattern(path config.Path, text string) (*PatternFile, error) {
	r := msiReader{PatternFile: PatternFile{Path: path}, horizontal: cut{name: "HORIZONTAL"}, vertical: cut{name: "VERTICAL"}}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n", "−", "-").Replace(text), "\n") {
		if err := r.readLine(i+1, strings.TrimFunc(line, func(c rune) bool { return unicode.IsSpace(c) || !unicode.IsGraphic(c) })); err != nil {
			return nil, fault.Inputf("%s:%d: %w", path, i+1, err)
		}
	}
	var cutsDB [2][]float64
	for i, c := range []*cut{&r.horizontal, &r.vertical} {
		if c.line == 0 {
			return nil, fault.Inputf("%s: it is not a whole antenna pattern in the MSI (Planet) format: there is no line such as %s 360", path, c.name)
		}
		var err error
		if cutsDB[i], err = c.evenLossesDB(); err != nil {
			return nil, fault.Inputf("%s:%d: the %s cut %w", path, c.line, c.name, err)
		}
	}
	if r.gain == nil {
		return nil, fault.Inputf("%s: it states no gain: add a line such as GAIN 17 dBi", path)
	}
	// Where neither cut reaches the stated gain, the better one's peak counts.
	if r.GainDBi, r.HasBareGain = *r.gain-min(slices.Min(cutsDB[0]), slices.Min(cutsDB[1])), r.gainUnit == ""; r.gainUnit != "dbi" {
		const dipoleDBi = 2.15
		r.GainDBi += dipoleDBi
	}
	if r.GainDBi = math.Round(r.GainDBi*1e6) / 1e6; r.GainDBi < -50 || r.GainDBi > 60 {
		return nil, fault.Inputf("%s: its gain of %g dBi must lie between -50 and 60", path, r.GainDBi)
	}
	var err error
	if r.Pattern, err = channel.NewPattern(cutsDB[0], cutsDB[1]); err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	return &r.PatternFile, nil
}

var (
	msiKeyword  = lazy.Regexp(`^[a-z_]+`)
	msiNumber   = lazy.Regexp(`[-+]?(\d+([.,]\d+)?|\.\d+)(e[-+]?\d+)?`)
	msiGainUnit = lazy.Regexp(`db[id]`)
)

func (r *msiReader) readLine(number int, line string) error {
	lower := strings.ToLower(line)
	keyword := msiKeyword().FindString(lower)
	var values []float64
	for _, text := range msiNumber().FindAllString(lower, 2) {
		value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64) // One out of range is infinite, and refused later.
		values = append(values, value)
	}
	switch keyword {
	case "":
		if r.open != nil && line != "" && !strings.ContainsAny(line[:1], "#!/") {
			return r.open.add(line)
		}
	case "horizontal", "vertical":
		if r.open = &r.horizontal; keyword == "vertical" {
			r.open = &r.vertical
		}
		if r.open.line > 0 {
			return fmt.Errorf("this is the second %s cut: a file holds one pattern", r.open.name)
		}
		r.open.line, r.open.stated = number, int(min(append(values, 0)[0], limits.PatternBytes))
	case "gain", "gain_dbi", "gain_dbd", "gain_unit", "gain_units":
		if r.gainUnit = cmp.Or(msiGainUnit().FindString(lower), r.gainUnit); values != nil {
			r.gain = &values[0]
		}
	case "frequency":
		r.FrequencyMHz = frequencyRangeMHz(values, lower)
	}
	return nil
}

// frequencyRangeMHz takes 1845, 1710-2170 and 3.6 GHz.
func frequencyRangeMHz(values []float64, line string) channel.Range {
	if values == nil {
		return channel.Range{}
	}
	low, unitMHz := math.Abs(values[0]), 1.0
	switch {
	case low > 1e6:
		unitMHz = 1e-6
	case strings.Contains(line, "ghz") || low < 30 && !strings.Contains(line, "mhz"):
		unitMHz = 1000
	}
	return channel.Range{Min: low * unitMHz, Max: max(low, math.Abs(values[len(values)-1])) * unitMHz}
}

func (c *cut) add(line string) error {
	fields := strings.FieldsFunc(line, func(c rune) bool { return unicode.IsSpace(c) || c == ';' })
	if len(fields) == 1 {
		fields = strings.Split(line, ",")
	}
	var numbers []float64
	for _, field := range fields {
		if number, err := strconv.ParseFloat(strings.Replace(strings.TrimSuffix(field, ","), ",", ".", 1), 64); err == nil && math.Abs(number) <= 1000 {
			numbers = append(numbers, number)
		}
	}
	if len(fields) != 2 || len(numbers) != 2 || math.Abs(numbers[0]) > 360 {
		return fmt.Errorf("%s is not an angle within ±360° and a loss in dB", table.Quote(line))
	}
	c.points = append(c.points, cutPoint{math.Mod(numbers[0]+360, 360), numbers[1]})
	return nil
}

// evenLossesDB returns a loss for each degree or, if the file has angles between those, for each tenth.
func (c *cut) evenLossesDB() ([]float64, error) {
	if len(c.points) < max(c.stated, 1) {
		return nil, fmt.Errorf("has only %d of its %d values: is the file cut short?", len(c.points), cmp.Or(c.stated, 360))
	}
	slices.SortStableFunc(c.points, func(a, b cutPoint) int { return cmp.Compare(a.angleDeg, b.angleDeg) })
	points := slices.CompactFunc(c.points, func(a, b cutPoint) bool { return a.angleDeg == b.angleDeg })
	first, last := points[0], points[len(points)-1]
	points = slices.Concat([]cutPoint{{last.angleDeg - 360, last.lossDB}}, points, []cutPoint{{first.angleDeg + 360, first.lossDB}})
	steps, lowDB, highDB := 360, 0.0, 0.0
	for i, p := range points[1:] {
		if gapDeg := p.angleDeg - points[i].angleDeg; gapDeg > 90 && c.stated != 1 {
			return nil, fmt.Errorf("has no value in the %g° before %g°: it must go all round", gapDeg, p.angleDeg)
		}
		if lowDB, highDB = min(lowDB, p.lossDB), max(highDB, p.lossDB); p.angleDeg != math.Round(p.angleDeg) {
			steps = 3600
		}
	}
	sign := 1.0
	if lowDB < -1 && highDB > 1 {
		return nil, errors.New("has values on both sides of 0: they must be losses against the peak, not gains in dBi")
	} else if -lowDB > highDB { // Some makers write losses as negative gains.
		sign = -1
	}
	lossesDB := make([]float64, steps)
	for step := range lossesDB {
		angleDeg := 360 * float64(step) / float64(steps)
		for points[1].angleDeg <= angleDeg {
			points = points[1:]
		}
		from, to := points[0], points[1]
		lossesDB[step] = sign * (from.lossDB + (to.lossDB-from.lossDB)*(angleDeg-from.angleDeg)/(to.angleDeg-from.angleDeg))
	}
	return lossesDB, nil
}
