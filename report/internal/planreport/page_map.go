package planreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

// These keep a page to a few megabytes, whatever the network's size.
const (
	mostPageUsers     = 100_000
	mostPageNameBytes = 1_200_000
	mostPagePixels    = 160_000
	// mostPageGroundBytes is for all floors and layers, and mostPageCorners for the footprints.
	mostPageGroundBytes = 1_800_000
	mostPageCorners     = 200_000
)

func mapSection(r *plan.Result) page.Section {
	s := page.Section{Name: "Map", Title: "Where the network is strong and weak"}
	if !hasUserPlaces(r) {
		return s
	}
	m := &page.Map{Bounds: mapBounds(r), Walls: r.Network.AllWalls(), CellColors: cellColors(r), Sites: mapSites(r), NoService: noServiceColor}
	m.LatLon, m.UnitM = r.Source.LatLon, r.Source.UnitM
	var buildingsLeftOut int
	m.Footprints, buildingsLeftOut = pageFootprints(r.Buildings, m.Bounds)
	m.Backdrops, m.BackdropName = backdrops(r), backdropName(r)
	users := pageUsers(r)
	m.Users = page.Users{Noun: words.Capital(userNoun(r)), IsSample: len(users) < len(r.Network.Users)}
	for _, user := range users {
		u := &r.Network.Users[user]
		m.Users.Names = append(m.Users.Names, r.Network.Problem.UserName(user))
		m.Users.Places, m.Users.Floors = append(m.Users.Places, u.Point), append(m.Users.Floors, int(u.Floor))
	}
	best := cmp.Or(r.Rule(plan.Resolved), r.Rule(plan.Optimum))
	for _, offered := range []struct {
		role  plan.Role
		label string
	}{{plan.Today, "Today’s rule"}, {plan.WithOffsets, settingsTopic(r)}, {best.Role, ruleLabel(r, best)}} {
		if rule := r.Rule(offered.role); rule != nil {
			m.Users.Rules = append(m.Users.Rules, page.Rule{Label: offered.label, Service: usersService(r, rule, users)})
		}
	}
	for _, kind := range layerKinds(r) {
		m.Layers = append(m.Layers, kind.layer(r))
	}
	if r.Map != nil {
		m.Ground, m.Note = pageGround(r), pageNote(r)
	} else if r.Source.Survey {
		m.Note = surveyNote
	}
	if m.Users.IsSample {
		m.Note += fmt.Sprintf(" An even sample of %s of the %s users is shown; users.geojson has them all.", words.Count(len(users)), words.Count(len(r.Network.Users)))
	}
	if buildingsLeftOut > 0 {
		m.Note += " The smallest " + words.Count(buildingsLeftOut) + " footprints are left out of the drawing, but not of the colours."
	}
	s.Blocks = []page.Block{{Map: m}}
	return s
}

// pageUsers returns all users or, where they are too many, some spread evenly through the list.
func pageUsers(r *plan.Result) []int {
	all, nameBytes := len(r.Network.Users), 1
	for _, name := range r.Network.Problem.UserNames {
		nameBytes += len(name)
	}
	return numeric.Spread(all, max(min(mostPageUsers, int(int64(all)*mostPageNameBytes/int64(nameBytes))), 1))
}

// pageGround thins the maps until they fit.
func pageGround(r *plan.Result) *page.Ground {
	for side := 1; ; side += 2 {
		g, pixels := thinned(r.Map, side)
		if pixels == nil {
			continue
		}
		bytes := 0
		for _, m := range r.Maps() {
			if bytes += g.Add(m.Floor, groundService(r, m, pixels)); bytes > mostPageGroundBytes {
				break
			}
		}
		if bytes <= mostPageGroundBytes {
			return g
		}
	}
}

// thinned keeps the middle pixel of each square of an odd side, so that a square still shows
// what a user at its centre gets. It returns no pixels where they are too many.
func thinned(m *plan.Map, side int) (g *page.Ground, pixels []int) {
	g = &page.Ground{Width: m.Width / side, Height: m.Height / side, WestM: m.WestM, NorthM: m.NorthM, PixelM: m.PixelM * float64(side)}
	if g.Width*g.Height > mostPagePixels {
		return g, nil
	}
	pixels = make([]int, 0, g.Width*g.Height)
	for row := range g.Height {
		for column := range g.Width {
			pixels = append(pixels, (row*side+side/2)*m.Width+column*side+side/2)
		}
	}
	return g, pixels
}

func groundService(r *plan.Result, m *plan.Map, pixels []int) page.Service {
	service, isShown := page.Service{}, converted(pixels, func(pixel int) bool { return inArea(m, pixel) })
	for _, v := range viewsOf(r, m) {
		values := make([]float64, len(pixels))
		for i, pixel := range pixels {
			if isShown[i] {
				values[i] = v.at(pixel)
			} else if v.quantity == page.Cell {
				values[i] = page.Outside
			}
		}
		service[v.quantity.InBand(bandOf(v.signal).Name)] = values
	}
	return service
}

// pageFootprints returns the rings of the buildings on the map, or of as many of the largest as fit, and how many it leaves out.
func pageFootprints(buildings []scenario.Building, bounds scenario.Rectangle) (rings [][]scenario.Point, leftOut int) {
	type sized struct {
		rings  [][]scenario.Point
		areaM2 float64
	}
	var shown []sized
	for _, building := range buildings {
		if own := scenario.Enclose(slices.Concat(building.Rings...)...); own.Min.X <= bounds.Max.X && own.Max.X >= bounds.Min.X && own.Min.Y <= bounds.Max.Y && own.Max.Y >= bounds.Min.Y {
			shown = append(shown, sized{building.Rings, own.AreaM2()})
		}
	}
	slices.SortStableFunc(shown, func(a, b sized) int { return cmp.Compare(b.areaM2, a.areaM2) })
	room := mostPageCorners
	for _, building := range shown {
		corners := 0
		for _, ring := range building.rings {
			corners += len(ring)
		}
		if corners > room {
			leftOut++
		} else {
			rings, room = append(rings, building.rings...), room-corners
		}
	}
	return rings, leftOut
}
