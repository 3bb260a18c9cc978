package setup

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/scenario"
)

// usersPerListedCell is assumed where a site list comes with no number of users.
const usersPerListedCell = 10

// drawnUsers returns the number of users in a drop that has no list of them.
func (n *Network) drawnUsers() int {
	if count := n.cfg.UserCount(); count > 0 {
		return count
	}
	if n.isEmptyFloor && n.Inputs.shared.cells == 0 {
		return n.usersOnEmptyFloor()
	}
	return usersPerListedCell * max(len(n.Inputs.listedCells()), n.Inputs.shared.cells)
}

// IndoorShare returns the share of the users who are indoors. Unless the config says, an area with rooms is a building.
// With footprints it is only the share that the config asks for, or 0: a user's place decides.
func (n *Network) IndoorShare() float64 {
	if cfg := n.cfg; cfg.Area.RoomWidthM+cfg.Area.RoomDepthM > 0 && !cfg.IsSet("population.indoor_share") && !cfg.Radio.IsBasic() && cfg.Buildings.File == "" {
		return 1
	}
	return n.cfg.Population.IndoorShare
}

// layouts holds that of each value of a tier's key, but for "auto".
var layouts = map[string]scenario.Layout{
	"none": scenario.NoSites, "positions": scenario.AtPositions, "hexagons": scenario.OnHexagons, "grid": scenario.OnGrid,
	"uniform": scenario.Uniform, "poisson": scenario.Poisson, "hotspots": scenario.InHotspots,
}

// layoutOf never returns "auto".
func (n *Network) layoutOf(name string, keys *config.Tier) string {
	switch {
	case n.Inputs.Survey != nil || n.isEmptyFloor || n.Inputs.drawnBy(name) != "":
		return "none"
	case keys.Layout != "auto":
		return keys.Layout
	case len(keys.PositionsM) > 0:
		return "positions"
	case keys.PerKm2 != nil:
		return "poisson"
	case keys.Count == nil && len(n.Inputs.Cells) > 0:
		return "none"
	case keys.Count == nil && keys.Preset == "macro":
		return "hexagons"
	case n.cfg.Hotspots.Count > 0 && keys.Preset != "macro":
		return "hotspots"
	}
	return "uniform"
}

// sizedBy holds, for each layout that takes no count, the keys that say how many sites it has.
var sizedBy = map[string]string{"poisson": "per_km2", "hexagons": "area.rings and area.spacing_m", "positions": "positions_m"}

func (n *Network) prepareGenerator() (err error) {
	cfg, hasSites, hasRandomChannels := n.cfg, len(n.Inputs.Cells) > 0, false
	spec := scenario.Spec{
		Seed: cfg.Seed, Ground: n.Ground, Floors: cfg.Area.Floors, FloorHeightM: cfg.Area.FloorHeightM,
		Cells: n.Inputs.Cells, Provenances: n.Inputs.provenances(), FixedHotspots: n.Inputs.hotspotDraw(),
		Population: scenario.Population{
			Count: n.Inputs.ActiveUsers, Floors: n.walls.userFloors, Listed: n.Inputs.Users, HeightM: cfg.Population.HeightM, IndoorShare: n.IndoorShare(),
			MinStoreys: cfg.Population.MinStoreys, MaxStoreys: cfg.Population.MaxStoreys,
			Patches: n.people.patches, Footprints: n.people.footprints, KeepsIndoorShare: cfg.IsSet("population.indoor_share"),
		},
	}
	for _, device := range n.Devices {
		spec.Population.DeviceShares = append(spec.Population.DeviceShares, device.Share)
	}
	if len(n.Inputs.Users) == 0 {
		spec.Population.Count = n.drawnUsers()
	}
	if n.survey == nil {
		spec.Hotspots = scenario.Hotspots(cfg.Hotspots)
	}
	for _, name := range slices.Sorted(maps.Keys(n.tiers.byName)) {
		t := n.tiers.byName[name]
		if t.Count != nil && sizedBy[t.layout] != "" {
			return cfg.Errorf(t.key("count"), "a %s layout takes no count: use %s, or another layout", t.layout, sizedBy[t.layout])
		}
		spec.Tiers = append(spec.Tiers, t.placement(cfg))
		hasSites, hasRandomChannels = hasSites || t.layout != "none", hasRandomChannels || t.ChannelPlan == "random"
	}
	// WiFi comes first.
	slices.SortStableFunc(spec.Tiers, func(a, b scenario.Tier) int { return cmp.Compare(a.Cell.RAT, b.Cell.RAT) })
	if n.generator, err = scenario.NewGenerator(spec); err != nil {
		return err
	}
	if n.hasFixedCells = n.generator.HasFixedSites() && !hasRandomChannels; !hasSites {
		return n.refuseNoCells()
	}
	return nil
}

func (t *tier) placement(cfg *config.Config) scenario.Tier {
	if t.layout == "none" {
		return scenario.Tier{Cell: t.cell, Indoor: t.facts.Indoor, UserClearanceM: *t.UserClearanceM}
	}
	count := 1
	if t.layout == "hotspots" {
		count = max(cfg.Hotspots.Count, 1) // Without hot spots, that one site is refused.
	}
	return scenario.Tier{
		Cell: t.cell, AzimuthsDeg: azimuths(&t.Tier), Indoor: t.facts.Indoor,
		Layout: layouts[t.layout], Count: valueOr(t.Count, count), Positions: points(t.PositionsM),
		SpacingM: cfg.Area.SpacingM, PerKm2: valueOr(t.PerKm2, 0), SpreadM: valueOr(t.SpreadM, cfg.Hotspots.RadiusM/2),
		SiteClearanceM: *t.SiteClearanceM, UserClearanceM: *t.UserClearanceM,
	}
}
