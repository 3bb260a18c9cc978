package tunereport

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/comparereport"
	"github.com/hetsim/hetsim/report/internal/page"
)

// basis names the networks, the draws and the one load of all the tiles.
func (r Report) basis() string {
	whose := "From today to tuned"
	if r.isEmptyFloor() {
		whose = "As designed"
	} else if !r.hasChanges() {
		whose = "As it is today"
	}
	load := map[plan.Goal]string{
		plan.ForCapacity: ", at " + r.load(), plan.ForThroughput: ", with all users active",
		plan.ForEnergy: ", off peak at " + statedShare(r.Terms.DemandMultiple) + " of the busy hour’s traffic",
	}[r.Terms.Goal]
	return whose + ", on " + r.judgedOn() + load + ":"
}

// tiles leave out the share with a link, which is counted at a load of its own. The covered area needs none.
func (r Report) tiles() []page.Tile {
	if r.isEmptyFloor() && !r.hasChanges() {
		return nil
	}
	tiles, c := []page.Tile{r.goalTile()}, r.Comparison
	switch r.Terms.Goal {
	case plan.ForThroughput:
		tiles = append(tiles, r.speedTile("Median user", c.Median), r.speedTile("All users together", c.Total))
	case plan.ForEnergy:
		tiles = append(tiles, r.shareTile("Users satisfied", r.Today.Satisfied, r.Tuned.Satisfied, ""))
	case plan.ForCapacity:
		if h := c.Headroom; h != nil {
			tiles = append(tiles, page.Tile{Label: "Headroom", Value: words.Times(h.B.Value), Detail: r.was(words.Times(h.A.Value)) + "a multiple of " + r.loadNow()})
		}
	case plan.ForCoverage:
		const mostFloors = 3
		for i := 0; len(r.Terms.Floors) > 1 && len(r.Terms.Floors) <= mostFloors && i < len(r.Terms.Floors); i++ {
			tiles = append(tiles, r.shareTile("Floor "+strconv.Itoa(r.Terms.Floors[i]), r.Today.Covered[i], r.Tuned.Covered[i], "at "+r.level()))
		}
	}
	if r.Terms.Goal != plan.ForCoverage {
		tiles = append(tiles, r.shareTile(r.coveredLabel(), slices.Min(r.Today.Covered), slices.Min(r.Tuned.Covered), "at "+r.level()))
	}
	if r.hasChanges() {
		noun := "change"
		if r.isEmptyFloor() {
			noun = r.siteNoun()
		}
		tiles = append(tiles, page.Tile{Label: "Cost", Value: words.Money(r.Cost), Detail: "for " + words.Counted(len(r.Changes), noun) + map[bool]string{true: "; assumed units"}[r.assumedCosts() != nil]})
	}
	return tiles
}

// was starts a tile's detail with today's figure, where that is not the tile's own.
func (r Report) was(today string) string {
	if !r.hasBefore() {
		return ""
	}
	return "was " + today + "; "
}

func (r Report) goalTile() page.Tile {
	today, tuned := r.Today.Figure.Value, r.Tuned.Figure.Value
	unit, _ := r.scale()
	tile := page.Tile{Label: r.figureLabel(), Value: r.number(tuned), Detail: unit}
	switch {
	case r.TargetMet:
		tile.Detail, tile.Tone = r.was(r.share(today))+"meets "+statedShare(r.Terms.TargetShare), page.Good
	case r.hasTarget():
		tile.Detail, tile.Tone = r.was(r.share(today))+"short of "+statedShare(r.Terms.TargetShare), page.Warning
	case r.hasBefore():
		tile.Value, tile.Detail, tile.Tone = r.gain(r.Tuned.Gain.Value), r.number(today)+" → "+r.amount(tuned), page.Good
	}
	return tile
}

func (r Report) shareTile(label string, today, tuned float64, detail string) page.Tile {
	return page.Tile{Label: label, Value: words.Share(tuned), Detail: strings.TrimSuffix(r.was(words.Share(today))+detail, "; ")}
}

func (r Report) speedTile(label string, c plan.Contrast) page.Tile {
	tuned := words.Number(c.B.Value)
	tile := page.Tile{Label: label, Value: tuned, Detail: "Mbit/s"}
	if r.hasBefore() {
		tile.Detail, tile.Tone = words.Number(c.A.Value)+" → "+tuned+"\u00a0Mbit/s", comparereport.ToneOf(c.Lead)
		if c.A.Value > 0 {
			tile.Value = comparereport.GainText(c.B.Value/c.A.Value - 1)
		}
	}
	return tile
}

// trade says who gains and who loses. Under another goal than throughput it names its own load, which is not the tiles'.
func (r Report) trade() string {
	if !r.hasBefore() {
		return ""
	}
	c, led, cutOff := r.Comparison, map[plan.Side]int{}, 0
	for _, user := range c.Users {
		if led[user.Lead]++; user.A.Mbps > 0 && user.B.Mbps == 0 {
			cutOff++
		}
	}
	whose := "the " + words.Counted(len(c.Users), "user")
	switch {
	case r.Plan.Source.Survey:
		whose = words.Counted(len(c.Users), "surveyed place")
	case !c.UsersListed:
		whose = "the first draw’s " + words.Counted(len(c.Users), "user")
	case len(c.Users) != c.ActiveUsers:
		whose = words.Counted(len(c.Users), "listed user")
	}
	count := func(side plan.Side) string {
		if led[side] == 0 {
			return "none"
		}
		return words.Count(led[side])
	}
	text := fmt.Sprintf("Of %s, the changes speed up %s by %s or more, and slow down %s as much", whose, count(plan.SideB), statedShare(plan.UserMargin), count(plan.SideA))
	if cutOff > 0 {
		text += ", " + words.Count(cutOff) + " of them to no service"
	}
	if r.Terms.Goal != plan.ForThroughput {
		return fmt.Sprintf("The trade: were all users active at once, they would get %s, as a geometric mean. %s.", moreOrLess(c.Throughput.Gain.Value, "throughput"), text)
	}
	if c.Total.Lead == plan.SideA || c.Median.Lead == plan.SideA {
		return text + ". The geometric mean weighs slow users most, so it can rise while the total or the median falls."
	}
	return text + "."
}
