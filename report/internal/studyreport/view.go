package studyreport

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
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
	for _, key := range []string{"figures", "problem", "baseline_point"} {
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
	favoured := map[string]study.Metric{"pf": study.ServedGeoMeanMbps, "sum": study.TotalMbps, "maxmin": study.MinMbps}
	return cfg, favoured[cfg.Problem.Objective], nil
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
	if v.metrics = []study.Metric{favoured, study.P5Mbps, study.Gap, study.OutageShare}; look.Metrics != nil {
		v.metrics = nil
		for _, name := range look.Metrics {
			if !slices.Contains(v.metrics, study.Metric(name)) {
				v.metrics = append(v.metrics, study.Metric(name))
			}
		}
	}
	if err := v.readTable(v.prefix+summaryName, "", nil, func(int, int, []float64) {}); err != nil {
		return nil, err
	}
	v.findDigits()
	drawn := v.assignSlots()
	err = cmp.Or(v.readMeans(drawn), v.readGains(drawn), v.readCDFs())
	if look.Metrics == nil {
		v.metrics = slices.DeleteFunc(v.metrics, func(metric study.Metric) bool {
			return (metric == study.Gap || metric == study.OutageShare) && !v.isPositive[metric]
		})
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
	if name == runsName { // The drop comes first.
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
		for i, place := range places {
			number, known, err := r.Number(place)
			if err != nil {
				return err
			}
			if numbers[i] = number; !known {
				numbers[i] = math.NaN()
			}
		}
		point, ok := v.pointIndex[pointName(values)]
		if !ok {
			point, v.pointIndex[pointName(values)] = len(v.points), len(v.points)
			v.points = append(v.points, slices.Clone(values))
		}
		visit(point, method, numbers)
	}
	return r.Err()
}

// assignSlots finds what the figures draw, by laying them out empty, and returns
// how many estimates that is. The others of a large sweep would fill the memory.
func (v *studyView) assignSlots() (count int) {
	c, dimensions := &chart{studyView: v, methods: v.shown()}, v.dimensions()
	if c.curves(dimensions, ""); hasHeatMap(dimensions) {
		c.heatMaps(dimensions, "")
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
	for _, metric := range v.metrics {
		v.means[metric] = slices.Repeat([]study.Estimate{unknownEstimate}, drawn)
	}
	shown := v.shown()
	columns := append([]string{"infeasible", "not_found", "failed", "outage_share_mean", "answered", v.comparedColumn()}, meanColumns(v.metrics)...)
	return v.readTable(v.prefix+summaryName, "", columns, func(point, method int, numbers []float64) {
		v.unanswered[method] += int(numbers[0] + numbers[1] + numbers[2])
		if slices.Contains(shown, method) {
			v.uncommon += int(numbers[4] - numbers[5])
		}
		if numbers[3] > v.mostOutage {
			v.mostOutage = numbers[3]
		}
		for i, metric := range v.metrics {
			v.put(v.means[metric], point, method, numbers[6+3*i:])
			v.isPositive[metric] = v.isPositive[metric] || numbers[6+3*i] > 0
		}
	})
}

// readGains reads those of the first metric, if it is a throughput.
func (v *studyView) readGains(drawn int) error {
	if len(v.metrics) == 0 || !strings.HasSuffix(string(v.metrics[0]), "_mbps") || len(v.Methods) < 2 {
		return nil
	}
	v.gains = slices.Repeat([]study.Estimate{unknownEstimate}, drawn)
	columns := []string{"gain", "gain_low", "gain_high"}
	return v.readTable(v.prefix+differencesName, v.metrics[0], columns, func(point, method int, numbers []float64) {
		v.put(v.gains, point, method, numbers)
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
