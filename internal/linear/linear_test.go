package linear

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/cases"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/optimizer/mps"
	"github.com/hetsim/hetsim/rat"
)

// solveWithHiGHS returns the optimum, and the values of the variables.
func solveWithHiGHS(t *testing.T, m *model.Model) (objective float64, values []float64, feasible bool) {
	t.Helper()
	var text bytes.Buffer
	if err := mps.Write(&text, m); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(testenv.Program(t, "highs"), "--options_file", "options", "--solution_file", "solution", "model.mps")
	cmd.Dir = t.TempDir()
	for name, content := range map[string]string{"model.mps": text.String(), "options": "mip_rel_gap = 0\nmip_feasibility_tolerance = 1e-8\n"} {
		if err := os.WriteFile(filepath.Join(cmd.Dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	log, _ := cmd.CombinedOutput() // A warning also sets the exit status.
	solution, _ := os.ReadFile(filepath.Join(cmd.Dir, "solution"))
	if bytes.HasPrefix(solution, []byte("Model status\nInfeasible")) {
		return 0, nil, false
	}
	match := regexp.MustCompile(`(?s)^Model status\nOptimal\n.*?Objective (\S+)\n# Columns \d+\n(.*?)\n# Rows`).FindSubmatch(solution)
	if match == nil {
		t.Fatalf("HiGHS gave no optimum:\n%s", log)
	}
	objective, _ = strconv.ParseFloat(string(match[1]), 64)
	for line := range strings.Lines(string(match[2])) {
		value, _ := strconv.ParseFloat(strings.Fields(line)[1], 64)
		values = append(values, value)
	}
	return objective, values, true
}

func checkOptimum(t *testing.T, p *rat.Problem, m *model.Model, want float64, feasible bool) {
	t.Helper()
	got, values, solved := solveWithHiGHS(t, m)
	if solved != feasible || (solved && math.Abs(got-want) > 1e-5*max(1, math.Abs(want))) {
		t.Fatalf("HiGHS gives %v (feasible %v), want %v (%v)", got, solved, want, feasible)
	}
	if !solved {
		return
	}
	a := rat.Assignment(slices.Repeat([]int32{rat.NoCell}, p.NumUsers()))
	for user := range a {
		for link, end := p.Links(user); link < end; link++ {
			if values[link] > 0.999 {
				a[user] = p.LinkCell[link]
			}
		}
	}
	if e := rat.Evaluate(p, a); !e.Feasible() || p.Gap(e.Objective, want) > 1e-5 {
		t.Fatalf("its assignment scores %v with %v, want %v", e.Objective, e.Violations, want)
	}
}

func TestHiGHSSolvesRandomModelsToTheEnumeratedOptimum(t *testing.T) {
	testenv.Slow(t, "runs HiGHS on hundreds of models")
	var exported [3]int
	for seed := range 400 {
		p := problems.Small(seed)
		// Rates twelve decades apart are past the tolerances of any floating-point MIP solver.
		if len(p.RateMbps) == 0 || slices.Min(p.RateMbps) < 1 || slices.Max(p.RateMbps) > 100 {
			continue
		}
		if m, err := Model(p); err == nil {
			exported[p.Objective]++
			want, feasible := problems.Optimum(p)
			t.Run(strconv.Itoa(seed), func(t *testing.T) { checkOptimum(t, p, m, want, feasible) })
		} else if p.Objective != rat.ProportionalFair {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if slices.Min(exported[:]) < 20 {
		t.Errorf("too few models of some objective: %v", exported)
	}
}

func TestHiGHSSolvesSharedCasesToTheirOptima(t *testing.T) {
	testenv.Slow(t, "runs HiGHS on the shared cases")
	for _, c := range cases.All(t) {
		p := c.Problem(t)
		m, err := Model(p)
		if err == nil && (p.NumUsers() <= 12 || c.Proof == "linear program") {
			t.Run(c.Name, func(t *testing.T) { checkOptimum(t, p, m, c.Objective, !c.Infeasible) })
		}
	}
}

func TestFairnessOnWiFiHasALinearFormOnlyWhereAirtimeIsShared(t *testing.T) {
	p := problems.Dense(1, 3, rat.ProportionalFair, rat.OFDMA, rat.WiFi)
	_, err := Model(p)
	if fault.ExitStatus(err) != fault.ExitBadInput || !strings.Contains(err.Error(), `the WiFi cell "c2"`) {
		t.Errorf("got %v", err)
	}
	p.Cells[1].AirtimeFair = true
	if m, err := Model(p); err != nil || m.Vars[0].Integer {
		t.Errorf("with airtime fairness it is no linear program: %v", err)
	}
}

func TestHiGHSSolvesAlphaFairModelsToTheEnumeratedOptimum(t *testing.T) {
	for seed, alpha := range []float64{0.1, 0.5, 1, 1.5, 2, 3} {
		p := problems.Dense(seed, 6, rat.AlphaFair, rat.OFDMA, rat.WiFi, rat.OFDMA)
		p.Alpha, p.Weights, p.Pool, p.Cells[0].MaxUsers = alpha, []float64{1, 2, 1, 3, 1, 0.5}, rat.Pool(seed%2), rat.AtMost(2)
		for link := range p.RateMbps {
			p.RateMbps[link] /= 10 // Keeps the powers well above the solver's tolerances.
		}
		if _, err := Model(p); fault.ExitStatus(err) != fault.ExitBadInput || !strings.Contains(err.Error(), "--objective alpha") {
			t.Errorf("with shared throughput: %v", err)
		}
		p.Cells[1].AirtimeFair = true
		m, err := Model(p)
		if err != nil {
			t.Fatal(err)
		}
		want, feasible := problems.Optimum(p)
		checkOptimum(t, p, m, want, feasible)
	}
}
