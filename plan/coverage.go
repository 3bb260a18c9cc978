package plan

import (
	"slices"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/rat"
)

var (
	// −67 dBm is the usual aim for voice over WiFi, and −82 the least that it decodes.
	signalLevelsDBm = []float64{-60, -67, -75, -82, -90, -100}
	rsrpLevelsDBm   = []float64{-80, -90, -100, -110, -120}
)

func coverage(d *setup.Drop) Coverage {
	p := d.Problem
	c := Coverage{Users: p.NumUsers(), Covered: coveredUsers(p), Levels: levelsAt(signalLevelsDBm)}
	if d.Has(rat.OFDMA) {
		c.RSRP = levelsAt(rsrpLevelsDBm)
	}
	if d.Has(rat.WiFi) {
		c.WiFi = levelsAt(signalLevelsDBm)
	}
	for user := range c.Users {
		if first, end := p.Links(user); first < end {
			countAt(c.Levels, slices.Max(p.SignalDBm[first:end]))
			countAt(c.RSRP, d.StrongestDBm(user, rat.OFDMA))
			countAt(c.WiFi, d.StrongestDBm(user, rat.WiFi))
		}
	}
	for _, levels := range [][]CoverageLevel{c.Levels, c.RSRP, c.WiFi} {
		for i := range levels {
			levels[i].Share /= float64(c.Users)
		}
	}
	return c
}

func coveredUsers(p *rat.Problem) (covered int) {
	for user := range p.NumUsers() {
		if first, end := p.Links(user); first < end {
			covered++
		}
	}
	return covered
}

func levelsAt(signalsDBm []float64) (levels []CoverageLevel) {
	for _, signalDBm := range signalsDBm {
		levels = append(levels, CoverageLevel{SignalDBm: signalDBm})
	}
	return levels
}

func countAt(levels []CoverageLevel, signalDBm float64) {
	for i := range levels {
		if signalDBm >= levels[i].SignalDBm {
			levels[i].Share++
		}
	}
}
