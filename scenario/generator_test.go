package scenario

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestBadSpecsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Spec){
		"no region":                  func(s *Spec) { s.Ground.Region = nil },
		"the region is empty":        func(s *Spec) { s.Ground.Region = &Polygon{} },
		"is empty, or":               func(s *Spec) { s.Ground.Region = Hexagons{Rings: 2} },
		"its size is no number":      func(s *Spec) { s.Ground.Region = Disc{RadiusM: math.NaN()} },
		"need a height":              func(s *Spec) { s.Floors = 3 },
		"80 must lie between":        func(s *Spec) { s.Population.IndoorShare = 80 },
		"users: -1":                  func(s *Spec) { s.Population.Count = -1 },
		"cannot be drawn from 1":     func(s *Spec) { s.Population.Listed = make([]Place, 1) },
		"but no layout":              func(s *Spec) { s.Tiers[0].Layout = NoSites },
		"needs a spacing":            func(s *Spec) { s.Tiers[0].Layout = OnHexagons },
		"no hot spots":               func(s *Spec) { s.Tiers[0].Layout = InHotspots },
		"density must be at least 0": func(s *Spec) { s.Tiers[0].Count = -1 },
	} {
		spec := smallSpec()
		change(&spec)
		if _, err := NewGenerator(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func smallSpec() Spec {
	return Spec{Ground: Ground{Region: Disc{RadiusM: 100}}, Tiers: []Tier{{Layout: Uniform, Count: 3}}, Population: Population{Count: 5}}
}

func TestSitesAndUsersAreDrawnApart(t *testing.T) {
	g, err := NewGenerator(smallSpec())
	if err != nil {
		t.Fatal(err)
	}
	var drops []*Drop
	for _, draws := range []Draws{{1, 1}, {1, 2}, {2, 1}} {
		d, err := g.Drop(draws)
		if err != nil {
			t.Fatal(err)
		}
		drops = append(drops, d)
	}
	first, otherUsers, otherSites := drops[0], drops[1], drops[2]
	if !slices.Equal(first.Cells, otherUsers.Cells) || slices.Equal(first.Users, otherUsers.Users) ||
		!slices.Equal(first.Users, otherSites.Users) || slices.Equal(first.Cells, otherSites.Cells) {
		t.Errorf("got %v, %v and %v", first, otherUsers, otherSites)
	}
}

func TestUsersDrawnInBatchesEqualThoseDrawnOneByOne(t *testing.T) {
	spec := smallSpec()
	spec.Ground.Region = Hexagons{Rings: 5, SpacingM: 100}
	spec.Tiers = []Tier{
		{Layout: OnHexagons, SpacingM: 100, UserClearanceM: 30},
		{Layout: OnHexagons, SpacingM: 170, UserClearanceM: 25},
	}
	spec.Tiers[0].Cell.Tier, spec.Tiers[1].Cell.Tier = "macro", "pico"
	var users [2][]User
	for i, count := range []int{900, 1000} { // Batches start at ten users a hexagon.
		spec.Population.Count = count
		g, err := NewGenerator(spec)
		if err != nil {
			t.Fatal(err)
		}
		d, err := g.Drop(Draws{1, 1})
		if err != nil {
			t.Fatal(err)
		}
		users[i] = d.Users
	}
	if !slices.Equal(users[0], users[1][:900]) {
		t.Error("more users moved the earlier ones")
	}
}
