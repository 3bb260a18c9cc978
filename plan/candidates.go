package plan

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// placeCandidates reads or lays out the candidate sites. It returns them with the
// terms of the choice, and nothing chosen, or nil where the config has none.
func placeCandidates(cfg *config.Config, net *setup.Network, d *setup.Drop, notice func(string)) (*Sites, error) {
	switch keys := cfg.Candidates; {
	case !keys.Given():
		return nil, nil
	case keys.Budget == nil && keys.TargetMbps == nil:
		return nil, cfg.Errorf(candidatesKey(cfg), "say how to choose among the candidates: set candidates.budget (--budget), candidates.target_mbps (--target), or both")
	}
	return layCandidates(cfg, net, d, notice)
}

func candidatesKey(cfg *config.Config) string {
	if cfg.Candidates.File != "" {
		return "candidates.file"
	}
	return "candidates.grid"
}

// layCandidates lays the usual grid where the config has no candidates.
func layCandidates(cfg *config.Config, net *setup.Network, d *setup.Drop, notice func(string)) (*Sites, error) {
	keys, key := cfg.Candidates, candidatesKey(cfg)
	listed, err := listCandidates(cfg, net, d, key, notice)
	if err != nil {
		return nil, err
	}
	s := &Sites{
		Budget: *cmp.Or(keys.Budget, new(math.Inf(1))), TargetMbps: *cmp.Or(keys.TargetMbps, new(math.NaN())),
		TargetShare: keys.TargetShare, ActiveShare: cfg.Demand.ActiveShare, HeldOutGain: Estimate(stats.Unknown()),
	}
	tiers, usual := tierNames(cfg, d.Cells), usualTier(cfg, net, d)
	for _, c := range listed {
		name := cmp.Or(c.Tier, tierByTechnology(cfg, c), usual)
		tier := slices.IndexFunc(tiers, func(tier string) bool { return strings.EqualFold(tier, name) })
		if tier < 0 {
			if c.Tier == "" {
				key = "candidates.tier"
			}
			return nil, cfg.Errorf(key, "candidate %q: there is no tier %q%s: use one of %s", c.Name, name, suggest.Hint(name, tiers), strings.Join(tiers, ", "))
		}
		s.Candidates = append(s.Candidates, Candidate{
			Name: c.Name, Tier: tiers[tier], XM: c.X, YM: c.Y, Cost: *cmp.Or(c.Cost, &keys.Cost),
			Cells: candidateCells(cfg, net, c, tiers[tier], d.Cells),
		})
	}
	return s, nil
}

// listCandidates names a key in its errors.
func listCandidates(cfg *config.Config, net *setup.Network, d *setup.Drop, key string, notice func(string)) (listed []setup.Candidate, err error) {
	keys := cfg.Candidates
	switch {
	case net.Inputs.Survey != nil:
		return nil, cfg.Errorf(key, "a survey has no signals from sites that are not built: plan from a site list to choose new ones")
	case keys.File == "":
		listed = slices.DeleteFunc(gridOf(cfg, net, d), net.HasBuiltAt)
	default:
		var notes []string
		if listed, notes, err = setup.ReadCandidates(cfg, net, keys.File); err != nil {
			return nil, err
		}
		for _, note := range notes {
			notice(note)
		}
		listed = withoutBuilt(listed, net, notice)
	}
	if len(listed) > limits.Candidates {
		return nil, cfg.Errorf(key, "%d candidates are past the limit of %d", len(listed), limits.Candidates)
	}
	if len(listed)+len(d.Cells) == 0 {
		return nil, cfg.Errorf(key, "the grid has no place clear of the walls: give the candidates in a file")
	}
	if keys.File != "" && len(listed) > 0 && !cfg.IsSet("candidates.cost") {
		err = checkCosts(cfg, listed, notice)
	}
	return listed, err
}

func gridOf(cfg *config.Config, net *setup.Network, d *setup.Drop) []setup.Candidate {
	count, isIndoor := cfg.Candidates.Grid, *cfg.Tier(usualTier(cfg, net, d)).Indoor
	if count == 0 && isIndoor {
		if candidates := indoorCandidates(net, d); candidates != nil {
			return candidates
		}
		count = mostIndoorCandidates
	}
	candidates := gridCandidates(d, userBounds(d), cmp.Or(count, usualOutdoorCandidates), isIndoor)
	if isIndoor && len(d.Cells) == 0 {
		return numbered(offTheWalls(candidates, &d.Ground), nil)
	}
	return candidates
}

// withoutBuilt lets a list of candidates be used again, once tune has put some of them in the site list.
func withoutBuilt(listed []setup.Candidate, net *setup.Network, notice func(string)) []setup.Candidate {
	before := len(listed)
	if listed = slices.DeleteFunc(listed, net.HasBuilt); len(listed) < before {
		notice(fmt.Sprintf("The site list already has %s of the candidates.", words.Count(before-len(listed))))
	}
	return listed
}

// checkCosts refuses a gap among real costs, where the default would make a site all but free.
func checkCosts(cfg *config.Config, listed []setup.Candidate, notice func(string)) error {
	free := slices.DeleteFunc(slices.Clone(listed), func(c setup.Candidate) bool { return c.Cost != nil })
	if len(free) == len(listed) {
		notice("The candidates have no costs, so each costs 1.")
	} else if len(free) > 0 {
		return cfg.Errorf("candidates.file", "candidate %q has no cost, but others have: fill it in, or set candidates.cost", free[0].Name)
	}
	return nil
}

// tierByTechnology returns the tier of a row that is of WiFi or indoors, and else "".
func tierByTechnology(cfg *config.Config, c setup.Candidate) string {
	if c.Tier == "" {
		if own := c.Cells(cfg, "")[0]; own.RAT == rat.WiFi && (setup.Candidate{}).Cells(cfg, "")[0].RAT != rat.WiFi || c.IsIndoor(cfg) {
			return own.Tier
		}
	}
	return ""
}

// tierNames lists the config's tiers, then those that need no keys.
func tierNames(cfg *config.Config, built []scenario.Cell) []string {
	tiers := slices.Sorted(maps.Keys(cfg.Tiers))
	add := func(tier string) {
		if !slices.Contains(tiers, tier) {
			tiers = append(tiers, tier)
		}
	}
	for i := range built {
		add(built[i].Tier)
	}
	for _, preset := range []string{"macro", "pico", "indoor", "wifi"} {
		add(preset)
	}
	return tiers
}

// usualTier is that of a candidate that names none. A building's usual grid is of indoor cells, whatever stands outside.
func usualTier(cfg *config.Config, net *setup.Network, d *setup.Drop) string {
	switch {
	case cfg.Candidates.Tier != "":
		return cfg.Candidates.Tier
	case len(d.Cells) == 0 || !cfg.Candidates.Given() && net.IsBuilding() && !*cfg.Tier(smallestTier(d.Cells)).Indoor:
		return net.TierForEmptyFloor()
	}
	return smallestTier(d.Cells)
}

// smallestTier is that of the built OFDMA cell of least power, or else of WiFi's.
func smallestTier(built []scenario.Cell) string {
	return slices.MinFunc(built, func(a, b scenario.Cell) int {
		return cmp.Or(cmp.Compare(b.RAT, a.RAT), cmp.Compare(a.PowerDBm, b.PowerDBm))
	}).Tier
}
