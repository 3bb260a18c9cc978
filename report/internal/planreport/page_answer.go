package planreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/report/internal/page"
)

// newBrief returns what a plan leads with. Its tiles and its trade are all of the
// planned drop with every user active, so that any two can be compared.
func newBrief(r *plan.Result) answer.Brief {
	b := answer.Brief{Verdict: verdict(r), Action: action(r), Certainty: certainty(r), Warnings: warnings(r)}
	for _, f := range summary(r) {
		finding := page.NewFinding(f.topic, f.text)
		finding.Scope = f.scope
		b.Findings = append(b.Findings, finding)
	}
	if r.Coverage.Covered > 0 {
		tiles := []page.Tile{servedTile(r), speedTile(r), potentialTile(r), offsetsTile(r), sitesTile(r)}
		b.Basis, b.Tiles, b.Trade = basis(r), slices.DeleteFunc(tiles, func(tile page.Tile) bool { return tile.Value == "" }), trade(r)
	}
	return b
}

func answerSection(r *plan.Result) page.Section {
	b, curly := newBrief(r), strings.NewReplacer("oday's", "oday’s", "year's", "year’s")
	for _, text := range []*string{&b.Verdict, &b.Action, &b.Certainty, &b.Basis} {
		*text = curly.Replace(*text)
	}
	return b.Section()
}

func basis(r *plan.Result) string {
	test, load := "A stress test", ""
	if r.Illustrative {
		test = "Illustrative"
	}
	if !hasDelivered(r) {
		load = ", at the cells' stated load"
	}
	return fmt.Sprintf("%s: drop %d, with every %s downloading at once%s. Gains are over today's rule.", test, r.Drop, userNoun(r), load)
}

func servedShare(d *plan.Delivered) float64 { return 1 - d.Statistics.OutageShare }

func servedTile(r *plan.Result) page.Tile {
	today := shown(r.Rule(plan.Today))
	served := len(slices.DeleteFunc(slices.Clone(today.Mbps), func(mbps float64) bool { return mbps == 0 }))
	tile := page.Tile{
		Label: words.Capital(userNoun(r)) + "s served", Value: words.Share(servedShare(today)), Detail: words.Count(served) + " of " + words.Count(len(today.Mbps)),
	}
	if satisfiesMoreThan(r, served) {
		tile.Detail += "; more at " + loadName(r) + ", where cells interfere less"
	}
	return tile
}

func speedTile(r *plan.Result) page.Tile {
	if r.Illustrative {
		return page.Tile{}
	}
	today := shown(r.Rule(plan.Today)).Statistics
	return page.Tile{Label: "Median speed", Value: words.Number(today.MedianMbps), Detail: "Mbit/s; all users total " + words.Number(today.TotalMbps)}
}

func totalGain(r *plan.Result, after *plan.Delivered) float64 {
	return after.Statistics.TotalMbps/shown(r.Rule(plan.Today)).Statistics.TotalMbps - 1
}

// gainTile names what has gained, and sets the total beside it.
func gainTile(r *plan.Result, label string, after *plan.Delivered) page.Tile {
	detail := "in " + measure(r)
	if total := words.Gain(totalGain(r, after)); measure(r) != "total throughput" {
		detail += words.Between("; total\u00a0", total, "")
	}
	return page.Tile{Label: label, Value: words.Gain(after.Gain), Detail: detail}
}

// bestShown returns the recommended rule, or nil where the offsets do as well: a best must not stand beside a better.
func bestShown(r *plan.Result) *plan.Rule {
	best := r.Rule(r.Recommended)
	if o := r.Offsets; o != nil && o.Recommended && shown(r.Rule(plan.WithOffsets)).Gain >= shown(best).Gain {
		return nil
	}
	return best
}

func potentialTile(r *plan.Result) page.Tile {
	const label = "Best assignment"
	best := bestShown(r)
	switch {
	case best == nil:
		return page.Tile{}
	case slices.Equal(best.Assignment, r.Rule(plan.Today).Assignment):
		return page.Tile{Label: label, Value: "No gain", Detail: "none found beats today's rule"}
	}
	tile := gainTile(r, label, shown(best))
	if rival := betterSimpleRule(r); rival != nil && rival != best {
		tile.Detail += words.Between("; the "+strings.ToLower(ruleLabel(r, rival))+" gives\u00a0", words.Gain(shown(rival).Gain), "")
	}
	return tile
}

func offsetsTile(r *plan.Result) page.Tile {
	switch o, label := r.Offsets, "With "+strings.ToLower(settingsTopic(r)); {
	case o == nil:
		return page.Tile{}
	case !o.Recommended:
		return page.Tile{Label: label, Value: "No change", Detail: "none showed a safe and certain gain"}
	default:
		tile := gainTile(r, label, shown(r.Rule(plan.WithOffsets)))
		if offsetsCostCapacity(r) {
			tile.Detail += "; costs capacity"
		}
		return tile
	}
}

func sitesTile(r *plan.Result) page.Tile {
	s := r.Sites
	switch {
	case s == nil:
		return page.Tile{}
	case s.Built == nil:
		return page.Tile{Label: "New sites", Value: "None", Detail: "of " + words.Counted(len(s.Candidates), "candidate")}
	}
	tile := gainTile(r, "With "+words.Counted(len(s.Chosen.Candidates), "new site"), s.Built)
	if addsCoverage(s) {
		tile.Value, tile.Detail = words.Share(servedShare(s.Built)), "of users served"
	}
	if tile.Detail += "; cost\u00a0" + words.Money(s.Chosen.Cost); !advisesSites(r) {
		tile.Label = words.Counted(len(s.Chosen.Candidates), "site") + ", not advised"
	}
	return tile
}

// trade says who gains and who loses by the change that is advised, or else by the best assignment.
func trade(r *plan.Result) string {
	change, after := "the best assignment", shown(r.Rule(r.Recommended))
	if advisesSites(r) && r.Sites.Built != nil {
		change, after = "the new "+words.Plural(len(r.Sites.Chosen.Candidates), "site"), r.Sites.Built
	} else if advisesOffsets(r) || bestShown(r) == nil {
		change, after = "the "+settingsName(r), shown(r.Rule(plan.WithOffsets))
	}
	// A smaller change than this is none to a user.
	const noticed = 1.01
	today := shown(r.Rule(plan.Today))
	var gain, lose float64
	for user, before := range today.Mbps {
		if mbps := after.Mbps[user]; mbps > noticed*before {
			gain++
		} else if before > noticed*mbps {
			lose++
		}
	}
	if gain+lose == 0 {
		return ""
	}
	users := float64(len(today.Mbps))
	text := fmt.Sprintf("The trade: with %s, %s of %ss gain and %s lose.", change, words.Share(gain/users), userNoun(r), words.Share(lose/users))
	from, to := today.Statistics, after.Statistics
	return text + fmt.Sprintf(" The 5th percentile %s Mbit/s, and the total %s.", movement(from.P5Mbps, to.P5Mbps), movement(from.TotalMbps, to.TotalMbps))
}

func movement(from, to float64) string {
	switch before, after := words.Number(from), words.Number(to); {
	case before == after:
		return "stays at " + before
	case to > from:
		return "rises from " + before + " to " + after
	default:
		return "falls from " + before + " to " + after
	}
}
