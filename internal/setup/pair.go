package setup

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

// A Pair is two networks on one ground, whose draws have the same users, and the same paths
// from the sites that they share. No rule here asks which of the two comes first.
type Pair struct {
	Networks [2]*Network
	// Shared holds a sentence for each thing that was done to give both the same users.
	Shared []string
	// FavoursMoreSites is set where the sites differ, and users are drawn around them all.
	FavoursMoreSites bool

	// number is that of the drop whose cells stand in every draw.
	number int
	cells  [2]*deployed
	// host is the network whose ground and users the other one takes, or nil.
	host *Network
}

// sharedGround is what one network of a pair has from the other. The zero value is nothing.
type sharedGround struct {
	// sites are the other's listed ones, cells is their number of cells, and the radii are their surroundings'.
	sites                  []scenario.Point
	cells                  int
	minRadiusM, maxRadiusM float64
	// Unless nil, origin takes the place of the network's own, and host gives its region too.
	origin *scenario.Point
	host   *Network
}

func (n *Network) shareGround() error {
	shared := &n.Inputs.shared
	if shared.origin != nil {
		n.Ground.Origin = *shared.origin
	}
	if host := shared.host; host != nil {
		g, own := &host.Ground, &n.Ground
		own.Region, own.Origin, own.Shifts, own.Rooms.Bounds, n.isAroundSites = g.Region, g.Origin, g.Shifts, g.Rooms.Bounds, false
	}
	return nil
}

// PreparePair is [Prepare] for two configs, with the sites of their drop of some number.
// It refuses those that cannot have the same users, and calls them A and B.
func PreparePair(ctx context.Context, cfgs [2]*config.Config, number, workers int) (*Pair, error) {
	data, err := imports.LoadBoth(cfgs)
	if err != nil {
		return nil, err
	}
	// These have what their files gave, and no more.
	var read [2]*Network
	for side, cfg := range cfgs {
		read[side] = &Network{cfg: cfg}
		if read[side].Inputs, err = inputsOf(cfg, data[side]); err != nil {
			return nil, err
		}
	}
	if err := checkFiles(read); err != nil {
		return nil, err
	}
	p := &Pair{number: number}
	if lists := [2]bool{len(read[0].Inputs.Cells) > 0, len(read[1].Inputs.Cells) > 0}; lists[0] == lists[1] {
		err = p.prepareAsEquals(read)
	} else {
		err = p.prepareWithHost(read, slices.Index(lists[:], false))
	}
	if err == nil {
		err = p.checkUsers(cfgs)
	}
	if err != nil {
		return nil, err
	}
	p.Networks[0].Workers, p.Networks[1].Workers = workers, workers
	return p, p.deploy(ctx)
}

// prepareAsEquals lets all that follows from the listed sites follow from those of both.
func (p *Pair) prepareAsEquals(read [2]*Network) (err error) {
	var inputs [2]Inputs
	for side := range inputs {
		other := read[1-side]
		shared := sharedGround{sites: other.listedSites(), cells: len(other.Inputs.listedCells())}
		shared.minRadiusM, shared.maxRadiusM = other.surroundingRadii()
		inputs[side] = read[side].Inputs
		inputs[side].shared = shared
	}
	prepare := func() (err error) {
		for side := 0; side < len(inputs) && err == nil; side++ {
			p.Networks[side], err = PrepareWith(read[side].cfg, inputs[side])
		}
		return err
	}
	if err := prepare(); err != nil {
		return err
	}
	if a, b := p.Networks[0].Ground.Origin, p.Networks[1].Ground.Origin; a != b {
		origin := &scenario.Point{X: math.Round((a.X + b.X) / 2), Y: math.Round((a.Y + b.Y) / 2)}
		inputs[0].shared.origin, inputs[1].shared.origin = origin, origin
		if err := prepare(); err != nil {
			return err
		}
	}
	n := p.Networks[0]
	if len(n.Inputs.Users) > 0 {
		return nil
	}
	if n.cfg.UserCount() == 0 && inputs[0].shared.cells != inputs[1].shared.cells {
		p.Shared = append(p.Shared, fmt.Sprintf("Both have %s users, %d for each cell of the larger network.", words.Count(n.drawnUsers()), usersPerListedCell))
	}
	isNear := func(a, b scenario.Point) bool { return a.Distance(b) <= sameSpotM }
	if p.FavoursMoreSites = n.isAroundSites && !slices.EqualFunc(inputs[0].shared.sites, inputs[1].shared.sites, isNear); p.FavoursMoreSites {
		p.Shared = append(p.Shared, "Users are drawn around the sites of both networks.")
	}
	return nil
}

// prepareWithHost stands a site list on the ground of a config that lays out its own sites.
func (p *Pair) prepareWithHost(read [2]*Network, host int) (err error) {
	if p.host, err = PrepareWith(read[host].cfg, read[host].Inputs); err != nil {
		return err
	}
	guest := read[1-host]
	if err := checkNear(p.host.extent(), guest.knownSites()); err != nil {
		return err
	}
	guest.Inputs.shared.host, p.Networks[host] = p.host, p.host
	if len(guest.Inputs.Users) == 0 {
		p.Shared = append(p.Shared, fmt.Sprintf("The site list stands in the area of %s, and has its users.", p.host.cfg.Name()))
	}
	p.Networks[1-host], err = PrepareWith(guest.cfg, guest.Inputs)
	return err
}

// deploy puts both networks' cells on their channels, as their own drops would.
func (p *Pair) deploy(ctx context.Context) (err error) {
	var cells [2][]scenario.Cell
	isDrawn := false
	for side, n := range p.Networks {
		if err := n.CheckSize(); err != nil {
			return err
		}
		if cells[side], err = n.generator.Cells(n.drawsOf(p.number).Sites); err != nil {
			return n.placed(err)
		}
		isDrawn = isDrawn || !n.generator.HasFixedSites()
	}
	if isDrawn {
		p.Shared = append(p.Shared, fmt.Sprintf("Sites and hot spots that are drawn at random stay where drop %d has them.", p.number))
	}
	if n := p.Networks[0]; n.cfg.Area.KeepShadowing && len(n.Inputs.Users) == 0 {
		p.Shared = append(p.Shared, "All draws have one shadowing, as area.keep_shadowing asks, so the intervals hold for that one.")
	}
	unified := cells
	if p.Networks[0].survey == nil {
		unified = [2][]scenario.Cell{onSharedSpots(cells[0], cells[1]), onSharedSpots(cells[1], cells[0])}
	}
	for side, n := range p.Networks {
		draws := n.drawsOf(p.number)
		if draws.Sites == 0 || n.hasFixedCells {
			draws = Draws{}
		}
		if draws == (Draws{}) && reflect.DeepEqual(unified[side], cells[side]) {
			p.cells[side], err = n.first()
		} else {
			p.cells[side], err = n.deploy(ctx, unified[side], draws)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Draw returns draw i of both networks. Draw 0 is their drop, and the others have the users and paths of the drops after it.
func (p *Pair) Draw(ctx context.Context, i int) (a, b *Drop, err error) {
	var draws [2]Draws
	var placed [2]*scenario.Drop
	for side, n := range p.Networks {
		draws[side] = n.drawsOf(p.number + i)
		if draws[side].Sites = n.drawsOf(p.number).Sites; len(n.Inputs.Users) > 0 && i > 0 {
			draws[side].Channel = p.number + i // As in a plan, since little else of a list can be drawn anew.
		}
		if p.host != nil && n != p.host {
			continue
		}
		generator := *n.generator
		generator.Workers = n.Workers
		if placed[side], err = generator.Drop(scenario.Draws{Sites: draws[side].Sites, Users: draws[side].Users}); err != nil {
			return nil, nil, n.placed(err)
		}
	}
	if p.host == nil {
		p.reconcile(placed[0].Users, placed[1].Users)
	}
	var drops [2]*Drop
	for side, n := range p.Networks {
		cells := *p.cells[side]
		cells.Propagation, cells.FadingSeed = n.propagation(cells.tiers, draws[side]), n.fadingSeed(draws[side])
		if drops[side], err = n.link(ctx, &cells, cmp.Or(placed[side], placed[1-side]), draws[side]); err != nil {
			return nil, nil, err
		}
	}
	return drops[0], drops[1], nil
}

// ListedCost returns the sum of the site list's cost column, and the number of sites that have one.
func (in *Inputs) ListedCost() (cost float64, sites int) {
	isCounted, names := map[*float64]bool{}, map[string]bool{}
	for _, t := range in.transmitters {
		// The carriers of one row share its cost.
		if t.Cost != nil && !isCounted[t.Cost] {
			cost, isCounted[t.Cost], names[t.Site] = cost+*t.Cost, true, true
		}
	}
	return cost, len(names)
}
