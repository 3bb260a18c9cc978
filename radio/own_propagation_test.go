package radio_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
	"github.com/hetsim/hetsim/study"
)

// eachPath is a propagation that calls a function for each lane.
type eachPath func(paths *channel.Paths, lane int)

type eachPathTracer struct {
	trace eachPath
	users int
}

func (p eachPath) For(users []scenario.User) channel.Tracer { return eachPathTracer{p, len(users)} }

func (t eachPathTracer) Trace(_ *channel.Mast, paths *channel.Paths) {
	for lane := range t.users {
		t.trace(paths, lane)
	}
}

// fourthPower loses 40 dB at 1 m, and 40 dB a decade.
var fourthPower = eachPath(func(p *channel.Paths, i int) { p.LossDB[i] = float32(40 + 40*math.Log10(float64(p.DirectM[i]))) })

// inARow has cells of 20 dBm at some distances east of its one user.
func inARow(kind rat.RAT, eastM ...float64) *scenario.Drop {
	drop := &scenario.Drop{Users: []scenario.User{{}}}
	for _, x := range eastM {
		drop.Cells = append(drop.Cells, scenario.Cell{Cell: rat.Cell{Name: "a", RAT: kind}, Point: drops.XY(x, 0), PowerDBm: 20, FrequencyGHz: 5, BandwidthMHz: 20, Load: 1})
	}
	return drop
}

func TestAPropagationNeedsOnlyItsLoss(t *testing.T) {
	d := testenv.Must(radio.Links(t.Context(), inARow(rat.OFDMA, 10, -20), fourthPower, radio.Options{NoiseDBmPerHz: -250}))
	testenv.Near(t, "signal", d.Problem.SignalDBm[0], 20-80, 1e-4)
	testenv.Near(t, "Shannon's rate at twice the distance to the interferer", d.Problem.RateMbps[0], 20*math.Log2(1+16), 1e-3)

	// They hear each other at -82 dBm up to 35.5 m apart.
	d = testenv.Must(radio.Links(t.Context(), inARow(rat.WiFi, 10, 45, 81), fourthPower, radio.Options{}))
	if !slices.Equal(d.Airtime, []float64{0.5, 0.5, 1}) {
		t.Errorf("the airtime is %v", d.Airtime)
	}
}

func TestAntennasAreReadAlongABentPath(t *testing.T) {
	drop := inARow(rat.OFDMA, 100, 100)
	for i := range drop.Cells {
		drop.Cells[i].Antenna, drop.Cells[i].AzimuthDeg, drop.Cells[i].Channel = "sector", 270, 1+i
	}
	// The mast stands on a hill, from which the user lies 5° below the horizon: half the beamwidth.
	onAHill := eachPath(func(p *channel.Paths, i int) {
		p.LossDB[i], p.RiseM[i] = 100, p.RiseM[i]+100*float32(math.Tan(5*math.Pi/180))
	})
	for _, dBm := range testenv.Must(radio.Links(t.Context(), drop, onAHill, radio.Options{})).Problem.SignalDBm {
		testenv.Near(t, "signal", dBm, 20-100-3, 1e-3)
	}
}

func TestAWrappedModelIsTracedInFull(t *testing.T) {
	d := drops.First(t, drops.Shipped("city", "users=50", "area.rings=5", "hotspots.count=200", "tier.wifi.count=0")).Result
	exact := d.Deployment.Options()
	exact.FarShare = 0
	want := testenv.Must(radio.Links(t.Context(), &d.Drop, d.Deployment.Propagation, exact))
	got := testenv.Must(radio.Links(t.Context(), &d.Drop, wrapped{d.Deployment.Propagation}, d.Deployment.Options()))
	if !slices.Equal(got.SINRdB, want.SINRdB) || slices.Equal(d.SINRdB, want.SINRdB) {
		t.Error("the wrapped model differs from the exact sum, or the far sum does not")
	}
}

func TestBadDropsAreRefused(t *testing.T) {
	noNumber := eachPath(func(p *channel.Paths, i int) { p.LossDB[i] = float32(math.NaN()) })
	for want, c := range map[string]struct {
		change      func(*scenario.Drop, *radio.Options)
		propagation channel.Propagation
	}{
		"no cells":                        {func(d *scenario.Drop, _ *radio.Options) { d.Cells = nil }, fourthPower},
		"no users":                        {func(d *scenario.Drop, _ *radio.Options) { d.Users = nil }, fourthPower},
		"user 0: (NaN, 0)":                {func(d *scenario.Drop, _ *radio.Options) { d.Users[0].X = math.NaN() }, fourthPower},
		`cell "a": frequency_ghz is 0`:    {func(d *scenario.Drop, _ *radio.Options) { d.Cells[0].FrequencyGHz = 0 }, fourthPower},
		`"yagi" is not an antenna`:        {func(d *scenario.Drop, _ *radio.Options) { d.Cells[0].Antenna = "yagi" }, fourthPower},
		`"5g" is not a rate scheme`:       {func(d *scenario.Drop, _ *radio.Options) { d.Cells[0].Rate = "5g" }, fourthPower},
		"max_links is -1":                 {func(_ *scenario.Drop, o *radio.Options) { o.MaxLinks = -1 }, fourthPower},
		"elements is -2":                  {func(_ *scenario.Drop, o *radio.Options) { o.Tiers = map[string]radio.Tier{"": {Elements: -2}} }, fourthPower},
		"no channel":                      {func(_ *scenario.Drop, o *radio.Options) { o.Tiers = map[string]radio.Tier{"": {Channels: []int{}}} }, fourthPower},
		"cell 0: channel is -3":           {func(d *scenario.Drop, _ *radio.Options) { d.Cells[0].Name, d.Cells[0].Channel = "", -3 }, fourthPower},
		"not a channel plan":              {func(_ *scenario.Drop, o *radio.Options) { o.Tiers = map[string]radio.Tier{"": {ChannelPlan: "cyclic"}} }, fourthPower},
		"from the ground's Origin":        {func(d *scenario.Drop, _ *radio.Options) { d.Cells[0].Y = 9e6 }, fourthPower},
		"set Statistical.Ground":          {func(d *scenario.Drop, _ *radio.Options) { d.Walls = make([]scenario.Wall, 1) }, &channel.Statistical{}},
		"(10, 0) to (20, 0)":              {func(d *scenario.Drop, _ *radio.Options) { *d = *inARow(rat.WiFi, 10, 20) }, noNumber},
		"its loss is NaN":                 {nil, eachPath(func(*channel.Paths, int) {})},
		"(10, 0) to (0, 0)":               {nil, wrapped{&channel.Statistical{}}},
		"no propagation":                  {nil, nil},
		"no path-loss model for its tier": {nil, &channel.Statistical{}},
		"the survey has no signals of it": {nil, testenv.Must(channel.NewSurvey(nil, nil))},
		"no number for the path from (10": {nil, noNumber},
	} {
		drop, options := inARow(rat.OFDMA, 10), radio.Options{}
		if c.change != nil {
			c.change(drop, &options)
		}
		if _, err := radio.Links(t.Context(), drop, c.propagation, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCellsOfOneNameFadeApart(t *testing.T) {
	d := testenv.Must(radio.Links(t.Context(), inARow(rat.OFDMA, -10, 10), fourthPower, radio.Options{Tiers: map[string]radio.Tier{"": {Fading: "rayleigh"}}}))
	if dBm := d.Problem.SignalDBm; dBm[0] == dBm[1] {
		t.Errorf("both have %g dBm", dBm[0])
	}
}

func TestRelinkKeepsTheProblemAndTakesEditedCells(t *testing.T) {
	s := testenv.Must(study.Load("paper", "problem.weights=1,2", "area.keep_sites=true"))
	d := testenv.Must(s.Drop(t.Context(), 0, 0))
	if again := testenv.Must(d.Relink(t.Context(), nil, nil)); !reflect.DeepEqual(again.Problem, d.Problem) {
		t.Errorf("got %v, want %v", again.Problem, d.Problem)
	}
	d.Cells[0].Asleep = true
	if _, err := radio.NewState(t.Context(), d, radio.StateOptions{}); err == nil || testenv.Must(s.Drop(t.Context(), 0, 1)).Cells[0].Asleep {
		t.Error("the edit passed unseen, or reached the study")
	}
	if p := testenv.Must(d.Relink(t.Context(), nil, fourthPower)).Problem; slices.Contains(p.LinkCell, 0) || len(p.LinkCell) != len(d.Users) || p.Objective != rat.Sum {
		t.Errorf("got %v", p)
	}
	d.Deployment.Propagation = fourthPower
	if _, err := d.Deployment.Links(t.Context(), d.Users); err == nil {
		t.Error("a deployment took another kind of propagation")
	}
}

func TestACancelledDeploymentTracesLittle(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	traced := 0
	counting := eachPath(func(p *channel.Paths, i int) { traced, p.LossDB[i] = traced+1, 200 })
	if _, err := radio.Links(ctx, inARow(rat.WiFi, make([]float64, 100)...), counting, radio.Options{}); !errors.Is(err, context.Canceled) || traced > 200 {
		t.Errorf("got %v after %d paths", err, traced)
	}
}

func TestNoPathIsNoLink(t *testing.T) {
	blocked := eachPath(func(p *channel.Paths, i int) { p.LossDB[i] = float32(math.Inf(1)) })
	d := testenv.Must(radio.Links(t.Context(), inARow(rat.OFDMA, 1, 2, 3, 4, 5, 6, 7, 8), blocked, radio.Options{}))
	for _, faintShare := range []float64{0, radio.UsualFaintShare} {
		if p := testenv.Must(radio.NewState(t.Context(), d, radio.StateOptions{FaintShare: faintShare})).Problem(); len(p.LinkCell)+len(d.SINRdB) > 0 {
			t.Errorf("there are links to %v and %v", d.Problem.LinkCell, p.LinkCell)
		}
	}
}
