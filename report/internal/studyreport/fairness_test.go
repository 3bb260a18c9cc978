package studyreport

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/report/internal/page"
)

func TestTheFairnessStudyTradesTheTotalForTheFifthPercentile(t *testing.T) {
	d := drawnStudy(t, "fairness", "drops=4", "users=120", "solver.gap=0.01")
	for _, column := range []string{"total_mbps_mean", "p5_mbps_low", "gap_mean"} {
		if got, want := d.column(fairnessName+".csv", column), d.column("summary.csv", column); !slices.Equal(got, want) {
			t.Errorf("the figure has %s %v, and the summary %v", column, got, want)
		}
	}
	mean := func(column, alpha string) float64 {
		return d.column("summary.csv", column, "method=auto", "problem.alpha="+alpha)[0]
	}
	if !(mean("total_mbps_mean", "0.2") > mean("total_mbps_mean", "2") && mean("p5_mbps_mean", "0.2") < mean("p5_mbps_mean", "2")) {
		t.Error("a larger A does not trade the total for the 5th percentile")
	}
	for where, column := range map[string]string{"problem.objective=sum": "mean_mbps", "problem.alpha=1": "served_geomean_mbps", "problem.objective=maxmin": "min_mbps"} {
		if got, want := d.column(runsName, "served_power_mean_mbps", where), d.column(runsName, column, where); len(got) != 12 || !slices.EqualFunc(got, want, isAlike) {
			t.Errorf("at %s the power mean is %v, and %s is %v", where, got, column, want)
		}
	}
	// At A = 2 the objective is −Σ1/w, and the power mean the harmonic one.
	for _, row := range d.rows(runsName, "problem.alpha=2") {
		if !isAlike(row.number("served_power_mean_mbps"), -120/row.number("objective")) || !isAlike(row.number("gap"), 1-row.number("bound")/row.number("objective")) {
			t.Errorf("got %v", row)
		}
	}
	if text := d.text(page.FileName); !strings.Contains(text, "Total throughput against the 5th percentile") || strings.Contains(text, "Sweeping") {
		t.Error("the page lacks the figure, or compares power means of different orders")
	}
}

func TestMethodsAreRankedWhereTheObjectiveIsHugeOrTiny(t *testing.T) {
	for name, keys := range map[string][]string{"hetnet": {"users=300"}, "street": {"mobility.duration_s=3", "mobility.bound=false"}} {
		d := drawnStudy(t, name, append(keys, "drops=12", "methods=best-response,local", "baseline=best-response", "problem.objective=alpha", "sweep.problem.alpha=60,80")...)
		if size := -d.column("summary.csv", "objective_mean", "method=best-response")[1]; !(size < 1e-10 || size > math.MaxFloat32) {
			t.Errorf("on %s the objective has the ordinary size %g", name, size)
		}
		if text := d.text(page.FileName); !strings.Contains(text, "The winner is local at 2 of 2 points") {
			t.Errorf("on %s, local does not win", name)
		}
	}
}
