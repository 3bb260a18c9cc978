package comparereport

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/plan"
)

const (
	markupName  = `</script><i class=stray>x`
	formulaName = "=1+1"
)

// compareLists compares two site lists, on a list of users unless that is empty.
func compareLists(t *testing.T, a, b, users string, overrides ...string) Report {
	t.Helper()
	saved := func(text string) string {
		if text == "" {
			return ""
		}
		path := filepath.Join(t.TempDir(), "list.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	base, usersPath := testenv.Must(plan.Load("", append(overrides, "plan.judge_drops=4", "plan.map_pixels=24")...)), saved(users)
	with := func(sites string) *plan.Plan {
		return testenv.Must(base.With(plan.Files{Sites: saved(sites), Users: usersPath}))
	}
	return New(testenv.Must(plan.Compare(t.Context(), with(a), with(b), plan.Options{})), "A", "B")
}

// twoFloors has a second access point in B, in the east of the upper floor.
func twoFloors(t *testing.T) Report {
	const sites = "cell,x_m,y_m,floor,technology,cost\n" + formulaName + ",5,10,0,wifi,300\n"
	users := "name,x_m,y_m,floor\n" + markupName + ",58,10,1\n" + formulaName + ",2,2,0\n"
	for i := range 40 {
		users += fmt.Sprintf("desk%d,%d,%d,%d\n", i, 3*(i/2), 7*i%20, i%2)
	}
	return compareLists(t, sites, sites+markupName+",55,10,1,wifi,450\n", users)
}

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTheSentenceNamesTheGainTheLossAndTheCost(t *testing.T) {
	figure := func(a, b float64, lead plan.Side) plan.Contrast {
		return plan.Contrast{A: plan.Estimate{Value: a}, B: plan.Estimate{Value: b}, Lead: lead}
	}
	level, faster, less := figure(1, 1, plan.Neither), figure(2, 2.5, plan.SideB), figure(0.99, 0.97, plan.SideA)
	small, large := plan.Contender{Sites: 2, Cells: 6}, plan.Contender{Sites: 3, Cells: 9}
	for want, c := range map[string]plan.Comparison{
		"A tie: neither is clearly better in throughput, coverage or capacity. Keep the one that you have.":                                   {Headroom: &level},
		"A tie: neither is clearly better in throughput or coverage; A costs more (1 more site and 3 more cells). Choose B, the cheaper one.": {A: large, B: small},
		"B wins, with 25.0% more throughput, and no clear loss of coverage or capacity; but B costs more (1 more site and 3 more cells). Choose B if that gain is worth its higher cost.": {
			Throughput: faster, Headroom: &level, Winner: plan.SideB, A: small, B: large,
		},
		"B wins, with 25.0% more throughput, and no clear loss of coverage; A costs more (900 against 700). Choose B.": {
			Throughput: faster, Winner: plan.SideB, A: plan.Contender{Sites: 2, Cost: 900, CostedSites: 2}, B: plan.Contender{Sites: 3, Cost: 700, CostedSites: 3},
		},
		"No winner: B has 25.0% more throughput, but 2.0 points less coverage. Choose A for coverage, or B for throughput.": {Throughput: faster, Covered: less, IsTrade: true},
		"A wins, since B has 97.5% less throughput and no headroom, and no clear gain in coverage. Choose A.": {
			Throughput: figure(40, 1, plan.SideA), Headroom: new(figure(2, 0, plan.SideA)), Winner: plan.SideA,
		},
	} {
		if r := New(&c, "A", "B"); r.verdict()+" "+r.action() != want {
			t.Errorf("got  %s %s\nwant %s", r.verdict(), r.action(), want)
		}
	}
}

func TestMoreSatisfiedThanCoveredIsExplained(t *testing.T) {
	both := func(share float64) plan.Contrast {
		return plan.Contrast{A: plan.Estimate{Value: share}, B: plan.Estimate{Value: share}}
	}
	for satisfied, want := range map[float64]bool{1: true, 0.9: false} {
		r := New(&plan.Comparison{Covered: both(0.95), Satisfied: new(both(satisfied))}, "A", "B")
		if trade := r.brief().Trade; strings.Contains(trade, "More users are satisfied than covered") != want {
			t.Errorf("with %v satisfied: %s", satisfied, trade)
		}
	}
}

func TestTheTerminalIsPlainAndMoreEffortIsMoreThanWasMade(t *testing.T) {
	r := twoFloors(t)
	if text := written(t, func(w io.Writer) error { return r.WriteText(w, "") }) + written(t, r.WriteJSON); strings.ContainsAny(text, "’“”−") {
		t.Error(text)
	}
	r.Notes, r.Effort = []plan.Note{{Kind: plan.DropsCut, Count: 12}}, 5
	if cautions := strings.Join(r.cautions(), " "); !strings.Contains(cautions, "plan.effort=20 ") {
		t.Error(cautions)
	}
}

func TestSwappedLevelsGetTheOppositeClass(t *testing.T) {
	none := math.Inf(-1)
	for _, test := range []struct {
		a, b float64
		want class
	}{{-80, -80, 0}, {-80, -79.5, 0}, {-80, -79, 1}, {-80, -76, 2}, {-80, -60, 3}, {none, -90, alone}, {math.NaN(), -90, alone}} {
		if got, swapped := decibels.classOf(test.a, test.b), decibels.classOf(test.b, test.a); got != test.want || swapped != -test.want {
			t.Errorf("%v to %v dBm is of class %d, and the reverse of %d", test.a, test.b, got, swapped)
		}
	}
}

func TestEachFloorsMapShowsWhereTheNewAccessPointHelps(t *testing.T) {
	r := twoFloors(t)
	files := r.Maps().Files()
	want := []string{"map-difference.png", "map-difference-floor-1.png", "map-wifi-signal-difference.png", "map-wifi-signal-difference-floor-1.png"}
	if names := folder.Names(files); !slices.Equal(names, want) || slices.ContainsFunc(names, func(name string) bool { return !MapFileName.MatchString(name) }) {
		t.Fatalf("the maps are %q", names)
	}
	downstairs, upstairs := r.differences()[1], r.differences()[3]
	west := upstairs.pixels.Height / 2 * upstairs.pixels.Width
	if downstairs.classes[west] != 0 || upstairs.classes[west+upstairs.pixels.Width-1] != steps {
		t.Errorf("the signal changes by class %d in the west downstairs, and %d in the east upstairs", downstairs.classes[west], upstairs.classes[west+upstairs.pixels.Width-1])
	}
	if labels := r.Maps()[3].Map.Labels; len(labels) != 1 || labels[0].Detail != "only in B" || r.Maps()[2].Map.Labels != nil {
		t.Errorf("the upper floor has the labels %v", labels)
	}
	picture := testenv.Must(png.Decode(strings.NewReader(written(t, files[3].Write))))
	size := picture.Bounds().Size()
	if red, _, blue, _ := picture.At(size.X*8/10, size.Y*3/10).RGBA(); blue <= 2*red {
		t.Error("the east of the upper floor is not blue")
	}
}

func TestFilesAgreeAndKeepNamesAsText(t *testing.T) {
	r := twoFloors(t)
	users, cells := testenv.Must(csv.NewReader(strings.NewReader(written(t, r.WriteUsers))).ReadAll()), testenv.Must(csv.NewReader(strings.NewReader(written(t, r.WriteCells))).ReadAll())
	if users[1][0] != markupName || users[1][1] != "b" || users[2][0] != "'"+formulaName || cells[1][0] != "'"+formulaName || cells[2][0] != "" || cells[2][1] != markupName {
		t.Errorf("the users start with %q, and the cells are %q", users[:3], cells)
	}
	var got reportJSON
	if err := json.NewDecoder(bytes.NewBufferString(written(t, r.WriteJSON))).Decode(&got); err != nil {
		t.Fatal(err)
	}
	betterOff := len(slices.DeleteFunc(users, func(row []string) bool { return row[1] != "b" }))
	if *got.Winner != plan.SideB || got.B.UsersBetterOff != betterOff || *got.B.Cost != 750 || !slices.Equal(got.B.OwnCells, []string{markupName}) {
		t.Errorf("the winner is %q, and B is %+v, with %d users better off in the table", *got.Winner, got.B, betterOff)
	}
}

func TestNetworksThatServeNobodyGiveNoNaN(t *testing.T) {
	const deaf, working = "site,x_m,y_m,power_dbm,technology\na,0,0,0,wifi\n", "site,x_m,y_m,technology\na,3000,0,wifi\n"
	for _, b := range []string{deaf, working} {
		r := compareLists(t, deaf, b, "x_m,y_m\n3005,0\n3000,9\n")
		for _, file := range r.files() {
			if strings.HasPrefix(file.Name, "map-wifi") {
				continue
			}
			text := written(t, file.Write)
			if text, _, _ = strings.Cut(text, `<script type="module">`); !strings.HasSuffix(file.Name, ".png") && (strings.Contains(text, "NaN") || strings.Contains(text, "Inf")) {
				t.Errorf("%s holds a number that is not finite", file.Name)
			}
		}
		if isWarned := slices.Contains(r.warnings(), "No user has a link in either network."); isWarned != (b == deaf) || (r.Winner == plan.SideB) == (b == deaf) {
			t.Errorf("%s %q", r.verdict(), r.warnings())
		}
	}
}

func TestComparisonPageInChromium(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	r := twoFloors(t)
	r.A.Name, r.Command = markupName, "hetsim compare '"+markupName+"' b.csv"
	p := tab.Open(t, tab.StartBrowser(t), written(t, r.writePage))
	if got, want := p.Texts("nav a"), []string{"Answer", "Figures", "Map", "Who gains", "Assumptions", "Repeat"}; !slices.Equal(got, want) {
		t.Errorf("the sections are %q", got)
	}
	p.Shows("#answer h2", "B wins", "but B costs more (750 against 300)")
	p.Shows("#figures", "Listed cost", "+450", "What users get")
	p.Shows("#map", "B against A, floor 0", "B against A, floor 1", "Blue is where B is better")
	for _, selector := range []string{"h1", "#who-gains tbody", "#repeat code"} {
		p.Shows(selector, markupName)
	}
	if strays := tab.Ask[int](p, `document.querySelectorAll('.stray').length`); strays > 0 {
		t.Errorf("a name has made %d elements", strays)
	}
	p.Press("#who-gains input", "desk17")
	if rows := p.Texts("#who-gains .table:last-child tbody th"); !slices.Equal(rows, []string{"desk17"}) {
		t.Errorf("a search for desk17 shows %q", rows)
	}
	p.CheckLayout()
}
