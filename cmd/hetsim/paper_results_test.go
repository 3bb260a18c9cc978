package main

import (
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/testenv"
)

var updatePaper = flag.Bool("update-paper", false, "compute results/paper* again, and replace the committed files")

// Rates differ in the seventh digit between CPUs, and a fractional iterate magnifies that.
const answerTolerance, iterateTolerance = 1e-5, 2e-3

func TestCommittedPaperResults(t *testing.T) {
	testenv.Slow(t, "repeats the paper's studies")
	for _, config := range []string{"paper", "paper-low-power"} {
		t.Run(config, func(t *testing.T) {
			fresh := runPaperConfig(t, config)
			holdPaperResults(t, config, fresh, committable(t, fresh))
		})
	}
	t.Run("paper-hard", func(t *testing.T) {
		fresh := runPaperConfig(t, "paper-hard")
		if *updatePaper {
			holdPaperResults(t, "paper-hard", fresh, committable(t, fresh))
			return
		}
		// Where x is fractional, a rate's last digit can tip a rounding, so only the means are held.
		holdPaperResults(t, "paper-hard", fresh, []string{"manifest.json"})
		for _, method := range []string{"alg1", "alg1-quadratic", "alg2", "alg1-starts", "alg1-quadratic-starts", "alg2-starts", "local"} {
			got, want := lossesOf(t, fresh, `\d+`, method), lossesOf(t, committedDir(t, "paper-hard"), `\d+`, method)
			if got.Count() != want.Count() || !(math.Abs(got.Mean().Value-want.Mean().Value) < 0.001) {
				t.Errorf("%s now loses %g in %d drops, not %g in %d", method, got.Mean().Value, got.Count(), want.Mean().Value, want.Count())
			}
		}
	})
	t.Run("paper-large", func(t *testing.T) {
		if *updatePaper {
			fresh := runPaperConfig(t, "paper-large")
			holdPaperResults(t, "paper-large", fresh, committable(t, fresh))
			return
		}
		// The whole study is slow, and a drop does not depend on how many there are.
		fresh := runPaperConfig(t, "paper-large", "drops=2", "figures.formats=[]")
		holdPaperResults(t, "paper-large", fresh, []string{"lambda.csv", "convergence.csv"})
		firstDrops := regexp.MustCompile(`(?m)^(users|\d+,[01]),.*\n`).FindAllString(readPaperFile(t, committedDir(t, "paper-large"), "cdf.csv"), -1)
		if difference := textDifference(readPaperFile(t, fresh, "cdf.csv"), strings.Join(firstDrops, ""), answerTolerance); difference != "" {
			t.Errorf("cdf.csv: %s", difference)
		}
	})
	t.Run("paper-1000-drops", func(t *testing.T) {
		fresh := runPaperConfig(t, "paper", "drops=1000", "paper.claim_drops=100")
		holdPaperResults(t, "paper-1000-drops", fresh, []string{"claims.md", "cdf.png", "manifest.json"})
		if got := storedClaims(t, fresh).Claims[0].Summary(); got != "holds for alg1, alg1-quadratic, alg2, alg1-starts, alg2-starts" {
			t.Errorf("the first claim %s", got)
		}
		checkMeanLoss(t, fresh, "alg1", 0.025)
		checkMeanLoss(t, fresh, "alg2-starts", 0.001)
	})
	t.Run("alg2-starts at low power", func(t *testing.T) {
		const quick = "paper={claim_drops=1,figure_drops=1,lambda_users=[4],convergence_users=4}"
		fresh := runPaperConfig(t, "paper-low-power", "drops=1000", "users=20", "methods=alg2-starts,exact", "figures.formats=[]", quick)
		checkMeanLoss(t, fresh, "alg2-starts", 0.005)
	})
}

// lossesOf returns a method's losses at the sizes that a pattern matches.
func lossesOf(t *testing.T, dir, users, method string) (losses stats.Sample) {
	t.Helper()
	for _, row := range regexp.MustCompile(`(?m)^`+users+`,\d+,`+method+`,[^,]+,[^,]+,([^,]+),`).FindAllStringSubmatch(readPaperFile(t, dir, "cdf.csv"), -1) {
		value, err := strconv.ParseFloat(row[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		losses.Add(value)
	}
	return losses
}

// checkMeanLoss limits a method's mean loss over 1,000 drops of 20 users.
func checkMeanLoss(t *testing.T, dir, method string, most float64) {
	t.Helper()
	if losses := lossesOf(t, dir, "20", method); losses.Count() != 1000 || losses.Mean().Value > most {
		t.Errorf("%s at I = 20 loses %g in the mean of %d drops", method, losses.Mean().Value, losses.Count())
	}
}

func storedClaims(t *testing.T, dir string) *paper.Results {
	t.Helper()
	var stored paper.Results
	if err := folder.ReadJSON(filepath.Join(dir, "claims.json"), &stored); err != nil {
		t.Fatal(err)
	}
	return &stored
}

func runPaperConfig(t *testing.T, config string, settings ...string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	args := []string{"run", filepath.Join(testenv.Root(t), "configs", config+".toml"), "--out", dir}
	for _, setting := range settings {
		args = append(args, "--set", setting)
	}
	if out, err := exec.CommandContext(t.Context(), "hetsim", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return dir
}

func committedDir(t *testing.T, name string) string {
	return filepath.Join(testenv.Root(t), "results", name)
}

// committable lists the files of a results folder that git does not ignore.
func committable(t *testing.T, dir string) []string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && entry.Name() != "timings.csv" && entry.Name() != "report.html" {
			names = append(names, entry.Name())
		}
	}
	return names
}

func readPaperFile(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// holdPaperResults compares the named files of a fresh folder with the committed ones.
func holdPaperResults(t *testing.T, committed, fresh string, names []string) {
	t.Helper()
	committed = committedDir(t, committed)
	if *updatePaper {
		replacePaperResults(t, committed, fresh, names)
	}
	build := regexp.MustCompile(`(?s)"build": \{.*?\}`)
	for _, name := range names {
		got, want := readPaperFile(t, fresh, name), readPaperFile(t, committed, name)
		var difference string
		switch filepath.Ext(name) {
		case ".png":
			difference = testenv.PictureDifference([]byte(got), []byte(want))
		default:
			tolerance := answerTolerance
			if strings.HasPrefix(name, "lambda") || strings.HasPrefix(name, "convergence") {
				tolerance = iterateTolerance
			}
			difference = textDifference(build.ReplaceAllString(got, ""), build.ReplaceAllString(want, ""), tolerance)
		}
		if difference != "" {
			t.Errorf("%s: %s\nIf that is meant: go test ./cmd/hetsim -run CommittedPaper -update-paper", filepath.Join(committed, name), difference)
		}
	}
}

func replacePaperResults(t *testing.T, committed, fresh string, names []string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(filepath.Join(committed, digestsFile)), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range slices.DeleteFunc(committable(t, committed), func(name string) bool { return slices.Contains(names, name) }) {
		if err := os.Remove(filepath.Join(committed, name)); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range append(names, digestsFile) {
		if err := os.WriteFile(filepath.Join(committed, name), []byte(readPaperFile(t, fresh, name)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

var numberInText = regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]?\d+)?`)

// textDifference names the first line that differs by more than another CPU's
// rounding can: a relative tolerance, or one unit of a figure's last decimal.
func textDifference(got, want string, tolerance float64) string {
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(strings.ReplaceAll(want, "\r", ""), "\n")
	sameNumber := func(a, b string) bool {
		x, _ := strconv.ParseFloat(a, 64) // The pattern matches only numbers.
		y, _ := strconv.ParseFloat(b, 64)
		allowed := tolerance * max(1, math.Abs(y))
		if point := strings.IndexByte(b, '.'); point >= 0 && len(a) == len(b) {
			allowed = max(allowed, 1.01*math.Pow10(point+1-len(b)))
		}
		return math.Abs(x-y) <= allowed
	}
	for i := range min(len(gotLines), len(wantLines)) {
		a, b := gotLines[i], wantLines[i]
		if a != b && (!slices.Equal(numberInText.Split(a, -1), numberInText.Split(b, -1)) ||
			!slices.EqualFunc(numberInText.FindAllString(a, -1), numberInText.FindAllString(b, -1), sameNumber)) {
			return fmt.Sprintf("line %d is now %q, not %q", i+1, a, b)
		}
	}
	if len(gotLines) != len(wantLines) {
		return fmt.Sprintf("there are now %d lines, not %d", len(gotLines), len(wantLines))
	}
	return ""
}

func TestPaperResultsMayDifferOnlyByRounding(t *testing.T) {
	const committed = "alg1,12.345678,0\nholds in 97 of 100, 2.02%\n"
	for change, allowed := range map[[2]string]bool{
		{"12.345678", "12.345679123"}: true, {",0", ",1e-9"}: true, {"2.02", "2.03"}: true,
		{"12.345678", "12.35"}: false, {"97", "98"}: false, {"2.02", "2.04"}: false, {"holds", "fails"}: false, {"%\n", "%\n\n"}: false,
	} {
		if difference := textDifference(strings.Replace(committed, change[0], change[1], 1), committed, answerTolerance); (difference == "") != allowed {
			t.Errorf("%q: %q", change, difference)
		}
	}
}
