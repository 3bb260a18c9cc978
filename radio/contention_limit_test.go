package radio

import (
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// deployCrowd scatters access points over a square.
func deployCrowd(t *testing.T, r *random.Rand, count int, widthM, roomM float64, model string, tier Tier) (Deployment, error) {
	m, err := channel.NewModel(model, channel.Parameters{})
	if err != nil {
		t.Fatal(err)
	}
	square := scenario.Rectangle{Max: scenario.Point{X: widthM, Y: widthM}}
	drop := &scenario.Drop{Ground: scenario.Ground{Rooms: scenario.Rooms{Bounds: square, WidthM: roomM}}}
	for i := range count {
		drop.Cells = append(drop.Cells, scenario.Cell{
			Cell: rat.Cell{Name: string(rune('a' + i)), RAT: rat.WiFi}, Point: square.Draw(r), HeightM: 3, PowerDBm: 20, FrequencyGHz: 5, BandwidthMHz: 20, Rate: "802.11ax",
		})
	}
	return Deploy(t.Context(), drop, &channel.Statistical{Models: map[string]*channel.Model{"": m}, Ground: drop.Ground}, Options{Tiers: map[string]Tier{"": tier}})
}

func TestTheSampleRefusesOnlyWhatTheCountWould(t *testing.T) {
	testenv.Slow(t, "builds large networks")
	refusedBeforePicking := 0
	for seed := range 12 {
		r := random.Stream(1, seed, "pairs")
		tier := Tier{Channels: [][]int{{36}, {36, 40}, {36, 40, 44, 48}}[r.Intn(3)], ChannelPlan: []string{"auto", "random", "cycle"}[r.Intn(3)]}
		d, err := deployCrowd(t, r, 200, []float64{10, 60, 400}[r.Intn(3)], []float64{0, 0, 8}[r.Intn(3)], []string{"tgax-enterprise", "umi", "inh-open"}[r.Intn(3)], tier)
		if err != nil {
			t.Fatal(err)
		}
		n, source, pairs := d.net, d.net.source.(*traced), 0.0
		byCarrier := make([][]int32, len(n.carriers))
		for cell, others := range n.contenders {
			pairs += float64(len(others)) / 2
			byCarrier[n.carrierOf[cell]] = append(byCarrier[n.carrierOf[cell]], int32(cell))
		}
		unpicked := *n
		unpicked.cells = slices.Clone(n.cells)
		for i := range unpicked.cells {
			unpicked.cells[i].Channel = 0
		}
		if source.surelyMoreHear(n, byCarrier, 1.03*pairs) || source.surelyCrowded(&unpicked, 1.03*pairs) {
			t.Errorf("seed %d: refused within the limit of %g pairs", seed, pairs)
		}
		if !source.surelyMoreHear(n, byCarrier, 0.9*pairs) {
			t.Errorf("seed %d: %g pairs were not seen to be a tenth too many", seed, pairs)
		}
		if source.surelyCrowded(&unpicked, pairs/2) {
			refusedBeforePicking++
		}
	}
	if refusedBeforePicking < 3 {
		t.Errorf("only %d networks of twice the limit were refused before their channels were picked", refusedBeforePicking)
	}
}

// 6,326 access points have 20,005,975 pairs, and 6,325 have 19,999,650.
func TestOneAccessPointTooManyIsRefused(t *testing.T) {
	_, err := deployCrowd(t, random.Stream(1, 0, "crowd"), 6326, 20, 0, "tgax-enterprise", Tier{Channels: []int{36}})
	if fault.ExitStatus(err) != fault.ExitBadInput || !strings.Contains(err.Error(), "more than 20000000 pairs") {
		t.Errorf("got %v", err)
	}
}
