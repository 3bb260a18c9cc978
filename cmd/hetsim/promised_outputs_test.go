package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv/manual"
)

var promiseInputs = map[string]string{
	"rates.csv": "user,ap,macro\nanna,54,12\nben,,30\n",
	"cells.csv": "cell,rat\nap,wifi\nmacro,ofdma\n",
	"full.csv":  "cell,rat,max_users\nap,wifi,0\nmacro,ofdma,1\n",
	"given.csv": "user,cell\nanna,ap\n",
	"sites.csv": "cell,x_m,y_m\nhill,0,0\nroof,500,0\n",
	"masts.csv": "site,x_m,y_m\nhill,0,0\nroof,500,0\n",
	"users.csv": "x_m,y_m\n200,300\n220,310\n250,280\n260,330\n",
	"drive.csv": madeUpDrive(),
	"hills.asc": "ncols 2\nnrows 2\nxllcenter 10\nyllcenter 50\ncellsize 0.01\n100 200\n300 100\n",
	"model.mps": "ROWS\n N cost\nCOLUMNS\n x cost -1\nBOUNDS\n BV b x\nENDATA\n",
}

func madeUpDrive() string {
	text := "cell,x_m,y_m,device,rsrp\n"
	for i := range 120 {
		x, y := 37*i%500, 20+53*i%400
		text += fmt.Sprintf("%s,%d,%d,phone%d,%d\n", []string{"hill", "roof"}[i%2], x, y, i%3, -70-(x+y)/20-i%7)
	}
	return text + "other,0,0,phone0,-90\n"
}

// Each command writes into the folder out.
var promisingCommands = map[string]string{
	"solve":            "solve rates.csv --cells cells.csv --out out/assignment.csv",
	"solve compare":    "solve rates.csv --cells cells.csv --compare",
	"solve score":      "solve rates.csv --cells cells.csv --score given.csv",
	"solve infeasible": "solve rates.csv --cells full.csv",
	"solve alpha":      "solve rates.csv --cells cells.csv --objective alpha --alpha 2",
	"mip":              "mip model.mps --out out/solution.csv",
	"link":             "link --model uma --ghz 3.5 --distance 200",
	"link terrain":     "link --terrain hills.asc --from 50.001,10.001 --to 50.009,10.009",
	"calibrate":        "calibrate --sites sites.csv --measured drive.csv --predict sites.csv --out out",
	"compare":          "compare town town --users 60 --set-b tier.macro.tilt_deg=6 --set plan.effort=0.05 --out out",
	"plan":             "plan town --users 60 --candidates 3 --budget 1 --set plan.effort=0.1 --set today.balance=false --set demand.active_share=0.5 --out out",
	"tune":             "tune --sites sites.csv --users users.csv --goal throughput --change tilt,site --candidates 2 --set plan.effort=0.05 --set plan.map_pixels=16 --out out",
	"tune assumed":     "tune --sites masts.csv --users users.csv --demand 90 --change tilt --set plan.effort=0.05 --set plan.maps=false --out out",
	"run paper":        "run paper --set drops=2 --out out",
	"run street":       "run street --set drops=2 --set users=6 --set mobility.duration_s=6 --set dataset.save=true --set figures.dpi=50 --out out",
	"run sweep":        "run sweep-penalty --set drops=2 --set users=4 --set figures.cdf_points=1 --out out",
}

func TestFilesColumnsAndJSONFieldsStay(t *testing.T) {
	t.Parallel()
	var offered []string
	for name, command := range promisingCommands {
		dir := t.TempDir()
		if err := os.Mkdir(filepath.Join(dir, "out"), 0o777); err != nil {
			t.Fatal(err)
		}
		for file, text := range promiseInputs {
			if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		cmd := exec.Command("hetsim", strings.Fields(command+" --json")...)
		cmd.Dir = dir
		printed, err := cmd.Output()
		if !json.Valid(printed) {
			t.Fatalf("hetsim %s: %v\n%s", command, err, printed)
		}
		for _, line := range slices.Concat(fieldPaths("--json ", printed), writtenNames(t, filepath.Join(dir, "out"))) {
			offered = append(offered, name+": "+line)
		}
	}
	manual.Promised(t, "api/outputs.txt", append(offered, servedNames(t)...))
}

// writtenNames lists a folder's files, each with its columns or fields.
func writtenNames(t *testing.T, dir string) (names []string) {
	paths, _ := filepath.Glob(filepath.Join(dir, "[a-z]*.*"))
	for _, path := range paths {
		file := filepath.Base(path)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		names = append(names, file)
		switch filepath.Ext(file) {
		case ".json", ".geojson":
			names = append(names, fieldPaths(file+" ", data)...)
		case ".npy":
			header, _, _ := strings.Cut(string(data), "\n")
			for _, field := range regexp.MustCompile(`\('(\w+)', '`).FindAllStringSubmatch(header, -1) {
				names = append(names, file+" "+field[1])
			}
		case ".csv":
			header, err := csv.NewReader(strings.NewReader(string(data))).Read()
			if err != nil {
				t.Fatalf("%s: %v", file, err)
			}
			for _, column := range header {
				names = append(names, file+" "+column)
			}
		}
	}
	// The config's keys are promised in api/commands.txt.
	return slices.DeleteFunc(names, func(name string) bool { return strings.Contains(name, " .config.") })
}

// fieldPaths lists the fields of a JSON value as jq spells them, such as .users[].cell.
func fieldPaths(prefix string, value json.RawMessage) (paths []string) {
	var fields map[string]json.RawMessage
	var items []json.RawMessage
	if json.Unmarshal(value, &fields) == nil {
		for key, field := range fields {
			paths = append(append(paths, prefix+"."+key), fieldPaths(prefix+"."+key, field)...)
		}
	} else if json.Unmarshal(value, &items) == nil {
		for _, item := range items {
			paths = append(paths, fieldPaths(prefix+"[]", item)...)
		}
	}
	return paths
}
