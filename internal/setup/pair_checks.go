package setup

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

func unpaired(format string, args ...any) error {
	return fault.Inputf("A and B cannot have the same users, since %s", fmt.Sprintf(format, args...))
}

// onlyOne returns the names of the side that has something and of the one that lacks it, or "" where they agree.
func onlyOne(nets [2]*Network, has func(*Inputs) bool) (with, without string) {
	switch a, b := has(&nets[0].Inputs), has(&nets[1].Inputs); {
	case a == b:
		return "", ""
	case a:
		return "A", "B"
	}
	return "B", "A"
}

// checkFiles refuses two networks whose files are of different places or users.
func checkFiles(read [2]*Network) error {
	a, b := &read[0].Inputs, &read[1].Inputs
	if with, without := onlyOne(read, func(in *Inputs) bool { return in.Survey != nil }); with != "" {
		return unpaired("%s is a survey and %s is not: a survey has signals only at its own points, so fit a model to it with hetsim calibrate", with, without)
	}
	if with, without := onlyOne(read, func(in *Inputs) bool { return in.Projection != nil }); with != "" {
		return unpaired("%s is in degrees and %s in metres: give both in the same coordinates", with, without)
	}
	if with, without := onlyOne(read, func(in *Inputs) bool { return len(in.Users) > 0 }); with != "" {
		return unpaired("%s lists its users and %s draws them: give both one list with --users", with, without)
	}
	switch {
	case a.Grid.Name != "" && b.Grid.Name != "" && a.Grid != b.Grid:
		return unpaired("A is on the grid %s and B on %s: give both in the same coordinates", a.Grid.Name, b.Grid.Name)
	case !reflect.DeepEqual(a.Users, b.Users):
		return unpaired("their files list different ones, %s in A and %s in B: give both one file, as with --users", words.Count(len(a.Users)), words.Count(len(b.Users)))
	case len(a.Users) == 0 && !reflect.DeepEqual(a.Polygon, b.Polygon):
		return unpaired("they are cut to different areas: give both one with --area")
	case len(a.Cells) > 0 && len(b.Cells) > 0:
		sitesA, sitesB := read[0].knownSites(), read[1].knownSites()
		return cmp.Or(checkNear(scenario.Enclose(sitesA...), sitesB), checkNear(scenario.Enclose(sitesB...), sitesA))
	}
	return nil
}

func checkNear(ground scenario.Rectangle, sites []scenario.Point) error {
	const fartherThanAnySiteServesM = 50_000
	if apartM := gapM(ground, sites); apartM > fartherThanAnySiteServesM {
		return unpaired("they lie %s km apart: both need the same place and coordinates, with x and y in the same order", words.About(apartM/1000))
	}
	return nil
}

// These keys say who the users are, and the second lot where drawn ones stand.
var (
	userKeys = []string{
		"seed", "area.keep_shadowing", "area.floors", "area.floor_height_m", "population.height_m", "population.min_storeys", "population.max_storeys",
		"problem.weights", "demand.mbps", "demand.active_share", "demand.target_share",
	}
	hotspotKeys = []string{"hotspots.count", "hotspots.radius_m", "hotspots.user_share"}
	regionKeys  = []string{"area.shape", "area.radius_m", "area.width_m", "area.depth_m", "area.rings", "area.spacing_m"}
)

// checkUsers refuses two networks whose configs describe different users.
func (p *Pair) checkUsers(cfgs [2]*config.Config) error {
	a, b := p.Networks[0], p.Networks[1]
	keys, areDrawn := userKeys, len(a.Inputs.Users) == 0
	if areDrawn {
		keys = slices.Concat(keys, hotspotKeys)
	}
	if areDrawn && !reflect.DeepEqual(a.Ground.Region, b.Ground.Region) {
		keys = slices.Concat(keys, regionKeys)
	}
	var differing differingKeys
	differing.add("users", a.activeUsers(), b.activeUsers())
	for _, key := range keys {
		inA, _ := cfgs[0].Get(key)
		inB, _ := cfgs[1].Get(key)
		differing.add(key, inA, inB)
	}
	if err := differing.err(); err != nil {
		return err
	}
	isSameClass := func(x, y Device) bool {
		return x.Name == y.Name && x.Share == y.Share && reflect.DeepEqual(x.DemandMbps, y.DemandMbps)
	}
	switch {
	case !slices.EqualFunc(a.Devices, b.Devices, isSameClass):
		return unpaired("their [device] tables differ in names, shares or demand: give both the same")
	case !reflect.DeepEqual(a.Buildings(), b.Buildings()):
		return unpaired("they have different buildings: give both the same with --buildings")
	case !reflect.DeepEqual(a.people.patches, b.people.patches):
		return unpaired("they have different populations: give both the same with --population")
	case areDrawn && (a.walls.listed == nil) != (b.walls.listed == nil) && !reflect.DeepEqual(a.Ground.Region, b.Ground.Region):
		return unpaired("only one draws them within its walls: give both one list with --users, or one area with --area")
	}
	// Buildings and walls give this key its default, so they are the cause to name first.
	differing.add("population.indoor_share", a.IndoorShare(), b.IndoorShare())
	return differing.err()
}

func (n *Network) activeUsers() int {
	if len(n.Inputs.Users) > 0 {
		return cmp.Or(n.Inputs.ActiveUsers, len(n.Inputs.Users))
	}
	return n.drawnUsers()
}

// differingKeys gathers the keys in which two configs differ.
type differingKeys struct {
	keys []string
	// first words the first of them.
	first string
}

func (d *differingKeys) add(key string, inA, inB any) {
	if reflect.DeepEqual(inA, inB) {
		return
	}
	if d.keys = append(d.keys, key); len(d.keys) == 1 {
		d.first = fmt.Sprintf("%s is %s in A and %s in B", key, shownValue(inA), shownValue(inB))
	}
}

func shownValue(value any) string {
	if value == nil {
		return "left out"
	}
	return fmt.Sprint(value)
}

func (d *differingKeys) err() error {
	if d.keys == nil {
		return nil
	}
	return unpaired("%s%s: give both the same, as with --set %s=VALUE", d.first, words.Between(", and they also differ in ", words.Sentence(d.keys[1:], 6), ""), d.keys[0])
}
