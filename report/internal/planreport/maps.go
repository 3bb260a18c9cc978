package planreport

import (
	"math"

	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

// mapBounds covers the ground or else the users, and the sites to build.
func mapBounds(r *plan.Result) scenario.Rectangle {
	if m := r.Map; m != nil {
		return scenario.Rectangle{
			Min: scenario.Point{X: m.WestM, Y: m.NorthM - float64(m.Height)*m.PixelM},
			Max: scenario.Point{X: m.WestM + float64(m.Width)*m.PixelM, Y: m.NorthM},
		}
	}
	bounds := scenario.Enclose(r.Network.Users[0].Point)
	for _, user := range r.Network.Users {
		bounds = scenario.Enclose(bounds.Min, bounds.Max, user.Point)
	}
	for cell, users := range r.Rule(plan.Today).Evaluation.CellUsers {
		if users > 0 && hasCellPlaces(r) {
			bounds = scenario.Enclose(bounds.Min, bounds.Max, r.Network.Cells[cell].Point)
		}
	}
	marginM := max(0.05*bounds.Min.Distance(bounds.Max), 1)
	return scenario.Rectangle{
		Min: scenario.Point{X: bounds.Min.X - marginM, Y: bounds.Min.Y - marginM},
		Max: scenario.Point{X: bounds.Max.X + marginM, Y: bounds.Max.Y + marginM},
	}
}

// mapSites returns the cells in their order, and then the sites to build.
func mapSites(r *plan.Result) []page.Site {
	if !hasCellPlaces(r) {
		return nil
	}
	var sites []page.Site
	for k := range r.Network.Cells {
		cell := &r.Network.Cells[k]
		sites = append(sites, page.Site{Site: Symbol(cell), Name: cell.Site, Floor: cell.Floor, Overloaded: isOverloaded(r, k)})
	}
	kind := figure.NewSite
	if !advisesSites(r) {
		kind = figure.UnadvisedSite
	}
	for _, c := range chosenSites(r) {
		sites = append(sites, page.Site{Site: figure.Site{Point: scenario.Point{X: c.XM, Y: c.YM}, Kind: kind}, Name: c.Name, Floor: c.Cells[0].Floor})
	}
	return sites
}

func chosenSites(r *plan.Result) (chosen []plan.Candidate) {
	if r.Sites != nil {
		for _, i := range r.Sites.Chosen.Candidates {
			chosen = append(chosen, r.Sites.Candidates[i])
		}
	}
	return chosen
}

// userLink returns what a user's link to a cell has, or NaN where there is none.
func userLink(r *plan.Result, user int, cell int32) (sinrDB, signalDBm float64) {
	link := r.Network.Problem.FindLink(user, cell)
	if link < 0 {
		return math.NaN(), math.NaN()
	}
	return float64(r.Network.SINRdB[link]), r.Network.Problem.SignalDBm[link]
}

// quotedDBm returns the RSRP, or WiFi's signal, of a user's link to a cell. For a cell
// of the other RAT it is that of the user's strongest link of this one, or NaN.
func quotedDBm(r *plan.Result, user int, cell int32, kind rat.RAT) float64 {
	if link := r.Network.Problem.FindLink(user, cell); link >= 0 && r.Network.Cells[cell].RAT == kind {
		return r.Network.QuotedDBm(link)
	}
	return r.Network.StrongestDBm(user, kind)
}

func usersService(r *plan.Result, rule *plan.Rule, users []int) page.Service {
	service := page.Service{}
	for _, kind := range layerKinds(r) {
		if kind.isChance {
			continue
		}
		values := make([]float64, len(users))
		for i, user := range users {
			switch cell := rule.Assignment[user]; kind.quantity {
			case page.Cell:
				values[i] = float64(cell)
			case page.Mbps:
				values[i] = shown(rule).Mbps[user]
			case page.SINR:
				values[i], _ = userLink(r, user, cell)
			case page.RSRP:
				values[i] = quotedDBm(r, user, cell, rat.OFDMA)
			case page.Signal:
				values[i] = quotedDBm(r, user, cell, rat.WiFi)
			}
		}
		service[kind.quantity] = values
	}
	return service
}

// inArea reports whether a pixel lies where users are drawn. Beyond that, a map
// would show the copies of a network that wraps around, or a lack of service
// that nobody meets. Listed users, and those drawn around listed sites, have no such edge.
func inArea(m *plan.Map, pixel int) bool {
	if m.InTheAir != nil && m.InTheAir[pixel] {
		return false
	}
	xM, yM := m.Centre(pixel%m.Width, pixel/m.Width)
	return m.Edge == nil || m.Edge.Contains(scenario.Point{X: xM, Y: yM})
}

// A view is a layer of one floor and, for a signal or its chance, of one band or all. A survey's has no map.
type view struct {
	layerKind
	*plan.Map
	signal *plan.Signal
}

// viewsOf lists all that a floor's map can show.
func viewsOf(r *plan.Result, m *plan.Map) (views []view) {
	for _, kind := range layerKinds(r) {
		signals := kind.signals(m)
		if signals == nil {
			signals = []*plan.Signal{nil}
		}
		for _, signal := range signals {
			views = append(views, view{kind, m, signal})
		}
	}
	return views
}

func (v view) at(pixel int) float64 {
	switch {
	case v.isSignal:
		return float64(v.signal.DBm[pixel])
	case v.isChance:
		return 100 * float64(v.signal.Chance[pixel])
	case v.quantity == page.Cell:
		return float64(v.Cell[pixel])
	case v.quantity == page.SINR:
		return v.SINRdB[pixel]
	}
	return v.Mbps[pixel]
}

// floorSuffix ends the name of a floor's file.
func floorSuffix(m *plan.Map) string {
	if m == nil {
		return ""
	}
	return FloorSuffix(m.Floor)
}
