package radio_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// Faults that users of other simulators have met. docs/validation.md lists them all.

func TestDistanceIsThreeDimensional(t *testing.T) {
	d := drops.First(t, drops.Written(drops.OneSite, []scenario.Point{{}, {}}, "tier.macro.model=free-space"))
	for _, dBm := range d.Problem.SignalDBm {
		testenv.Near(t, "below the site", dBm, -(32.44 + 20*math.Log10(23.5*2)), 0.01)
	}
	for _, model := range channel.ModelNames() {
		// Validate refuses what is not finite.
		n := drops.Written(drops.OneSite, []scenario.Point{{}, {}}, "tier.macro.model="+model, "tier.macro.height_m=0", "population.height_m=0",
			"tier.macro.antenna=38.901", "tier.macro.elements=4", "tier.macro.shadowing_db=8")
		if d := drops.First(t, n); len(d.SINRdB) != 6 || !slices.Equal(d.SINRdB[:3], d.SINRdB[3:]) {
			t.Errorf("%s: two users in the antenna have %v", model, d.SINRdB)
		}
	}
}

func TestTheMiddleOfTheNarrowestBeamHasThePeakGain(t *testing.T) {
	level := []string{"tier.macro.height_m=1.5", "tier.macro.tilt_deg=0"}
	want := drops.First(t, drops.Written(drops.OneSite, []scenario.Point{drops.XY(50, 0)}, level...))
	got := drops.First(t, drops.Written(drops.OneSite, []scenario.Point{drops.XY(50, 0)}, append(level, "tier.macro.vertical_beamwidth_deg=1e-30")...))
	if len(want.SINRdB) != 1 || !slices.Equal(got.SINRdB, want.SINRdB) {
		t.Errorf("got %v, want %v", got.SINRdB, want.SINRdB)
	}
}

func TestExplicitZeroIsAValue(t *testing.T) {
	zero := drops.First(t, drops.Shipped("hetnet", "seed=0", "tier.pico.power_dbm=0", "tier.macro.tilt_deg=0", "tier.macro.max_users=0", "tier.wifi.load=0"))
	if zero.Users[0] == drops.First(t, drops.Shipped("hetnet")).Users[0] {
		t.Error("seed 0 is seed 1")
	}
	for _, c := range zero.Cells {
		if (c.Tier == "pico" && c.PowerDBm != 0) || (c.Tier == "macro" && (c.TiltDeg != 0 || c.MaxUsers != rat.AtMost(0))) || (c.Tier == "wifi" && c.Load != 0) {
			t.Fatalf("%+v", c)
		}
	}
}

func TestFaintUserGetsTheStrongestCellOrIsInOutage(t *testing.T) {
	users, sites := []scenario.Point{drops.XY(30000, 0)}, "tier.macro.positions_m=[[0,0],[9000,0]]"
	p := drops.First(t, drops.Written(drops.OneSite, users, sites, "tier.macro.line_of_sight=never")).Problem
	if len(p.LinkCell) != 2 || p.LinkCell[0] != 1 || p.SignalDBm[0] > -180 {
		t.Errorf("links to %v at %v dBm", p.LinkCell, p.SignalDBm)
	}
	if p = drops.First(t, drops.Written(drops.OneSite, users, sites, "tier.macro.rate=lte")).Problem; p.NumUsers() != 1 || len(p.LinkCell) != 0 {
		t.Errorf("%d users with links to %v", p.NumUsers(), p.LinkCell)
	}
}

func TestTwiceTheBandwidthAtEqualSINR(t *testing.T) {
	link := func(overrides ...string) (sinrDB, mbps float64) {
		d := drops.First(t, drops.Written(drops.OneSite, []scenario.Point{drops.XY(50, 0)}, overrides...))
		return float64(d.SINRdB[0]), d.Problem.RateMbps[0]
	}
	sinrDB, mbps := link("tier.macro.bandwidth_mhz=10")
	wideSINRdB, _ := link("tier.macro.bandwidth_mhz=20")
	_, wideMbps := link("tier.macro.bandwidth_mhz=20", "tier.macro.power_dbm=3.0103")
	testenv.Near(t, "noise", sinrDB-wideSINRdB, 3.0103, 1e-3)
	testenv.Near(t, "rate", wideMbps/mbps, 2, 1e-4)
}

func TestSINROnACQIThreshold(t *testing.T) {
	// At 10 m the loss is 100 dB, and the noise is -104 dBm.
	const text = "[tier.a]\npositions_m = [[0, 0]]\nmodel = 'power-law'\nloss_at_1m_db = 70\nbandwidth_mhz = 10\nrate = 'lte'\noverhead = 0"
	for power, efficiency := range map[string]float64{"-10.7": 0.1523, "6.3": 2.4063, "6.299": 1.9141, "17": 5.1152, "18.7": 5.5547} {
		d := drops.First(t, drops.Written(text, []scenario.Point{drops.XY(10, 0)}, "tier.a.power_dbm="+power))
		testenv.Near(t, power, d.Problem.RateMbps[0]/8.4, efficiency, 1e-4)
	}
}

func TestGainAndFeederLossApplyToInterference(t *testing.T) {
	const text = "[radio]\nnoise_dbm_per_hz = -250\n[tier.a]\npositions_m = [[-100, 0]]\n[tier.b]\npositions_m = [[100, 0]]"
	for override, want := range map[string]float64{"seed=1": 0, "tier.b.gain_dbi=5": -5, "tier.b.feeder_loss_db=2": 2, "population.gain_dbi=9": 0, "tier.b.load=0.5": 3.0103} {
		testenv.Near(t, override, float64(drops.First(t, drops.Written(text, []scenario.Point{{}}, override)).SINRdB[0]), want, 1e-4)
	}
	for _, override := range []string{"tier.b.frequency_ghz=2.1", "tier.b.carrier=other", "tier.b.channels=2"} {
		if got := drops.First(t, drops.Written(text, []scenario.Point{{}}, override)).SINRdB[0]; got < 100 {
			t.Errorf("with %s the cells still interfere: %g dB", override, got)
		}
	}
}

func TestCellWithoutUsersGivesNoNaN(t *testing.T) {
	p := drops.First(t, drops.Shipped("urban-macro", "users=1", "population.indoor_share=0")).Problem
	if score := rat.Evaluate(p, rat.Assignment{p.LinkCell[0]}); !(math.Abs(score.Objective-math.Log(p.RateMbps[0])) < 1e-12) {
		t.Errorf("the objective is %g", score.Objective)
	}
}
