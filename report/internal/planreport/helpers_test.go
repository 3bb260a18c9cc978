package planreport

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/plan"
)

// markupName would end a script and start bold text, were it not kept as text.
const markupName = "</script><b>"

// stripSites stand on a strip of 900 by 300 m, far from the origin, with no two corners alike.
const stripSites = "site,tier,x_m,y_m,backhaul_mbps\n" +
	markupName + ",pico,5100,7250,5\nmast,macro,5700,7080,\ncafe,wifi,5400,7200,\n"

func stripUsers() string {
	stream, list := random.Stream(1, 0, "users"), "user,x_m,y_m\n<i>corner</i>,5000,7000\nfar,5900,7300\n"
	for i := range 60 {
		list += fmt.Sprintf("p%d,%d,%d\n", i, 5000+stream.Intn(900), 7000+stream.Intn(300))
	}
	return list
}

func mustWork(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tempFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	mustWork(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func runPlan(t *testing.T, name string, workers int, overrides ...string) *plan.Result {
	t.Helper()
	p, err := plan.Load(name, overrides...)
	mustWork(t, err)
	r, err := p.Run(t.Context(), plan.Options{Workers: workers})
	if err != nil {
		t.Fatalf("%q: %v", overrides, err)
	}
	return r
}

// planText plans a config's text.
func planText(t *testing.T, text string, analyses []string, overrides ...string) *plan.Result {
	t.Helper()
	return runPlan(t, tempFile(t, "test.toml", text), 0, slices.Concat(analyses, overrides)...)
}

// quickPlan plans a config, with little effort in the analyses.
func quickPlan(t *testing.T, name string, workers int, overrides ...string) *plan.Result {
	t.Helper()
	return runPlan(t, name, workers, append([]string{"plan.fit_drops=2", "plan.judge_drops=2", "plan.map_pixels=60"}, overrides...)...)
}

// noAnalyses leaves a plan its assignment and its map.
var noAnalyses = []string{"plan.capacity=false", "plan.offsets=false", "plan.limits=false", "plan.ranges=false"}

func listsPlan(t *testing.T, sites, users string, overrides ...string) *plan.Result {
	t.Helper()
	files := []string{"sites.file=" + tempFile(t, "sites.csv", sites), "user_list.file=" + tempFile(t, "users.csv", users)}
	return quickPlan(t, tempFile(t, "strip.toml", ""), 1, append(files, overrides...)...)
}

// planFile returns one of a plan's files, or nil if the plan has no such file.
func planFile(t *testing.T, r *plan.Result, name string) []byte {
	t.Helper()
	var out bytes.Buffer
	if slices.Contains(fileNames(filesOf(r)), name) {
		mustWork(t, WriteFile(&out, r, name))
	}
	return out.Bytes()
}
