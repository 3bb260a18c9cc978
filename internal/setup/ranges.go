package setup

import (
	"fmt"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/scenario"
)

func (t *tier) rangeWarning(things string, allowed channel.Range, unit string, count int) Warning {
	if count == 0 {
		return Warning{}
	}
	return Warning{fmt.Sprintf("%s is outside the %g to %g %s of the %s model (tier %s)", things, allowed.Min, allowed.Max, unit, t.facts.Name, t.name), count}
}

// warnOfCells counts the cells that their models are not stated for, and those that ignore a key.
func (n *Network) warnOfCells(d *deployed) (warnings Warnings) {
	if n.survey != nil {
		return nil
	}
	cells := d.Cells()
	for _, t := range d.used {
		var frequencies, heights int
		for i := range cells {
			if cells[i].Tier != t.name {
				continue
			}
			if !t.facts.FrequencyGHz.Contains(cells[i].FrequencyGHz) {
				frequencies++
			}
			if !t.facts.SiteHeightM.Contains(cells[i].HeightM) {
				heights++
			}
		}
		warnings.Add(
			t.rangeWarning("cells whose frequency", t.facts.FrequencyGHz, "GHz", frequencies),
			t.rangeWarning("cells whose height", t.facts.SiteHeightM, "m", heights))
	}
	for _, t := range d.used {
		warnings.Add(n.idleKeys(t, cells)...)
		warnings.Add(append(t.warnOfPatterns(cells), n.idleWalls(t, cells))...)
	}
	return warnings
}

// warnOfUsers adds the users that their models are not stated for to the warnings of the cells.
func (n *Network) warnOfUsers(d *deployed, drop *radio.Result) Warnings {
	if n.survey != nil {
		return d.warnings
	}
	warnings := slices.Clone(d.warnings)
	for _, t := range d.used {
		allowed := t.facts.UserHeightM
		warnings.Add(
			t.rangeWarning("users whose distance to their strongest cell", t.facts.DistanceM, "m", drop.OutOfRange[t.name]),
			t.rangeWarning("users whose height", allowed, "m", countHeightsOutside(allowed, drop.Users)))
	}
	warnings.Add(n.lackOfBuildings(drop.Users))
	return warnings
}

func countHeightsOutside(allowed channel.Range, users []scenario.User) (count int) {
	if allowed == (channel.Range{}) {
		return 0
	}
	for i := range users {
		if !allowed.Contains(float64(users[i].HeightM)) {
			count++
		}
	}
	return count
}
