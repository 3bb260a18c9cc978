package studyreport

import (
	"context"
	"encoding/csv"
	"errors"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/study"
)

// A studyDir is the folder of a study that a test has run.
type studyDir struct {
	*testing.T
	path string
}

func newStudyDir(t *testing.T, policies []study.Policy, overrides ...string) studyDir {
	d := studyDir{t, t.TempDir()}
	s, err := study.Load(filepath.Join(testenv.Root(t), "study", "testdata", "small.toml"), overrides...)
	d.check(err)
	results, err := s.Run(t.Context(), study.Options{Dir: d.path, Policies: policies})
	d.check(err)
	d.write(results)
	return d
}

// commit makes one change, in which nothing of the user's may be in the way.
func (d studyDir) commit(stage func(*folder.Change) error) error {
	change := folder.Begin(d.path)
	defer change.Discard()
	if err := stage(change); err != nil {
		return err
	}
	return change.Commit(func(notice string) { d.Error(notice) })
}

func (d studyDir) write(results *study.Results) {
	d.Helper()
	d.check(errors.Join(d.commit(func(change *folder.Change) error { return Write(d.Context(), change, results) }), results.Close()))
}

// redraw keeps the study's tables, and stages more.
func (d studyDir) redraw(stage func(*folder.Change) error) error {
	return d.commit(func(change *folder.Change) error { return errors.Join(Carry(change, d.path), stage(change)) })
}

func (d studyDir) tryDraw(overrides ...string) error {
	return d.redraw(func(change *folder.Change) error {
		_, err := Draw(d.Context(), change, overrides...)
		return err
	})
}

func (d studyDir) check(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d studyDir) draw(overrides ...string) {
	d.Helper()
	d.check(d.tryDraw(overrides...))
}

func (d studyDir) names(pattern string) string {
	paths, _ := filepath.Glob(filepath.Join(d.path, pattern))
	return strings.ReplaceAll(strings.Join(paths, " "), d.path+string(filepath.Separator), "")
}

func (d studyDir) text(name string) string {
	data, err := os.ReadFile(filepath.Join(d.path, name))
	d.check(err)
	return string(data)
}

type studyCSVRow map[string]string

func (r studyCSVRow) number(column string) float64 {
	if number, err := strconv.ParseFloat(r[column], 64); err == nil {
		return number
	}
	return math.NaN()
}

// rows reads a table strictly, and keeps the rows that have each column=value.
func (d studyDir) rows(name string, where ...string) (rows []studyCSVRow) {
	d.Helper()
	records, err := csv.NewReader(strings.NewReader(d.text(name))).ReadAll()
	d.check(err)
	for _, record := range records[1:] {
		row := studyCSVRow{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		if len(row) < len(record) {
			d.Fatalf("%s has a column twice: %q", name, records[0])
		}
		if !slices.ContainsFunc(where, func(condition string) bool {
			column, value, _ := strings.Cut(condition, "=")
			return row[column] != value
		}) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (d studyDir) column(name, column string, where ...string) (numbers []float64) {
	for _, row := range d.rows(name, where...) {
		numbers = append(numbers, row.number(column))
	}
	return numbers
}

func TestStudySummariesFollowFromTheRuns(t *testing.T) {
	const student = 2.0859634 // for 21 drops
	d := newStudyDir(t, nil, "drops=21", "users=4,7", "baseline=max-rate", "baseline_point=2")
	expect := func(row studyCSVRow, column string, want float64) {
		t.Helper()
		if !(math.Abs(row.number(column)-want) <= 1e-5*math.Abs(want)+1e-9) {
			t.Errorf("%s should be %v in %v", column, want, row)
		}
	}
	runs := func(row studyCSVRow, method, metric string) []float64 {
		return d.column("runs.csv", metric, "users="+row["users"], "method="+method)
	}
	expectMean := func(row studyCSVRow, values []float64, mean, low, high string) {
		half := student * stat.StdDev(values, nil) / math.Sqrt(21)
		expect(row, mean, stat.Mean(values, nil))
		expect(row, low, stat.Mean(values, nil)-half)
		expect(row, high, stat.Mean(values, nil)+half)
	}
	summary, differences := d.rows("summary.csv"), slices.Concat(d.rows("differences.csv", "baseline=max-rate"), d.rows("point-differences.csv", "baseline=users = 7"))
	for _, row := range summary {
		for _, metric := range study.Metrics() {
			name := string(metric)
			expectMean(row, runs(row, row["method"], name), name+"_mean", name+"_low", name+"_high")
		}
	}
	for _, row := range differences {
		values, baseline := runs(row, row["method"], row["metric"]), runs(row, "max-rate", row["metric"])
		if row["baseline"] != "max-rate" {
			baseline = runs(studyCSVRow{"users": "7"}, row["method"], row["metric"])
		}
		if strings.HasSuffix(row["metric"], "_mbps") {
			expect(row, "gain", stat.Mean(values, nil)/stat.Mean(baseline, nil)-1)
		}
		for i := range values {
			values[i] -= baseline[i]
		}
		expectMean(row, values, "difference", "low", "high")
	}
	percentiles := slices.Concat(d.rows("percentiles.csv", "metric=objective"), d.rows("percentiles.csv", "metric=gap"))
	for _, row := range percentiles {
		expect(row, "value", slices.Sorted(slices.Values(runs(row, row["method"], row["metric"])))[int(row.number("percentile"))/5])
	}
	if len(summary) != 2*3 || len(differences) != (2*2+3)*len(study.Metrics()) || len(percentiles) != 2*3*2*3 {
		t.Errorf("%d, %d and %d rows", len(summary), len(differences), len(percentiles))
	}
}

func TestStudyCDFCountsEveryUser(t *testing.T) {
	// With one user a drop, runs.csv lists them all.
	d := newStudyDir(t, nil, "drops=50", "users=1", "methods=max-rate")
	users, cdf := d.column("runs.csv", "mean_mbps"), d.rows("throughput-cdf.csv")
	for _, row := range cdf {
		below := slices.DeleteFunc(slices.Clone(users), func(mbps float64) bool { return mbps > row.number("mbps") })
		if math.Abs(row.number("share")-float64(len(below))/50) > 1e-6 {
			t.Errorf("%d users are at or below %v", len(below), row)
		}
	}
	if len(cdf) < 5 || cdf[len(cdf)-1]["share"] != "1" {
		t.Errorf("the CDF is %v", cdf)
	}
}

func TestStudyTablesArePlainWhateverTheyHold(t *testing.T) {
	odd := study.Policy{Name: `=odd, "one"`, Assign: func(context.Context, *rat.Problem, uint64) (rat.Assignment, error) {
		return nil, errors.New("@first,\r\n\"second\" \xff")
	}}
	d := newStudyDir(t, []study.Policy{odd}, "sweep.drops=1,2", "sweep.solver.bias_db=[{wifi=-1},{wifi=2,ofdma=3}]")
	d.draw("figures.formats=svg")
	for name := range strings.FieldsSeq(d.names("*.csv")) {
		for _, row := range d.rows(name) {
			for _, field := range row {
				if strings.Contains(field, "NaN") || strings.Contains(field, "Inf") || strings.IndexAny(field, "=@") == 0 || strings.ContainsAny(field, "\r\n") || field != strings.ToValidUTF8(field, "") {
					t.Errorf("%s has the field %q", name, field)
				}
			}
		}
	}
	if failed := d.column("summary.csv", "failed", `method='=odd, "one"`); !slices.Equal(failed, []float64{1, 1, 2, 2}) {
		t.Errorf("the failures are %v", failed)
	}
	if !strings.Contains(d.text("mean-gap.svg"), "Drops without an answer are left out") {
		t.Error("the figure hides the failures")
	}
}

func TestStudyFiguresSuitTheSweep(t *testing.T) {
	const curves = "mean-gap.svg throughput-cdf.svg"
	for _, c := range []struct {
		overrides, figures string
		drawn              int
	}{
		{"drops=1", curves, 1},
		{"sweep.solver.rho=2", curves, 1},
		{"sweep.problem.pool=cell,rat", curves, 2},
		{"sweep.solver.lambda0=1e-9,1e-3,1e3", curves, 3},
		{"sweep.users=2,3 sweep.seed=1,2 sweep.paired=true", curves, 2},
		{"users=2,3 sweep.seed=1,2,3", "heat-gap.svg " + curves, 6},
		{"users=2,3 sweep.seed=1,2,3 sweep.problem.objective=sum,pf", "heat-gap.svg " + curves, 12},
	} {
		d := newStudyDir(t, nil, strings.Fields(c.overrides)...)
		d.draw("figures.formats=svg", "figures.metrics=gap")
		if got := d.names("*.svg"); got != c.figures {
			t.Errorf("%s: the figures are %s", c.overrides, got)
		}
		for name := range strings.FieldsSeq(d.names("*-gap.csv")) {
			if got := d.column(name, "value"); len(got) != 3*c.drawn || !slices.Equal(got, d.column("summary.csv", "gap_mean")) {
				t.Errorf("%s: %s has %v", c.overrides, name, got)
			}
		}
	}
}

func TestStudyHeatMapPutsEachValueInItsPlace(t *testing.T) {
	d := newStudyDir(t, nil, "users=5,2,3", "sweep.tier.wifi.power_dbm=20,0", "methods=auto")
	change := folder.Begin(d.path)
	d.check(Carry(change, d.path))
	view, err := readStudyView(change, []string{"figures.metrics=total_mbps", "figures.keys=tier.wifi.power_dbm"})
	d.check(err)
	figures := view.figures()
	panel := figures[slices.IndexFunc(figures, func(f Figure) bool { return f.Name == "heat-total_mbps" })].Panels[0]
	if !slices.Equal(panel.X.Categories, []string{"0", "20"}) || !slices.Equal(panel.Y.Categories, []string{"2", "3", "5"}) {
		t.Fatalf("the axes are %v and %v", panel.X, panel.Y)
	}
	for row, users := range panel.Y.Categories {
		for column, power := range panel.X.Categories {
			if want := d.column("summary.csv", "total_mbps_mean", "users="+users, "tier.wifi.power_dbm="+power)[0]; panel.Heat.Values[row][column] != want {
				t.Errorf("%s users at %s dBm: got %v, want %v", users, power, panel.Heat.Values[row][column], want)
			}
		}
	}
}

func TestStudyFiguresThinALongSweepAndSaySo(t *testing.T) {
	d := newStudyDir(t, nil, "sweep.seed={from=1,to=250,step=1}", "drops=1", "methods=max-rate")
	d.draw("figures.formats=svg", "figures.metrics=jain", "figures.cdf_points=0")
	seeds := d.column("mean-jain.csv", "seed")
	if len(seeds) != mostSteps || seeds[0] != 1 || seeds[mostSteps-1] != 250 || !strings.Contains(d.text("mean-jain.svg"), "Only 200 of the 250 values") {
		t.Errorf("the seeds drawn are %v", seeds)
	}
}

func TestStudyLabelsAreShortAndDistinct(t *testing.T) {
	v := studyView{Keys: []string{"a", "b", "c"}, points: [][]string{{"2.03389830508", "1.00012345678", "2.437"}, {"17.5751062485", "1.00023456789", "123456"}}}
	v.findDigits()
	if got := v.describe(v.points[0], []int{0, 1, 2}); got != "a = 2.03, b = 1.0001, c = 2.437" {
		t.Error(got)
	}
}

func TestStudyRedrawsFromItsTables(t *testing.T) {
	d := newStudyDir(t, nil, "users=3,4")
	d.check(os.RemoveAll(filepath.Join(d.path, "journal")))
	d.draw("figures.formats=svg")
	d.draw("figures.formats=png,pdf,svg", "figures.metrics=jain", "figures.methods=random", "figures.width_in=5", "figures.height_in=3", "figures.dpi=50")
	if got := d.names("mean-*"); got != "mean-jain.csv mean-jain.pdf mean-jain.png mean-jain.svg" {
		t.Errorf("the figures are %s", got)
	}
	if size, err := png.DecodeConfig(strings.NewReader(d.text("mean-jain.png"))); err != nil || size.Width != 250 || size.Height != 150 {
		t.Errorf("got %v, %v", size, err)
	}
	if strings.Contains(d.text("mean-jain.svg")+d.text("throughput-cdf.svg")+d.text("mean-jain.csv"), "max-rate") {
		t.Error("a method is drawn that was not chosen")
	}
	if err := d.tryDraw("figures.methods=rando"); err == nil || !strings.Contains(err.Error(), `did you mean "random"`) || d.names("*.pdf") == "" {
		t.Errorf("got %v", err)
	}
}
