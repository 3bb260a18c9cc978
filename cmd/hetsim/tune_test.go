package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/testenv"
)

var tuneInputs = map[string]string{
	"sites.csv": "site,x_m,y_m,azimuth_deg,tilt_deg\nwest,0,0,90,20\neast,900,0,270,0\n",
	"aps.csv":   "site,x_m,y_m,technology,channel\nhall,5,5,wifi,36\nlab,25,5,wifi,36\n",
	"walls.csv": "x1_m,y1_m,x2_m,y2_m,material\n0,0,30,0,brick\n30,0,30,10,brick\n30,10,0,10,brick\n0,10,0,0,brick\n",
}

const quickly = " --set plan.effort=0.05 --set plan.judge_drops=4 --set plan.map_pixels=16"

// inTuneFolder returns a way to make commands that run beside the inputs.
func inTuneFolder(t *testing.T) (dir string, command func(line string) *exec.Cmd) {
	dir = t.TempDir()
	for name, text := range tuneInputs {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir, func(line string) *exec.Cmd {
		cmd := exec.Command("hetsim", strings.Fields(strings.TrimPrefix(line, "hetsim "))...)
		cmd.Dir = dir
		return cmd
	}
}

type tuneOutput struct {
	Decision    []string
	Check       string
	Interrupted bool
}

func decodeOutput(t *testing.T, cmd *exec.Cmd) (out tuneOutput) {
	t.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	if printed, err := cmd.Output(); err != nil || json.Unmarshal(printed, &out) != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, stderr.String(), printed)
	}
	return out
}

func TestATuningHasTheSameBytesOnAnyWorkers(t *testing.T) {
	t.Parallel()
	var dirs []string
	for _, workers := range []string{"1", "3"} {
		dir, command := inTuneFolder(t)
		decodeOutput(t, command("tune --sites sites.csv --users 40 --goal throughput --json --out out --workers "+workers+quickly))
		dirs = append(dirs, filepath.Join(dir, "out"))
	}
	names := folder.Results(dirs[0])
	if !slices.Contains(names, "curve.png") {
		t.Fatalf("nothing was changed: the folder has %q", names)
	}
	for _, name := range names {
		if !bytes.Equal(testenv.Must(os.ReadFile(filepath.Join(dirs[0], name))), testenv.Must(os.ReadFile(filepath.Join(dirs[1], name)))) {
			t.Errorf("%s depends on the workers", name)
		}
	}
}

func TestTheCommandsThatPlanAndTunePrintRun(t *testing.T) {
	testenv.Slow(t, "plans and tunes several networks")
	t.Parallel()
	_, command := inTuneFolder(t)
	const bare = " --set plan.maps=false --set plan.ranges=false --set plan.offsets=false"
	advice, seen := regexp.MustCompile(`hetsim tune --change [a-z,]*[a-z]( --goal [a-z]+)?`), map[string]bool{}
	for _, network := range []string{
		"--sites sites.csv --users 12 --demand 0.01 --set demand.target_share=0.5", "--sites sites.csv --users 12 --demand 50 --set demand.target_share=0.5",
		"--sites sites.csv --users 12 --demand 1 --set demand.target_share=1 --set tier.macro.power_dbm=0",
		"--sites aps.csv --walls walls.csv --users 12 --demand 0.01", "--sites aps.csv --walls walls.csv --users 12 --demand 90",
	} {
		network = " " + network + quickly + bare + " --json"
		line := advice.FindString(strings.Join(decodeOutput(t, command("plan"+network)).Decision, " "))
		if line == "" || seen[line] {
			t.Fatalf("for%s, plan advises %q", network, line)
		}
		seen[line] = true
		decodeOutput(t, command(decodeOutput(t, command(line+network)).Check+" --json"))
	}
	refusal, _ := command("plan --walls walls.csv --candidates 3" + quickly + bare).CombinedOutput()
	_, line, found := strings.Cut(string(refusal), "  hetsim tune")
	if !found {
		t.Fatalf("for an empty floor, plan says %s", refusal)
	}
	decodeOutput(t, command(decodeOutput(t, command("tune"+line+" --json")).Check+" --json"))
}
