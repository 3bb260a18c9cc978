package scenario

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
)

// listedFloors lets drawn users follow a list's indoor cells upstairs.
func (s *Spec) listedFloors() []int {
	if len(s.Population.Floors) > 0 {
		return s.Population.Floors
	}
	var floors []int
	hasUpstairs := false
	for i := range s.Cells {
		if s.provenanceOf(i) != ListedCell {
			continue
		}
		floor, cell := 0, &s.Cells[i]
		if cell.Floor != 0 && slices.ContainsFunc(s.Tiers, func(t Tier) bool { return t.Indoor && t.Cell.Tier == cell.Tier }) {
			floor, hasUpstairs = cell.Floor, true
		}
		floors = append(floors, floor)
	}
	if !hasUpstairs || s.Floors > 1 {
		return nil
	}
	return floors
}

// FollowsListedFloors reports whether drawn users are on the floors of the spec's
// cells, as they are where some of those stand upstairs and the spec has one floor.
func (g *Generator) FollowsListedFloors() bool {
	return g.listedFloors != nil && len(g.spec.Population.Floors) == 0
}

func (g *Generator) drawFloor(traits *random.Sequence) int {
	if g.listedFloors != nil {
		return g.listedFloors[traits.Below(len(g.listedFloors))]
	}
	return traits.Below(g.spec.Floors)
}

// usersInPart is the fewest users that are worth a goroutine.
const usersInPart = 10_000

func (g *Generator) drawUsers(s *sites, drop int) ([]User, error) {
	users, key := make([]User, g.spec.Population.Count), g.spec.key(drop, "users")
	parts := min(cmp.Or(g.Workers, runtime.GOMAXPROCS(0)), len(users)/usersInPart)
	if parts <= 1 {
		return users, g.drawPart(users, 0, key, s)
	}
	errs := make([]error, parts)
	var done sync.WaitGroup
	for part := range parts {
		first, end := part*len(users)/parts, (part+1)*len(users)/parts
		done.Go(func() { errs[part] = g.drawPart(users[first:end], first, key, s) })
	}
	done.Wait()
	return users, cmp.Or(errs...)
}

// drawPart draws some of a drop's users, from a number on.
func (g *Generator) drawPart(users []User, first int, key random.Key, s *sites) error {
	spec := g.spec
	hasTraits := len(s.hotspots) > 0 || spec.Floors > 1 || g.listedFloors != nil || spec.Population.IndoorShare > 0 || spec.Population.Footprints != nil
	if h, ok := spec.Ground.Region.(Hexagons); ok && !hasTraits && spec.crowd == nil && len(spec.Population.DeviceShares) <= 1 && len(users) > 10*h.count() {
		return spec.drawPlain(h, users, first, key, s.keepOut)
	}
	var place, traits random.Sequence
	for i := range users {
		user, id := &users[i], key.Sub(uint64(first+i))
		user.ID, user.HeightM = uint64(id), float32(spec.Population.HeightM)
		var spot *Disc
		from := side{crowd: spec.crowd}
		if hasTraits {
			// Each trait has its own draw, so that changing one share leaves the others' alone.
			traits = id.Sub(0).Sequence()
			index, gathers := traits.Below(len(s.hotspots)), traits.Float64() < spec.Hotspots.UserShare
			if gathers && len(s.hotspots) > 0 {
				spot, from.crowd = &s.hotspots[index], s.crowds[index]
			}
		}
		if from.crowd != nil {
			from.indoors = id.Sub(indoorsKey).Uniform() < spec.Population.IndoorShare
		}
		if len(spec.Population.DeviceShares) > 1 {
			user.Device = spec.Population.drawDevice(id)
		}
		place = id.Sequence()
		var noRoom *fault.Setting
		if user.Point, noRoom = spec.drawClearFrom(from, spot, &place, s.keepOut...); noRoom != nil {
			return fault.Input(*noRoom)
		}
		if hasTraits {
			g.houseDrawn(user, &traits)
		}
	}
	return nil
}

// houseDrawn lets the spec's floors, or its cells', come before the storeys of a footprint.
func (g *Generator) houseDrawn(user *User, traits *random.Sequence) {
	var stated Place
	floor, footprints := g.drawFloor(traits), g.spec.Population.Footprints
	hasFloors := g.listedFloors != nil || g.spec.Floors > 1
	if (footprints == nil && floor != 0) || (hasFloors && footprints.At(user.Point) != nil) {
		stated.Floor = &floor
	}
	g.spec.house(user, &stated, traits)
}

// pickRows keeps, for a larger count, the rows of a smaller one.
func (g *Generator) pickRows(drop int) []int {
	count, listed := g.spec.Population.Count, len(g.spec.Population.Listed)
	if count > 0 && count < listed {
		return g.spec.key(drop, "rows").Stream().Perm(listed)[:count]
	}
	rows := make([]int, listed)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// UsersInRows returns the users that some rows of the population's list give in a drop.
func (g *Generator) UsersInRows(rows []int, drop int) ([]User, error) {
	listed, users, key := g.spec.Population.Listed, make([]User, len(rows)), g.spec.key(drop, "users")
	for i, row := range rows {
		if row < 0 || row >= len(listed) {
			return nil, fmt.Errorf("there is no row %d among the %d listed users", row, len(listed))
		}
		users[i] = g.spec.listedUser(&listed[row], g.identities[row], key)
	}
	return users, nil
}

// UserAt returns a probe at a position in a drop. It has no name, so the position keys its draws.
// Whether it is indoors, and on which storey, follows the footprints or is drawn.
func (g *Generator) UserAt(at Point, drop int) User {
	return g.spec.listedUser(&Place{Point: at}, random.PositionKey(at.X, at.Y), g.spec.key(drop, "users"))
}

func (s *Spec) listedUser(row *Place, identity, drop random.Key) User {
	key := drop.Sub(uint64(identity))
	user, traits := User{Point: row.Point, ID: cmp.Or(row.ID, uint64(identity))}, key.Sequence()
	if s.house(&user, row, &traits); row.Device != nil {
		user.Device = *row.Device
	} else if len(s.Population.DeviceShares) > 1 {
		user.Device = s.Population.drawDevice(key)
	}
	return user
}

var deviceKey, indoorsKey = uint64(random.NameKey("device")), uint64(random.NameKey("indoors"))

func (p *Population) drawDevice(user random.Key) (device uint8) {
	var total float64
	for _, share := range p.DeviceShares {
		total += share
	}
	left := user.Sub(deviceKey).Uniform() * total
	for class, share := range p.DeviceShares {
		if share > 0 && left >= 0 {
			device, left = uint8(class), left-share
		}
	}
	return device
}

// house decides whether a user is indoors and how high, where its row does not say.
func (s *Spec) house(user *User, row *Place, traits *random.Sequence) {
	population, floor := &s.Population, 0
	if row.Floor != nil {
		floor = *row.Floor
	}
	building, indoors := population.Footprints.At(user.Point), traits.Float64() < population.IndoorShare || s.Floors > 1
	if population.Footprints != nil {
		indoors = building != nil
	}
	if user.Indoors = indoors || floor != 0; row.Indoors != nil {
		user.Indoors = *row.Indoors
	}
	isOpen := user.Indoors && row.Floor == nil && row.HeightM == nil
	if isOpen && building != nil {
		floor = traits.Below(max(building.Storeys, 1))
	}
	user.Floor = int16(min(max(floor, math.MinInt16), math.MaxInt16))
	if isOpen && building == nil && population.MaxStoreys > 1 && s.Floors == 1 {
		floor = traits.Below(max(population.MinStoreys+traits.Below(population.MaxStoreys-population.MinStoreys+1), 1))
	}
	user.HeightM = float32(AboveGroundM(row.HeightM, population.HeightM, float64(floor)*s.FloorHeightM))
}

// AboveGroundM returns the height of a cell or user on a floor that lies at floorM.
// A listed height is taken from that floor, unless it can only be from the ground.
// Without one, the usual height is.
func AboveGroundM(listedM *float64, usualM, floorM float64) float64 {
	switch {
	case listedM == nil:
		return floorM + usualM
	case floorM > 0 && *listedM >= floorM:
		return *listedM
	}
	return floorM + *listedM
}
