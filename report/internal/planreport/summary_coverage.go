package planreport

import (
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

func sayCoverage(r *plan.Result) (p paragraph) {
	c := r.Coverage
	covered := words.Share(float64(c.Covered) / float64(c.Users))
	switch {
	case r.Illustrative:
		p.add("%s of %s surveyed places (%s) have a usable link.", words.Count(c.Covered), words.Count(c.Users), covered)
	case c.Covered == 0:
		p.add("No user has a usable link. Check that the users lie near the sites, and the cells' power.")
		return p
	case c.Covered < c.Users:
		p.add("%s of users have a usable link.", covered)
		p.add("That leaves out %s of %s while every cell interferes at its configured load.", words.Count(c.Users-c.Covered), words.Count(c.Users))
	case c.RSRP != nil:
		p.add("Every user has a usable link.")
	}
	if c.RSRP != nil {
		p.add("RSRP is %s.", sayLevels(c.RSRP[1:]))
	}
	if c.WiFi != nil && r.Illustrative {
		good, fair, what := c.WiFi[1], c.WiFi[2], ""
		if c.RSRP != nil {
			what = "WiFi at "
		}
		p.add("%s hear %s%s dBm or better, and %s hear %s dBm or better.",
			words.Share(good.Share), what, words.Fixed(good.SignalDBm, 0), words.Share(fair.Share), words.Fixed(fair.SignalDBm, 0))
	}
	if r.Illustrative {
		p.add("The loads and throughputs below are illustrative: they count every place as an active user.")
	}
	return p
}

// sayLevels stops at the first level that everyone has.
func sayLevels(levels []plan.CoverageLevel) string {
	var parts []string
	for unit := " dBm or better"; len(levels) > 0; levels, unit = levels[1:], "" {
		if parts = append(parts, words.Fixed(levels[0].SignalDBm, 0)+unit+" for "+words.Share(levels[0].Share)); levels[0].Share == 1 {
			break
		}
	}
	return words.Sentence(parts, len(parts))
}
