package studyreport

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/study"
)

// A studyPage is what report.html shows of a study, beyond its figures.
type studyPage struct {
	*studyView
	manifest struct {
		folder.Header
		tableList
		Name        string            `json:"name"`
		Inputs      []string          `json:"inputs"`
		Assumptions []string          `json:"assumptions"`
		Steers      bool              `json:"steers"`
		Policies    map[string]string `json:"policies"`
	}
	// rowMetrics starts with those that the answer uses.
	rowMetrics []study.Metric
	// listed holds the points of the table, in rising order.
	listed []int
	// rows has the methods that are shown, at each point. rowAt has one more than
	// the index of each point's and method's row.
	rows  []pageRow
	rowAt []int32
	// timeMeans has the timeMetrics of each row, in a study over time.
	timeMeans [][len(timeMetrics)]float32
	// verdicts has the listed points at which the methods could be judged. It is nil where there is nothing to compare.
	verdicts map[int]verdict
}

const answerMetrics = 6

// A pageRow is one method at one point. A sweep may have a million, so its
// numbers are narrow; the page shows fewer digits than they hold.
type pageRow struct {
	point, method            int32
	drops, answered, optimal int32
	// compared counts the drops that the means are over.
	compared int32
	// values has the means that the answer uses. Only a listed point has
	// intervals, for all of rowMetrics.
	values [answerMetrics]float32
	// gains has the value, low and high of [pageRow.gain].
	gains     [3]float32
	intervals *[]study.Estimate
}

// gain is in the measure, over the baseline on the same drops.
func (r *pageRow) gain() study.Estimate {
	return study.Estimate{Value: float64(r.gains[0]), Low: float64(r.gains[1]), High: float64(r.gains[2])}
}

func stageStudyPage(v *studyView) error {
	s, err := readStudyPage(v)
	if err != nil {
		return err
	}
	sections := []page.Section{s.answerSection(), s.methodsSection(), s.figuresSection()}
	if len(s.Keys) > 0 { // A sweep's curves say more than its long table.
		slices.Reverse(sections[1:])
	}
	player, err := s.playerSection()
	if err != nil {
		return err
	}
	return s.stage("Monte Carlo study", slices.Insert(sections, 1, player, s.winnersSection())...)
}

// StagePage stages a page that sets other sections before the study's table of methods.
func StagePage(change *folder.Change, kind string, sections ...page.Section) error {
	v, err := readStudyView(change, nil)
	if err != nil {
		return err
	}
	s, err := readStudyPage(v)
	if err != nil {
		return err
	}
	return s.stage(kind, append(sections, s.methodsSection())...)
}

func (s *studyPage) stage(kind string, sections ...page.Section) error {
	p := page.Page{Kind: kind, Title: s.manifest.Name, Facts: s.facts(), Footer: page.Footer(s.manifest.Build.Version)}
	s.rows, s.rowAt = nil, nil // A long sweep needs their memory for its settings.
	repeat, err := s.repeatSection()
	if err != nil {
		return err
	}
	for _, section := range append(sections, s.assumptionsSection(), s.dataSection(), repeat) {
		p.Add(section)
	}
	return s.change.Write(page.FileName, func(w *bufio.Writer) error { return p.Write(w) })
}

func (s *studyPage) mean(row *pageRow, metric study.Metric) study.Estimate {
	place := slices.Index(s.rowMetrics, metric)
	if row.intervals != nil {
		return (*row.intervals)[place]
	}
	mean := unknownEstimate
	if place < answerMetrics {
		mean.Value = float64(row.values[place])
	} else {
		mean.Value = float64(s.timeMeans[s.rowAt[int(row.point)*len(s.Methods)+int(row.method)]-1][place-answerMetrics])
	}
	return mean
}

func readStudyPage(v *studyView) (s *studyPage, err error) {
	s = &studyPage{studyView: v, rowAt: make([]int32, len(v.points)*len(v.Methods))}
	if err := folder.ReadJSON(v.change.Path(folder.ManifestName), &s.manifest); err != nil {
		return nil, fault.Input(err)
	}
	shown, counts := v.shown(), []string{"answered", "optimal", "infeasible", "not_found", "failed", v.comparedColumn()}
	used := [answerMetrics]study.Metric{s.measure, s.objective, study.P5Mbps, study.MedianMbps, study.OutageShare, study.Gap}
	if s.rowMetrics = used[:]; s.isTimed {
		s.rowMetrics = append(s.rowMetrics, timeMetrics[:]...)
	}
	s.rowMetrics, s.rows = append(s.rowMetrics, s.metrics...), make([]pageRow, 0, len(v.points)*len(shown))
	s.listed = numeric.Spread(len(v.points), max(mostPageRows/len(shown), 1))
	err = v.readTable(v.prefix+summaryName, "", append(counts, meanColumns(s.rowMetrics)...), func(point, method int, n []float64) {
		if !slices.Contains(shown, method) {
			return
		}
		unknown := float32(math.NaN())
		row := pageRow{
			point: int32(point), method: int32(method), gains: [3]float32{unknown, unknown, unknown},
			drops: int32(n[0] + n[2] + n[3] + n[4]), answered: int32(n[0]), optimal: int32(n[1]), compared: int32(n[5]),
		}
		for i := range row.values {
			row.values[i] = float32(n[len(counts)+3*i])
		}
		if s.isTimed {
			var means [len(timeMetrics)]float32
			for i := range means {
				means[i] = float32(n[len(counts)+3*(answerMetrics+i)])
			}
			s.timeMeans = append(s.timeMeans, means)
		}
		if _, isListed := slices.BinarySearch(s.listed, point); isListed {
			row.intervals = new([]study.Estimate)
			for mean := range slices.Chunk(n[len(counts):], 3) {
				*row.intervals = append(*row.intervals, study.Estimate{Value: mean[0], Low: mean[1], High: mean[2]})
			}
		}
		s.rows = append(s.rows, row)
		s.rowAt[point*len(v.Methods)+method] = int32(len(s.rows))
	})
	if err != nil || len(v.Methods) < 2 {
		return s, err
	}
	if err := s.readVerdicts(); err != nil {
		return nil, err
	}
	return s, v.readTable(v.prefix+differencesName, s.measure, gainColumns(s.measure), func(point, method int, n []float64) {
		if row := s.row(point, method); row != nil {
			n = asGain(s.measure, n)
			row.gains = [3]float32{float32(n[0]), float32(n[1]), float32(n[2])}
		}
	})
}

func (s *studyPage) row(point, method int) *pageRow {
	if place := point*len(s.Methods) + method; method >= 0 && place < len(s.rowAt) && s.rowAt[place] > 0 {
		return &s.rows[s.rowAt[place]-1]
	}
	return nil
}

func (s *studyPage) facts() []string {
	least, most := math.Inf(1), 0.0
	for _, row := range s.rows {
		least, most = min(least, float64(row.drops)), max(most, float64(row.drops))
	}
	drops := words.Span(least, most, func(count float64) string { return words.Fixed(count, 0) }) + " drops"
	if most == 1 {
		drops = "1 drop"
	}
	if len(s.points) > 1 {
		drops += " at each of " + words.Count(len(s.points)) + " points"
	}
	facts := []string{drops, words.Counted(len(s.shown()), "method")}
	if users, _ := s.Config["users"].([]any); len(users) == 1 {
		if count := parseStep(fmt.Sprint(users[0])); count > 0 {
			facts = slices.Insert(facts, 0, words.Counted(int(count), "user"))
			if s.isTimed && s.atSomePoint(s.usersVaryAt) {
				facts[0] += " at first"
			}
		}
	}
	if s.isTimed {
		facts = append(facts, s.timeFacts()...)
	}
	return append(facts, fmt.Sprint("seed ", s.Config["seed"]))
}

// metricName returns a metric's label without its unit.
func metricName(metric study.Metric) string {
	return strings.TrimSuffix(strings.TrimSuffix(metricLabels[metric], " (Mbit/s)"), " (s)")
}

// measureName is short enough for a sentence.
func (s *studyPage) measureName() string {
	if s.measure == study.ServedGeoMeanMbps {
		return "geometric mean throughput"
	}
	if s.measure == study.ServedPowerMeanMbps {
		return "power mean throughput"
	}
	return metricName(s.measure)
}

func (s *studyPage) figuresSection() page.Section {
	section := page.Section{Name: "Figures", Title: "The results in pictures"}
	var charts []page.Chart
	leading := 0 // The trade-offs and the timeline keep their places.
	for _, f := range s.figures() {
		kind, metric, _ := strings.Cut(f.Name, "-")
		name := words.Capital(metricName(study.Metric(metric)))
		switch {
		case f.Name == cdfName:
			name = "What users get"
		case f.Name == tradeoffName:
			name, leading = words.Capital(s.measureName())+" against handovers", leading+1
		case f.Name == fairnessName:
			name, leading = "Total throughput against the 5th percentile", leading+1
		case f.Name == timelineName:
			name, leading = "One drop, step by step", leading+1
		case len(s.Keys) == 0 && (len(charts) > 0 || s.isTimed):
			continue // They would only repeat the table.
		case kind == "gain":
			name = "Gain over " + s.Baseline
		case kind == "heat":
			name += ", by two keys"
		}
		if f.Title = cmp.Or(f.Title, name); len(s.Keys) == 0 && kind == "mean" {
			moveNamesToLegend(&f.Panels[0])
		}
		charts = append(charts, page.Chart{Figure: f.Figure})
	}
	// Single panels pair up, so they come first.
	slices.SortStableFunc(charts[leading:], func(a, b page.Chart) int { return min(len(a.Panels), 2) - min(len(b.Panels), 2) })
	if len(charts) > 0 {
		section.Blocks = []page.Block{{Charts: charts}}
	}
	return section
}

// moveNamesToLegend spares a narrow panel its methods' names, which would stand on end.
func moveNamesToLegend(panel *figure.Panel) {
	if len(panel.X.Categories) == len(panel.Series) {
		for i := range panel.Series {
			panel.Series[i].Label = panel.X.Categories[i]
		}
		panel.X.Categories = make([]string, len(panel.Series))
	}
}

// problemSentences says what the methods were asked to do, but for what is swept.
func (s *studyPage) problemSentences() (sentences []string) {
	problem, _ := s.Config["problem"].(map[string]any)
	for _, key := range []string{"objective", "pool"} {
		sentence := map[string]string{
			"pf":     "The objective is proportional fairness: the sum of the logarithms of users’ throughputs.",
			"sum":    "The objective is total throughput, however it is shared among users.",
			"maxmin": "The objective is the least throughput of any served user.",
			"alpha":  "The objective is α-fairness: the sum of w^(1−A)/(1−A) over users’ throughputs w" + s.exponentWords() + ".",
			"cell":   "Each cell shares its time among its own users, all of them active at once.",
			"rat":    "All cells of a technology share one medium, and all users are active at once.",
		}[fmt.Sprint(problem[key])]
		if sentence != "" && !slices.Contains(s.Keys, "problem."+key) {
			sentences = append(sentences, sentence)
		}
	}
	if s.measure == study.ServedPowerMeanMbps {
		sentences = append(sentences, powerMeanMeaning)
	}
	return sentences
}

func (s *studyPage) assumptionsSection() page.Section {
	section := page.Section{Name: "Assumptions", Title: "What the answer rests on"}
	if len(s.Keys) == 0 || len(s.manifest.Assumptions) == 0 {
		section.Blocks = []page.Block{{List: append(s.problemSentences(), s.manifest.Assumptions...)}}
	} else {
		section.Blocks = []page.Block{{List: s.problemSentences()}, {Heading: "At the sweep's first point", List: s.manifest.Assumptions}}
	}
	if len(s.manifest.Inputs) > 0 {
		section.Blocks = append(section.Blocks, page.Block{Fold: "Input files, with their SHA-256", List: s.manifest.Inputs})
	}
	return section
}
