package network

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/rat"
)

// usersPerListedCell is assumed where a site list comes with no number of users.
const usersPerListedCell = 10

// drawnUsers returns the number of users in a drop that has no list of them.
func (n *Network) drawnUsers() int {
	if count := n.cfg.UserCount(); count > 0 {
		return count
	}
	return usersPerListedCell * len(n.Inputs.Cells)
}

// prepareFloors lets drawn users follow a list's indoor cells upstairs.
func (n *Network) prepareFloors() error {
	floors, hasUpstairs := make([]int, len(n.Inputs.Cells)), false
	for i := range n.Inputs.Cells {
		cell := &n.Inputs.Cells[i]
		t, err := n.tier(cell.Tier)
		if err != nil {
			return err
		}
		if t.isIndoor && cell.Floor != 0 {
			floors[i], hasUpstairs = cell.Floor, true
		}
	}
	if hasUpstairs && n.cfg.Area.Floors == 1 {
		n.listedFloors = floors
	}
	return nil
}

func (n *Network) drawFloor(traits *stream) int {
	if n.listedFloors != nil {
		return n.listedFloors[traits.below(len(n.listedFloors))]
	}
	return traits.below(n.cfg.Area.Floors)
}

func (n *Network) placeUsers(s *sites, drop int) (users []User, rows []int, err error) {
	if len(n.Inputs.Users) == 0 {
		users, err = n.drawUsers(s, drop)
		return users, nil, err
	}
	if pick := n.Inputs.PickUsers; pick != nil {
		rows = pick(n.key(drop, "rows").Stream())
	} else {
		rows = make([]int, len(n.Inputs.Users))
		for i := range rows {
			rows[i] = i
		}
	}
	users, err = n.usersInRows(rows, drop)
	return users, rows, err
}

// usersInPart is the fewest users that are worth a goroutine.
const usersInPart = 10_000

func (n *Network) drawUsers(s *sites, drop int) ([]User, error) {
	users, key := make([]User, n.drawnUsers()), n.key(drop, "users")
	parts := min(n.workers(), len(users)/usersInPart)
	if parts <= 1 {
		return users, n.drawPart(users, 0, key, s)
	}
	errs := make([]error, parts)
	var done sync.WaitGroup
	for part := range parts {
		first, end := part*len(users)/parts, (part+1)*len(users)/parts
		done.Go(func() { errs[part] = n.drawPart(users[first:end], first, key, s) })
	}
	done.Wait()
	return users, cmp.Or(errs...)
}

// drawPart draws some of a drop's users, from a number on.
func (n *Network) drawPart(users []User, first int, key random.Key, s *sites) error {
	hasTraits := len(s.hotspots) > 0 || n.cfg.Area.Floors > 1 || n.listedFloors != nil || n.cfg.Population.IndoorShare > 0
	var place, traits stream
	for i := range users {
		user := &users[i]
		user.id, user.HeightM = key.Sub(uint64(first+i)), float32(n.cfg.Population.HeightM)
		region, isHotspot := n.Region, false
		if hasTraits {
			// Each trait has its own draw, so that changing one share leaves the others' alone.
			traits = stream{key: user.id.Sub(0)}
			spot, gathers := traits.below(len(s.hotspots)), traits.Float64() < n.cfg.Hotspots.UserShare
			if isHotspot = gathers && len(s.hotspots) > 0; isHotspot {
				region = &s.hotspots[spot]
			}
			floor := n.drawFloor(&traits)
			n.house(user, &ListedUser{Floor: nonZero(&floor)}, &traits)
		}
		place = stream{key: user.id}
		var err error
		if user.Point, err = n.drawClear(region, isHotspot, &place, s.keepOut...); err != nil {
			return err
		}
	}
	return nil
}

func nonZero(value *int) *int {
	if *value == 0 {
		return nil
	}
	return value
}

func (n *Network) usersInRows(rows []int, drop int) ([]User, error) {
	users, key := make([]User, len(rows)), n.key(drop, "users")
	for i, row := range rows {
		if row < 0 || row >= len(n.Inputs.Users) {
			return nil, fmt.Errorf("there is no row %d among the %d listed users", row, len(n.Inputs.Users))
		}
		users[i] = n.listedUser(&n.Inputs.Users[row], key)
	}
	return users, nil
}

func (n *Network) listedUser(row *ListedUser, key random.Key) User {
	user := User{Point: row.Point, id: positionKey(row.Point)}
	n.house(&user, row, &stream{key: key.Sub(uint64(user.id))})
	return user
}

// house decides whether a user is indoors and how high, where its row does not say.
func (n *Network) house(user *User, row *ListedUser, traits *stream) {
	population := &n.cfg.Population
	floor := valueOr(row.Floor, 0)
	user.Indoors = valueOr(row.Indoors, traits.Float64() < population.IndoorShare || floor != 0 || n.cfg.Area.Floors > 1)
	user.Floor = int16(min(max(floor, math.MinInt16), math.MaxInt16))
	if user.Indoors && row.Floor == nil && row.HeightM == nil && population.MaxStoreys > 1 && n.cfg.Area.Floors == 1 {
		floor = traits.below(population.MinStoreys + traits.below(population.MaxStoreys-population.MinStoreys+1))
	}
	user.HeightM = float32(aboveGroundM(row.HeightM, population.HeightM, float64(floor)*n.cfg.Area.FloorHeightM))
}

// weighUsers deals out the config's weights in turn: to listed users by their row, so that each keeps its own.
func (n *Network) weighUsers(p *rat.Problem, rows []int) {
	weights := n.cfg.Problem.Weights
	if len(weights) == 0 {
		return
	}
	p.Weights = make([]float64, p.NumUsers())
	for user := range p.Weights {
		turn := user
		if rows != nil {
			turn = rows[user]
		}
		p.Weights[user] = weights[turn%len(weights)]
	}
}

// describeUsers gives a problem the names and weights of the listed rows.
func (n *Network) describeUsers(p *rat.Problem, rows []int) {
	for user, row := range rows {
		listed := &n.Inputs.Users[row]
		if listed.Name != "" && p.UserNames == nil {
			names := make([]string, len(rows))
			for i := range names {
				if names[i] = n.Inputs.Users[rows[i]].Name; names[i] == "" {
					names[i] = p.UserName(i)
				}
			}
			p.UserNames = names
		}
		if listed.Weight != nil {
			for len(p.Weights) < len(rows) {
				p.Weights = append(p.Weights, 1)
			}
			p.Weights[user] = *listed.Weight
		}
	}
}
