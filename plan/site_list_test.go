package plan

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/configs"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/instances"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/wifi"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A commandLine is what follows hetsim plan.
type commandLine struct {
	config string
	files  Files
	set    []string
	drop   int
}

// tunable is a network with its candidates asleep.
type tunable struct {
	net   *setup.Network
	drop  *setup.Drop
	sites *Sites
	built int
}

func (c commandLine) build(t *testing.T, wantsGrid bool) tunable {
	t.Helper()
	p := must(must(Load(c.config, c.set...))(t).With(c.files))(t)
	options := Options{Drop: c.drop}
	if err := options.complete(); err != nil {
		t.Fatal(err)
	}
	net, d, _, sites, built, err := buildWithCandidates(t.Context(), p.cfg, options, wantsGrid)
	if err != nil {
		t.Fatal(err)
	}
	return tunable{net, d, sites, built}
}

func fileOf(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func textOf(t *testing.T, list setup.SiteList) string {
	t.Helper()
	var text bytes.Buffer
	if err := list.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// edited changes some of each setting, builds some candidates, and adds some carriers.
func (n tunable) edited(draws *rand.Rand) []scenario.Cell {
	cells := slices.Clone(n.drop.Cells[:n.built])
	for i := range cells {
		switch cell := &cells[i]; draws.IntN(12) {
		case 0:
			cell.TiltDeg = 22 * draws.Float64()
		case 1:
			cell.AzimuthDeg += float64(draws.IntN(81) - 40)
		case 2:
			cell.PowerDBm -= float64(draws.IntN(10))
		case 3:
			cell.OffsetDB = float64(draws.IntN(13) - 6)
		case 4:
			cell.Asleep = !cell.Asleep
		case 5, 6:
			if strings.HasPrefix(cell.Rate, "802.11") {
				cell.BandwidthMHz = []float64{20, 40}[draws.IntN(2)]
				channels := wifi.Channels(cell)
				cell.Channel = channels[draws.IntN(len(channels))]
			}
		}
	}
	for i := 0; n.sites != nil && i < len(n.sites.Candidates); i++ {
		if i == 0 || draws.IntN(len(n.sites.Candidates)) < 4 {
			cells = append(cells, n.sites.Candidates[i].Cells...)
		}
	}
	for range min(n.built, 3) {
		if further := cells[draws.IntN(n.built)]; further.RAT == rat.OFDMA {
			further.Name, further.BandwidthMHz = fmt.Sprint(further.Name, "+", draws.Uint32()), 10
			further.FrequencyGHz = []float64{0.7, 1.8426, 2.6, 3.5}[draws.IntN(4)]
			cells = append(cells, further)
		}
	}
	return cells
}

// roundTrip writes an edited network, and holds the list to it. It returns the command that reads the list.
func roundTrip(t *testing.T, c commandLine, seed uint64) commandLine {
	t.Helper()
	before := c.build(t, true)
	for _, candidate := range before.drop.Cells[before.built:] {
		if slices.ContainsFunc(before.drop.Cells[:before.built], func(built scenario.Cell) bool {
			return c.files.Sites != "" && strings.HasPrefix(built.Site, "new") && built.Floor == candidate.Floor && built.Distance(candidate.Point) < 0.01
		}) {
			t.Fatalf("%s is proposed where a site was built", candidate.Name)
		}
	}
	want := must(before.drop.WithCells(t.Context(), before.edited(rand.New(rand.NewPCG(seed, 1)))))(t)
	text := textOf(t, before.drop.SiteList(want.Cells))
	c.files.Sites = fileOf(t, "sites.csv", text)
	plain := c
	plain.set = append(slices.Clip(c.set), "candidates.file=")
	after := plain.build(t, false)
	got := after.drop
	if len(got.Cells) != len(want.Cells) || len(got.Users) != len(want.Users) {
		t.Fatalf("%d cells and %d users came back as %d and %d", len(want.Cells), len(want.Users), len(got.Cells), len(got.Users))
	}
	for i, cell := range got.Cells {
		wanted := want.Cells[i]
		// Only a place that some file gave in degrees, or in feet, has such coordinates to the bit.
		if before.net.Inputs.Frame() != (imports.Frame{}) && cell.Distance(wanted.Point) < 1e-7 {
			cell.Point = wanted.Point
		}
		if cell != wanted {
			t.Fatalf("cell %d:\n got %+v\nwant %+v\n%.1500s", i, cell, wanted, text)
		}
		if i < before.built && !reflect.DeepEqual(after.net.Listed(i), before.net.Listed(i)) {
			t.Fatalf("%s had %+v, and has %+v", cell.Name, before.net.Listed(i), after.net.Listed(i))
		}
		for _, setting := range imports.Assumable {
			if i < before.built && c.drop == 0 && after.net.IsAssumed(i, setting) && !before.net.IsAssumed(i, setting) && !cell.IsOmni() {
				t.Fatalf("the stated %s of %s is now assumed", setting, cell.Name)
			}
		}
	}
	for i, user := range got.Users {
		if wanted := want.Users[i]; user.Distance(wanted.Point) > 1e-6 || user.Floor != wanted.Floor || user.Indoors != wanted.Indoors || user.ID != wanted.ID {
			t.Fatalf("user %d moved from %+v to %+v", i, wanted, user)
		}
	}
	if !slices.Equal(got.Problem.LinkCell, want.Problem.LinkCell) || !slices.EqualFunc(got.SINRdB, want.SINRdB, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-3 }) {
		t.Fatal("the links differ")
	}
	return c
}

func TestASiteListGivesEachConfigsNetworkAgain(t *testing.T) {
	for i, name := range configs.Names() {
		t.Run(name, func(t *testing.T) {
			c := commandLine{config: name, set: []string{"users=60"}, drop: 2 * (i % 2)}
			if name == "city" {
				testenv.Slow(t, "it has thousands of cells")
			}
			roundTrip(t, roundTrip(t, c, 1), 2)
		})
	}
}

func TestASiteListGivesEachFieldListsNetworkAgain(t *testing.T) {
	field := func(name string) string { return testenv.Shared(t, "field", name) }
	for name, files := range map[string]Files{
		"Melbourne":  {Sites: field("sites-melbourne-optus.csv"), Users: field("users-melbourne-generated.csv"), Active: 80},
		"ARCEP":      {Sites: field("sites-arcep-normandie.csv"), Area: "49.18,-0.37,3km", Operator: []string{"all"}},
		"ARCEP's 5G": {Sites: field("sites-arcep-normandie.csv"), Area: "49.18,-0.37,5km", Band: []string{"n78"}, Technology: []string{"nr"}},
		"Tartu":      {Sites: field("sites-tartu.geojson"), Area: "58.38,26.72,1km", Technology: []string{"all"}, Active: 80},
		"OpenCellID": {Sites: field("sites-opencellid-313.csv"), Active: 80},
	} {
		t.Run(name, func(t *testing.T) { roundTrip(t, roundTrip(t, commandLine{files: files}, 1), 2) })
	}
}

const panel = "GAIN 17 dBi\nHORIZONTAL 4\n0 0\n90 12\n180 30\n270 10\nVERTICAL 5\n0 2\n4 0\n90 20\n180 30\n270 25\n"

func TestASiteListKeepsWhatOddListsState(t *testing.T) {
	pattern, walls := fileOf(t, "panel.msi", panel), filepath.Join(testenv.Root(t), "examples", "office", "walls.csv")
	roofs := "candidates.file=" + fileOf(t, "roofs.csv", "site,x_m,y_m,tier,cost,height_m,mimo,max_users\nfar,5000,0,macro,9,41,64T64R,7\nnear,10,90,pico,2,,,\n")
	for name, c := range map[string]struct {
		list string
		commandLine
	}{
		"names":    {"site,cell,x_m,y_m,azimuth\n=1+1,A,0,0,10\n\"a,b\",A,300,0,350\n7,,0,300,omni\nTotal,@x,200,200,-1\n#2,-3,90,400,0\nNA,,400,400,\n", commandLine{}},
		"locks":    {"site,x_m,y_m,locked,min_tilt_deg,max_azimuth_deg,power,max_power_dbm,cost,asleep\na,0,0,yes,2,,40,43,5,\nb,400,0,tilt azimuth,,200,,,7,yes\n", commandLine{}},
		"patterns": {"cell,x_m,y_m,azimuth,pattern,electrical_tilt,mechanical_tilt,eirp_dbm\na,0,0,10," + pattern + ",6,3,60\nb,300,0,200,,2,1,\n", commandLine{}},
		"a tier's": {"site,x_m,y_m,azimuth\na,0,0,\nb,300,0,omni\n", commandLine{set: []string{"tier.macro.pattern=" + pattern, "tier.macro.mechanical_tilt_deg=2", "tier.macro.channels=[1,2,3]"}}},
		"carriers": {"site,x_m,y_m,technology,band,earfcn,mimo,operator\na,0,0,LTE,b3,,4x4,Red\nb,400,0,LTE,,1575,,Red\nb,400,0,NR,n78,,8T8R,Red\nc,0,400,NR,,,,Red\nc,0,400,LTE,b38,,,Red\nd,9,500,LTE,b12,,,Blue\n",
			commandLine{set: []string{"tier.macro.downlink_share=0.6", "tier.macro.bandwidth_mhz=15"}, files: Files{Operator: []string{"all"}}}},
		"filters": {"site,x_m,y_m,technology,band,operator\na,0,0,LTE,800/1800,Red\nb,400,0,LTE,1800,Red\nc,0,300,LTE,800,Blue\n",
			commandLine{set: []string{roofs}, files: Files{Operator: []string{"Red", "Blue"}, Band: []string{"1800"}, Area: "0,0,600m"}}},
		"own titles": {"Ort;Rechts;Hoch;Mast\na;0;0;31,5\nb;400,25;0;20\n",
			commandLine{set: []string{"sites.columns.site=Ort", "sites.columns.x=Rechts", "sites.columns.y=Hoch", "sites.columns.height=4"}, files: Files{Decimal: "comma"}}},
		"feet": {"site,x,y,crs\na,987654.3,201234.5,2263\nb,988954.7,201634.1,2263\n", commandLine{}},
		"floors": {"ap,x_m,y_m,floor,height_m,channel,bandwidth,sharing,azimuth\na,5,5,0,,36,40,airtime,\nb,30,5,1,2.7,40,20,,90\nc,50,5,-1,2.2,6,,,\nd,9,30,1,,,,,\n",
			commandLine{set: []string{"radio.overlap=false"}, files: Files{Walls: walls}}},
	} {
		t.Run(name, func(t *testing.T) {
			c.files.Sites = fileOf(t, "list.csv", c.list)
			roundTrip(t, roundTrip(t, c.commandLine, 1), 2)
		})
	}
}

func TestASiteListKeepsItsAssumptionsOpen(t *testing.T) {
	c := commandLine{files: Files{Sites: fileOf(t, "list.csv", "site,latitude,longitude,cost\na,58.38,26.72,5\nb,58.3745,26.7065,7\n")}}
	n := c.build(t, false)
	cells := slices.Clone(n.drop.Cells)
	cells[0].TiltDeg = 3
	text := textOf(t, n.net.SiteList(cells))
	if !strings.Contains(text, "\nb,b-1,58.3745,26.7065,") {
		t.Errorf("the positions are not those of the list:\n%s", text)
	}
	c.files.Sites = fileOf(t, "sites.csv", text)
	again := c.build(t, false)
	if again.net.IsAssumed(0, "tilt") || !again.net.IsAssumed(1, "tilt") || !again.net.IsAssumed(0, "azimuth") {
		t.Errorf("only the changed tilt is stated:\n%s", text)
	}
	if cost, sites := again.net.Inputs.ListedCost(); cost != 12 || sites != 2 {
		t.Errorf("%d sites cost %g, and not 5 + 7", sites, cost)
	}
	c.set = []string{"tier.macro.tilt_deg=11"}
	if cells := c.build(t, false).drop.Cells; cells[0].TiltDeg != 3 || cells[1].TiltDeg != 11 {
		t.Errorf("the key must replace the assumed tilt alone: %g°, %g°", cells[0].TiltDeg, cells[1].TiltDeg)
	}
}

func TestSitesInHotSpotsKeepThemOnOtherSeeds(t *testing.T) {
	c := commandLine{config: "hetnet", set: []string{"users=20"}}
	n := c.build(t, false)
	c.files.Sites, c.set = fileOf(t, "sites.csv", textOf(t, n.net.SiteList(n.drop.Cells))), append(c.set, "seed=7")
	other := c.build(t, false).drop
	if !slices.Equal(other.Hotspots, n.drop.Hotspots) || len(other.Shifts) == 0 || other.Users[0] == n.drop.Users[0] {
		t.Error("another seed must draw other users, in the same hot spots on the same wrapped ground")
	}
}

func TestASurveysSiteListHoldsItsSettings(t *testing.T) {
	n := commandLine{files: Files{
		Survey: fileOf(t, "survey.csv", "ap1,ap2\n-40,-60\n-62,-45\n"), Radios: fileOf(t, "radios.csv", "bssid,radio,channel,locked\nap1,lobby,36,channel\n"),
	}}.build(t, false)
	cells := slices.Clone(n.drop.Cells)
	cells[0].PowerDBm = 11
	const want = "cell,tier,technology,frequency_mhz,power_dbm,channel,bandwidth_mhz,locked,assumed\nlobby,wifi,WiFi,5000,11,36,20,channel,width\n"
	if text := textOf(t, n.net.SiteList(cells)); !strings.HasPrefix(text, want) || !strings.Contains(text, "\nap2,wifi,WiFi,5000,20,,20,") {
		t.Errorf("got\n%s", text)
	}
}

func TestACalibrationStillFitsTheWrittenList(t *testing.T) {
	testenv.Slow(t, "it calibrates")
	drive := instances.NewDrive(1, 1, 2, 700)
	readings, list := "pci,x_m,y_m,rssi_dbm\n", "cell,pci,x_m,y_m,height_m,azimuth_deg,frequency_mhz\n"
	drive.Streets(1400, 700, 140, 70, 6, func(r instances.DriveReading) {
		readings += fmt.Sprintf("%d,%.1f,%.1f,%.1f\n", 100+r.Cell, r.XM, r.YM, r.DBm)
	})
	for i, cell := range drive.Cells {
		if i < 2 { // Two feeders are crossed.
			cell.AzimuthDeg = drive.Cells[1-i].AzimuthDeg
		}
		list += fmt.Sprintf("%s,%d,%g,%g,25,%g,2000\n", cell.Name, 100+i, cell.XM, cell.YM, cell.AzimuthDeg)
	}
	campaignOf := func(sites string) *setup.Campaign {
		return must(setup.ReadCampaign(parse(t, "", "sites.file="+sites, "measured.file="+fileOf(t, "drive.csv", readings))))(t)
	}
	campaign := campaignOf(fileOf(t, "list.csv", list))
	var file strings.Builder
	if err := must(campaign.Calibrate(t.Context()))(t).Calibration.Encode(&file); err != nil {
		t.Fatal(err)
	}
	// In this list the cells have other names, and so are found by their azimuths.
	c := commandLine{files: Files{Sites: fileOf(t, "list.csv", strings.ReplaceAll(list, "\ns", "\nt")), Calibration: filepath.Dir(fileOf(t, config.CalibrationFile, file.String()))}}
	n := c.build(t, false)
	cells := slices.Clone(n.drop.Cells)
	if cells[0].AzimuthDeg == 120 {
		t.Fatal("the readings did not turn the cell")
	}
	roundTrip(t, roundTrip(t, c, 1), 2)
	cells[0].AzimuthDeg = 120
	c.files.Sites = fileOf(t, "sites.csv", textOf(t, n.net.SiteList(cells)))
	if got := c.build(t, false).drop.Cells[0].AzimuthDeg; got != 120 {
		t.Errorf("a cell that was turned to its listed azimuth points to %g°", got)
	}
	if got := len(campaignOf(c.files.Sites).Readings); got != len(campaign.Readings) {
		t.Errorf("the written list matches %d of %d readings", got, len(campaign.Readings))
	}
}

func TestAWrittenListPairsWithItsNetwork(t *testing.T) {
	for _, c := range []commandLine{{config: "hetnet", set: []string{"users=40"}}, {config: "town"}, {files: Files{Walls: filepath.Join(testenv.Root(t), "examples", "office", "walls.csv")}}} {
		if c.config == "" {
			c = roundTrip(t, c, 1)
		}
		var cfgs [2]*config.Config
		for side, c := range []commandLine{c, roundTrip(t, c, 2)} {
			cfgs[side] = must(must(Load(c.config, c.set...))(t).With(c.files))(t).cfg
		}
		a, b, err := must(setup.PreparePair(t.Context(), cfgs, 0, 1))(t).Draw(t.Context(), 1)
		if err != nil || !slices.Equal(a.Users, b.Users) || len(b.Cells) <= len(a.Cells) {
			t.Errorf("%+v: the larger network must have the same users: %v", c, err)
		}
	}
}
