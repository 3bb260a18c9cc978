package studyreport

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/recording"
	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/study"
)

// A studyView is what the figures show of a study. It is read from the folder's
// tables, so that results without a journal can be drawn too.
type studyView struct {
	Keys     []string       `json:"swept_keys"`
	Methods  []string       `json:"methods"`
	Baseline string         `json:"baseline"`
	Config   map[string]any `json:"config"`
	Missing  int            `json:"missing_rows"`

	// change has the tables, and takes what is drawn.
	change *folder.Change
	// prefix is commonPrefix where the methods differ in the drops that they answered.
	prefix  string
	look    config.Figures
	metrics []study.Metric
	// favoured is the throughput that the objective favours. Methods are ranked by measure: that, or the delay where there are files.
	favoured, measure study.Metric
	// objective stands for that where methods are ranked by it: itself, or its power mean where some point is α-fair.
	objective study.Metric
	// isTimed says that the drops run over time, and hasFiles that at some point each method meets other users.
	isTimed, hasFiles bool
	timeline          *timeline
	// points holds each point's values, and pointIndex finds them by pointName.
	points     [][]string
	pointIndex map[string]int
	// digits holds, for each key, the significant digits that tell its values apart.
	digits []int
	// means, and the gains in the first metric, have an entry for each method at
	// each point that a figure draws. slots has one more than its index, by point and method.
	means map[study.Metric][]study.Estimate
	gains []study.Estimate
	slots []int32
	// isPositive holds the metrics of which some mean is above 0.
	isPositive map[study.Metric]bool
	// mostOutage is the largest mean share of users in outage.
	mostOutage float64
	// unanswered counts each method's drops without an answer.
	unanswered []int
	// uncommon counts the answers that are left out because another method has none.
	uncommon int
	cdfs     []userCDF
}

type userCDF struct {
	point, method          int
	mbps, share, low, high []float64
}

// studyLook returns the part of a config that a report reads, and the throughput
// that its objective favours.
func studyLook(resolved map[string]any, overrides []string) (*config.Config, study.Metric, error) {
	part := map[string]any{}
	for _, key := range []string{"figures", "baseline_point"} {
		if value, ok := resolved[key]; ok {
			part[key] = value
		}
	}
	cfg, err := config.FromResolved(folder.ManifestName, part)
	if err == nil {
		cfg, err = cfg.Override(overrides...)
	}
	if err != nil {
		return nil, "", err
	}
	favoured := map[string]study.Metric{"sum": study.TotalMbps, "maxmin": study.MinMbps}
	problem, _ := resolved["problem"].(map[string]any)
	objective, _ := problem["objective"].(string)
	return cfg, cmp.Or(favoured[objective], study.ServedGeoMeanMbps), nil
}

func readStudyView(change *folder.Change, overrides []string) (*studyView, error) {
	v := &studyView{change: change, pointIndex: map[string]int{}, means: map[study.Metric][]study.Estimate{}, isPositive: map[study.Metric]bool{}}
	if err := folder.ReadJSON(change.Path(folder.ManifestName), v); err != nil {
		return nil, fault.Input(err)
	}
	cfg, favoured, err := studyLook(v.Config, overrides)
	if err != nil {
		return nil, err
	}
	if change.Has(commonPrefix + summaryName) {
		v.prefix = commonPrefix
	}
	look := cfg.Figures
	v.look, v.unanswered = look, make([]int, len(v.Methods))
	if err := cmp.Or(checkChosen("method", look.Methods, v.Methods), checkChosen("swept key", look.Keys, v.Keys)); err != nil {
		return nil, err
	}
	v.favoured, v.measure = favoured, favoured
	if err := v.readTable(v.prefix+summaryName, "", nil, func(int, int, []float64) {}); err != nil {
		return nil, err
	}
	if err := v.findMeasures(); err != nil {
		return nil, err
	}
	always, ifAny := v.usualMetrics()
	if v.metrics = append(always, ifAny...); look.Metrics != nil {
		v.metrics = nil
		for _, name := range look.Metrics {
			if !slices.Contains(v.metrics, study.Metric(name)) {
				v.metrics = append(v.metrics, study.Metric(name))
			}
		}
	}
	v.findDigits()
	drawn := v.assignSlots()
	err = cmp.Or(v.readMeans(drawn), v.readGains(drawn), v.readCDFs(), v.readTimeline())
	if look.Metrics == nil {
		v.metrics = slices.DeleteFunc(v.metrics, func(metric study.Metric) bool { return slices.Contains(ifAny, metric) && !v.isPositive[metric] })
	}
	return v, err
}

func checkChosen(kind string, chosen, known []string) error {
	for _, name := range chosen {
		if !slices.Contains(known, name) {
			return fault.Inputf("the study has no %s %q%s: it has %s", kind, name, suggest.Hint(name, known), cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	return nil
}

func pointName(values []string) string { return strings.Join(values, "\x00") }

// readTable visits each row's point, method and numbers in the named columns.
// Given a metric, it passes over the rows of others. A point that is new is added.
func (v *studyView) readTable(name string, metric study.Metric, columns []string, visit func(point, method int, numbers []float64)) error {
	return v.readRows(name, metric, columns, func(_ *table.Reader, point, method int, numbers []float64) { visit(point, method, numbers) })
}

// readRows is readTable for a visit that reads other fields too.
func (v *studyView) readRows(name string, metric study.Metric, columns []string, visit func(r *table.Reader, point, method int, numbers []float64)) error {
	path := v.change.Path(name)
	r, err := table.Open(path, table.Options{Known: keyedHeader(v.Keys, append([]string{"method"}, columns...)...)})
	if err != nil {
		return err
	}
	defer r.Close()
	places := make([]int, len(columns))
	for i, name := range columns {
		if places[i] = slices.Index(r.Header(), name); places[i] < len(v.Keys) {
			return fault.Inputf("%s: there is no column %s after the swept keys: run the study again", path, name)
		}
	}
	methodPlace := len(v.Keys)
	if name == runsName || name == recording.Timeline.FileName() || name == recording.Playback.FileName() { // The drop comes first.
		methodPlace++
	}
	values, numbers := make([]string, len(v.Keys)), make([]float64, len(columns))
	metricPlace := slices.Index(r.Header(), "metric")
	for r.Next() {
		if metric != "" && metricPlace >= 0 && r.Text(metricPlace) != string(metric) {
			continue
		}
		for i := range values {
			values[i] = r.Text(i)
		}
		method := slices.Index(v.Methods, r.Text(methodPlace))
		if method < 0 {
			return r.Errorf(methodPlace, "%s does not list this method", folder.ManifestName)
		}
		if err := readNumbers(r, places, numbers); err != nil {
			return err
		}
		point, ok := v.pointIndex[pointName(values)]
		if !ok {
			point, v.pointIndex[pointName(values)] = len(v.points), len(v.points)
			v.points = append(v.points, slices.Clone(values))
		}
		visit(r, point, method, numbers)
	}
	return r.Err()
}

// readNumbers gives NaN for an empty field.
func readNumbers(r *table.Reader, places []int, numbers []float64) error {
	for i, place := range places {
		number, known, err := r.Number(place)
		if err != nil {
			return err
		}
		if numbers[i] = number; !known {
			numbers[i] = math.NaN()
		}
	}
	return nil
}

// assignSlots finds what the figures draw, by laying them out empty, and returns
// how many estimates that is. The others of a large sweep would fill the memory.
func (v *studyView) assignSlots() (count int) {
	c, dimensions := &chart{studyView: v, methods: v.shown()}, v.dimensions()
	if c.curves(dimensions, ""); hasHeatMap(dimensions) {
		c.heatMaps(dimensions, "")
	}
	if v.isTimed {
		c.drawn = append(c.drawn, v.newTradeoff().drawn()...)
	}
	if t := v.newFairness(); t != nil {
		c.drawn = append(c.drawn, t.drawn()...)
	}
	v.slots = make([]int32, len(v.points)*len(v.Methods))
	for _, i := range c.drawn {
		if v.slots[i] == 0 {
			count++
			v.slots[i] = int32(count)
		}
	}
	return count
}

// slot returns the index of a point's and method's estimates, or -1.
func (v *studyView) slot(point, method int) int {
	if i := point*len(v.Methods) + method; point >= 0 && i < len(v.slots) {
		return int(v.slots[i]) - 1
	}
	return -1
}

// put stores an estimate, given as value, low and high, if it is drawn.
func (v *studyView) put(estimates []study.Estimate, point, method int, numbers []float64) {
	if slot := v.slot(point, method); slot >= 0 {
		estimates[slot] = study.Estimate{Value: numbers[0], Low: numbers[1], High: numbers[2]}
	}
}

var unknownEstimate = study.Estimate{Value: math.NaN(), Low: math.NaN(), High: math.NaN()}

func (v *studyView) get(estimates []study.Estimate, point, method int) study.Estimate {
	if slot := v.slot(point, method); slot >= 0 {
		return estimates[slot]
	}
	return unknownEstimate
}

// comparedColumn names the count of the drops that the means are over.
func (v *studyView) comparedColumn() string {
	if v.prefix == commonPrefix {
		return "compared"
	}
	return "answered"
}

func (v *studyView) readMeans(drawn int) error {
	metrics := v.metrics
	if v.isTimed {
		metrics = slices.Concat(metrics, []study.Metric{v.measure, study.HandoversPerUserMin, study.Objective, study.Regret, study.Gap, study.BlockedShare})
	}
	if v.newFairness() != nil {
		metrics = slices.Concat(metrics, []study.Metric{study.P5Mbps, study.TotalMbps, study.Gap})
	}
	for _, metric := range metrics {
		v.means[metric] = slices.Repeat([]study.Estimate{unknownEstimate}, drawn)
	}
	shown := v.shown()
	columns := append([]string{"infeasible", "not_found", "failed", "outage_share_mean", "answered", v.comparedColumn()}, meanColumns(metrics)...)
	return v.readTable(v.prefix+summaryName, "", columns, func(point, method int, numbers []float64) {
		v.unanswered[method] += int(numbers[0] + numbers[1] + numbers[2])
		if slices.Contains(shown, method) {
			v.uncommon += int(numbers[4] - numbers[5])
		}
		if numbers[3] > v.mostOutage {
			v.mostOutage = numbers[3]
		}
		for i, metric := range metrics {
			v.put(v.means[metric], point, method, numbers[6+3*i:])
			v.isPositive[metric] = v.isPositive[metric] || numbers[6+3*i] > 0
		}
	})
}

// readGains reads those of the first metric, if it has any.
func (v *studyView) readGains(drawn int) error {
	if len(v.metrics) == 0 || gainColumns(v.metrics[0]) == nil || len(v.Methods) < 2 {
		return nil
	}
	v.gains = slices.Repeat([]study.Estimate{unknownEstimate}, drawn)
	return v.readTable(v.prefix+differencesName, v.metrics[0], gainColumns(v.metrics[0]), func(point, method int, numbers []float64) {
		v.put(v.gains, point, method, asGain(v.metrics[0], numbers))
	})
}

func (v *studyView) readCDFs() error {
	if v.look.CDFPoints == 0 || !v.change.Has(cdfName+".csv") {
		return nil
	}
	return v.readTable(cdfName+".csv", "", []string{"mbps", "share", "share_low", "share_high"}, func(point, method int, numbers []float64) {
		if n := len(v.cdfs); n == 0 || v.cdfs[n-1].point != point || v.cdfs[n-1].method != method {
			v.cdfs = append(v.cdfs, userCDF{point: point, method: method})
		}
		c := &v.cdfs[len(v.cdfs)-1]
		c.mbps, c.share = append(c.mbps, numbers[0]), append(c.share, numbers[1])
		c.low, c.high = append(c.low, numbers[2]), append(c.high, numbers[3])
	})
}

// shown lists the methods to draw. Each keeps its style whichever are chosen.
func (v *studyView) shown() []int {
	var methods []int
	for i, name := range v.Methods {
		if len(v.look.Methods) == 0 || slices.Contains(v.look.Methods, name) {
			methods = append(methods, i)
		}
	}
	return methods
}

// findMeasures tells by the summary's columns what the methods are ranked by.
func (v *studyView) findMeasures() error {
	r, err := table.Open(v.change.Path(v.prefix+summaryName), table.Options{Known: keyedHeader(v.Keys, "method", "answered")})
	if err != nil {
		return err
	}
	defer r.Close()
	return cmp.Or(v.findFairness(r.Header()), v.findTime(r.Header()))
}

func hasMetric(header []string, metric study.Metric) bool {
	return slices.Contains(header, meanColumns([]study.Metric{metric})[0])
}
