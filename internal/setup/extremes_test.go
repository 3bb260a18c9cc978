package setup_test

import (
	"errors"
	"flag"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/radio"
)

var extremeCases = flag.Int("extremes", 250, "the number of configs with extreme values to try")

// extremeValues holds the ends of each key's range. A key that starts with a dot belongs to a tier.
var extremeValues = map[string]string{
	"area.shape": "disc rectangle", "area.radius_m": "0.01 500000", "area.width_m": "0.01 1000000", "area.depth_m": "0.01 1000000",
	"area.rings": "0 8", "area.spacing_m": "1 100000", "area.wrap_around": "false", "area.floors": "3", "area.floor_height_m": "20",
	"area.room_width_m": "50 1000000", "area.walls_m": "[[0,0,0,0]] [[-1e7,-1e7,1e7,1e7]]",
	"hotspots.count": "0 1", "hotspots.radius_m": "0 100000", "hotspots.user_share": "0 1",
	"population.height_m": "0 1000", "population.gain_dbi": "-50 50", "population.indoor_share": "1", "population.max_storeys": "200",
	"radio.load": "0 1e-40", "radio.noise_dbm_per_hz": "-250 -50", "radio.min_distance_m": "0.001 1000",
	"radio.correlated": "false", "radio.max_links": "1 1000", "radio.far_share": "0 0.5",
	".layout": "grid hexagons uniform none", ".count": "0 250", ".spread_m": "0 100000", ".positions_m": "[[0,0],[0,0]] [[1e7,-1e7]]",
	".height_m": "0 1.5 2000", ".indoor": "true false", ".power_dbm": "-100 90", ".frequency_ghz": "0.01 300", ".bandwidth_mhz": "0.001 160 4000",
	".channels": "1 [1,2]", ".channel_plan": "cycle random", ".noise_figure_db": "0 50", ".rat": "wifi ofdma",
	".antenna": "omni sector 38.901", ".azimuths_deg": "[-360,360]", ".gain_dbi": "-50 60", ".tilt_deg": "-90 90",
	".beamwidth_deg": "1 360", ".vertical_beamwidth_deg": "0 1e-30 360", ".elements": "2 256", ".feeder_loss_db": "100",
	".model": strings.Join(channel.ModelNames(), " "), ".exponent": "1 8", ".loss_at_1m_db": "-50 200", ".building_height_m": "50",
	".wall_loss_db": "100", ".floor_loss_db": "100", ".extra_loss_db": "-100 200", ".line_of_sight": "always never",
	".shadowing_db": "0 30", ".decorrelation_m": "0.1 100000", ".site_correlation": "1",
	".fading": "rayleigh rician rayleigh-amplitude", ".rician_k_db": "-50 50", ".rate": "shannon attenuated-shannon nr-256qam 802.11ac",
	".streams": "8", ".overhead": "0 0.99", ".packets_in_frame": "1 256", ".stations": "1000", ".sense_dbm": "-120 0",
}

func TestExtremeValuesGiveFiniteLinksOrAnInputError(t *testing.T) {
	const text = "users = 20\narea.rings = 1\nhotspots.count = 4\n[tier.macro]\nuser_clearance_m = 0\n[tier.wifi]\n"
	keys, built := slices.Sorted(maps.Keys(extremeValues)), 0
	for i := range testenv.Cases(*extremeCases) {
		draws := random.Stream(1, i, "extremes")
		var overrides []string
		for range 2 + draws.Intn(16) {
			key := keys[draws.Intn(len(keys))]
			values := strings.Fields(extremeValues[key])
			if key[0] == '.' {
				key = []string{"tier.macro", "tier.wifi"}[draws.Intn(2)] + key
			}
			overrides = append(overrides, key+"="+values[draws.Intn(len(values))])
		}
		d, err := dropOfText(t, text, overrides...)
		if err != nil {
			if fault.ExitStatus(err) != fault.ExitBadInput {
				t.Errorf("%v: %v", overrides, err)
			}
			continue
		}
		built++
		isNotFinite := func(x float32) bool { return !(math.Abs(float64(x)) <= math.MaxFloat32) }
		edited := testenv.Must(radio.NewState(t.Context(), d.Result, radio.StateOptions{FaintShare: float64(i%2) * radio.UsualFaintShare})).Problem()
		if err := errors.Join(d.Problem.Validate(), edited.Validate()); err != nil || slices.ContainsFunc(d.SINRdB, isNotFinite) {
			t.Errorf("%v: a link is not finite: %v", overrides, err)
		}
	}
	if built < testenv.Cases(*extremeCases)/3 {
		t.Errorf("only %d configs gave a network", built)
	}
}

func dropOfText(t *testing.T, text string, overrides ...string) (*setup.Drop, error) {
	cfg, err := config.Parse("test.toml", text, overrides...)
	if err != nil {
		return nil, err
	}
	n, err := setup.Prepare(cfg)
	if err != nil {
		return nil, err
	}
	return n.Drop(t.Context(), 0)
}
