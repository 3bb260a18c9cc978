package validation

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv/reference"
	"github.com/hetsim/hetsim/scenario"
)

func TestPathLossOfTR38901(t *testing.T) {
	const text = "[tier.site]\npositions_m = [[0, 0]]\npower_dbm = 0\nshadowing_db = 0"
	rows, worstDB := reference.Rows(t, "pathloss-38901.csv", "fc_ghz", "d2d_m", "h_bs_m", "h_ut_m", "los", "loss_db"), 0.0
	for _, row := range rows {
		users := make([]scenario.Place, 1)
		users[0].X = row.Values[1]
		d := drop(t, prepare(t, text, setup.Inputs{Users: users},
			"tier.site.model="+strings.ToLower(row.Scenario), fmt.Sprint("tier.site.frequency_ghz=", row.Values[0]),
			fmt.Sprint("tier.site.height_m=", row.Values[2]), fmt.Sprint("population.height_m=", row.Values[3]),
			"tier.site.line_of_sight="+[]string{"never", "always"}[int(row.Values[4])]), 0)
		gapDB := math.Abs(-d.Problem.SignalDBm[0] - row.Values[5])
		if worstDB = max(worstDB, gapDB); !(gapDB <= 0.01) {
			t.Errorf("%v is %g dB off", row, gapDB)
		}
	}
	t.Logf("%d path losses: largest gap %.5f dB", len(rows), worstDB)
}
