package config

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/hetsim/hetsim/configs"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/rat"
)

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range []struct{ text, set, want string }{
		{"seed = 1\ndorps = 3", "", `c.toml:2: dorps: there is no such key (did you mean "drops"?)`},
		{"[solver]\nseed = 3", "", "c.toml:2: solver.seed: there is no such key here: it belongs at the top"},
		{"rho = 3", "", "elsewhere there is solver.rho"},
		{`drops = "many"`, "", `c.toml:1: drops: it must be a whole number, not the text "many"`},
		{"drops = 2.5", "", "2.5 must be a whole number"},
		{"\n[solver]\nrho = nan", "", "c.toml:3: solver.rho: nan is not allowed"},
		{"[solver]\nrho = 0.5", "", "solver.rho: 0.5 is out of range: it must be at least 1"},
		{"solver.lambda0 = 0", "", "c.toml:1: solver.lambda0: 0 is out of range: it must be above 0"},
		{"users = [5, 0]", "", "users: entry 2: 0 is out of range"},
		{"seed = -1", "", "at least 0"},
		{"[problem]\nobjective = \"summ\"", "", `(did you mean "sum"?)`},
		{"[problem]\nwifi_max_users = 2.5", "", "c.toml:2: problem.wifi_max_users: 2.5 must be a whole number"},
		{"[solver]\nrho = 1,5", "", "c.toml:2: cannot read `rho = 1,5`: write a decimal with a point"},
		{"[problem]\npool = “rat”", "", "straight quotes"},
		{"[problem]\npool = rat", "", `put text in "quotes"`},
		{"solver = 3", "", "it must be a table of keys, not 3"},
		{"users = " + strings.Repeat("[", 100), "", "c.toml:1: brackets or dotted keys nest deeper"},
		{"", "solver.rho=0", "--set solver.rho=0: solver.rho: 0 is out of range"},
		{"", "solvr.rho=2", `--set solvr.rho=2: solvr: there is no such key (did you mean "solver"?)`},
		{"", "drops", "write key=value"},
		{"[tier.wifi]", "tier.wfi.power_dbm=3", `--set tier.wfi.power_dbm=3: tier.wfi: the config has no such tier (did you mean "wifi"?)`},
	} {
		_, err := Parse("c.toml", c.text, strings.Fields(c.set)...)
		if err == nil || !strings.Contains(err.Error(), c.want) || fault.ExitStatus(err) != fault.ExitBadInput {
			t.Errorf("%q %s: got %v, want an input error with %q", c.text, c.set, err, c.want)
		}
	}
}

func TestOverridesNeedNoQuotesOrBrackets(t *testing.T) {
	cfg, err := Load("paper", "seed=0", "users=3,4", "problem.pool=Cell", "solver.bias_db.pico=0", "drops=1e3")
	if err != nil {
		t.Fatal(err)
	}
	bias, given := cfg.Solver.BiasDB["pico"]
	if cfg.Seed != 0 || !reflect.DeepEqual(cfg.Users, []int{3, 4}) || cfg.Problem.Pool != "cell" || bias != 0 || !given || cfg.Drops != 1000 {
		t.Errorf("got %+v", cfg)
	}
}

func TestWithLeavesTheOriginal(t *testing.T) {
	cfg, _ := Load("paper", "solver.rho=3")
	changed, err := cfg.With(Setting{"solver.rho", 4.5}, Setting{"users", 7})
	if err != nil {
		t.Fatal(err)
	}
	again, _ := cfg.With()
	if changed.Solver.Rho != 4.5 || changed.UserCount() != 7 || again.Solver.Rho != 3 {
		t.Errorf("rho %v and users %v; the original has rho %v", changed.Solver.Rho, changed.Users, again.Solver.Rho)
	}
}

func TestEveryBuiltinConfigSurvivesJSON(t *testing.T) {
	for _, name := range configs.Names() {
		cfg, err := Load(name, "seed=9007199254740993")
		if err != nil {
			t.Fatal(err)
		}
		stored, _ := json.Marshal(cfg.Resolved())
		reader := json.NewDecoder(bytes.NewReader(stored))
		reader.UseNumber()
		var tree map[string]any
		if err := reader.Decode(&tree); err != nil {
			t.Fatal(err)
		}
		read, err := FromResolved(name, tree)
		if err != nil {
			t.Fatal(err)
		}
		if again, _ := json.Marshal(read.Resolved()); !bytes.Equal(stored, again) || read.Seed != 9007199254740993 {
			t.Errorf("%s: stored %s, read %s", name, stored, again)
		}
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const text = "# café\ndrops = 7\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{"\ufeff" + text, utf16, utf16[2:], "# caf\xe9\r\ndrops = 7", "# a\rdrops = 7\r"} {
		if cfg, err := Parse("c.toml", saved); err != nil || cfg.Drops != 7 {
			t.Errorf("%q: %v", saved, err)
		}
	}
}

func TestPathsAreRelativeToTheConfig(t *testing.T) {
	var section struct {
		InFile  Path `toml:"in_file"`
		InFlags Path `toml:"in_flags"`
	}
	tree := map[string]any{"in_file": "a.csv", "in_flags": typedText("b,c.csv")}
	if err := (decoder{dir: "there"}).table(reflect.ValueOf(&section).Elem(), tree); err != nil {
		t.Fatal(err)
	}
	if section.InFile != Path(filepath.Join("there", "a.csv")) || section.InFlags != "b,c.csv" {
		t.Errorf("got %+v", section)
	}
}

func TestAFileWinsOverABuiltinNameButAFolderDoesNot(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("paper.toml", []byte("drops = 3"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Mkdir("paper", 0o777); err != nil {
		t.Fatal(err)
	}
	for name, drops := range map[string]int{"paper.toml": 3, "paper": 100} {
		if cfg, err := Load(name); err != nil || cfg.Drops != drops || cfg.Name() != "paper" {
			t.Errorf("%s: %+v, %v", name, cfg, err)
		}
	}
}

func TestThePapersLimitsFollowTheDrop(t *testing.T) {
	cfg, err := Parse("c.toml", "[problem]\nwifi_max_users = \"all-but-one\"\nofdma_max_users = 0\nofdma_max_mbps = \"best-rate\"")
	if err != nil {
		t.Fatal(err)
	}
	p := rat.Problem{Cells: []rat.Cell{{RAT: rat.WiFi}, {RAT: rat.OFDMA}}}
	for _, mbps := range []float64{2, 5, 3} {
		p.AddUser(rat.Link{Cell: 0, RateMbps: 9}, rat.Link{Cell: 1, RateMbps: mbps})
	}
	cfg.Problem.Apply(&p)
	if p.RATMaxUsers != [2]rat.Limit{rat.AtMost(2), rat.AtMost(0)} || p.RATMaxMbps != [2]rat.Limit{{}, rat.AtMost(5)} {
		t.Errorf("users %v, Mbit/s %v", p.RATMaxUsers, p.RATMaxMbps)
	}
}

func TestAnOverrideInsideAnOverriddenTableKeepsItsOtherKeys(t *testing.T) {
	cfg, err := ParseAt("elsewhere/c.toml", "", `filter={polygon="my area.json", floor=["1", "x"]}`, "filter.building=B", "paper={drop=3}", "paper.claim_drops=4")
	if err != nil {
		t.Fatal(err)
	}
	if got := cfg.Filter; got.Polygon != "my area.json" || fmt.Sprint(got.Floor, got.Building) != "[1 x] [B]" || cfg.Paper.Drop != 3 || cfg.Paper.ClaimDrops != 4 {
		t.Errorf("got %+v and %+v", got, cfg.Paper)
	}
}

func TestLimitsAsPercentages(t *testing.T) {
	p := rat.Problem{Cells: []rat.Cell{{RAT: rat.WiFi}, {RAT: rat.OFDMA}}}
	for user := range 1000 {
		p.AddUser(rat.Link{Cell: 0, RateMbps: 8}, rat.Link{Cell: 1, RateMbps: float64(1 + user%4)})
	}
	cfg, err := Parse("c.toml", "[problem]\nwifi_max_users = \" 8.2 %\"\nofdma_max_users = \"66.66%\"\nwifi_max_mbps = \"75%\"", "problem.ofdma_max_mbps=250%")
	if err != nil {
		t.Fatal(err)
	}
	cfg.Problem.Apply(&p)
	if p.RATMaxUsers != [2]rat.Limit{rat.AtMost(82), rat.AtMost(666)} || p.RATMaxMbps != [2]rat.Limit{rat.AtMost(6), rat.AtMost(10)} {
		t.Errorf("users %v, Mbit/s %v", p.RATMaxUsers, p.RATMaxMbps)
	}
	for _, text := range []string{"N%", "%", "-5%", "nan%", "inf%", "1e99%", "62,5%"} {
		if _, err := Parse("c.toml", "[problem]\nwifi_max_users = \""+text+"\""); err == nil || !strings.Contains(err.Error(), "no percentage") {
			t.Errorf("%s: %v", text, err)
		}
	}
	if _, err := Load("hetnet", "tier.macro.shadowing_db=50%"); err == nil {
		t.Error("shadowing takes a percentage")
	}
}

func BenchmarkSweepPoint(b *testing.B) {
	cfg, _ := Load("hetnet")
	for b.Loop() {
		_, _ = cfg.With(Setting{"users", 5})
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range configs.Names() {
		text, _ := readLimited(Path(builtinPrefix + name + ".toml"))
		f.Add(string(text), "solver.rho=2")
	}
	f.Fuzz(func(t *testing.T, text, override string) {
		cfg, err := Parse("c.toml", text, override)
		if err != nil {
			if fault.ExitStatus(err) != fault.ExitBadInput {
				t.Fatalf("not an input error: %v", err)
			}
			return
		}
		if _, err := json.Marshal(cfg.Resolved()); err != nil {
			t.Fatalf("an accepted config holds a value that is not finite: %v", err)
		}
	})
}
