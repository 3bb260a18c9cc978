package baseline

import (
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// seats counts what the user limits C2 and C4 leave free.
type seats struct {
	cellRAT []rat.RAT
	inCell  []int
	inRAT   [rat.NumRATs]int
}

func newSeats(p *rat.Problem) *seats {
	s := &seats{cellRAT: make([]rat.RAT, len(p.Cells)), inCell: make([]int, len(p.Cells))}
	for k, cell := range p.Cells {
		s.cellRAT[k], s.inCell[k] = cell.RAT, cell.MaxUsers.Count(p.NumUsers())
	}
	for r, limit := range p.RATMaxUsers {
		s.inRAT[r] = limit.Count(p.NumUsers())
	}
	return s
}

func (s *seats) isFree(cell int32) bool { return s.inCell[cell] > 0 && s.inRAT[s.cellRAT[cell]] > 0 }

// areEnough reports whether every cell and RAT could seat so many users.
func (s *seats) areEnough(users int) bool {
	return slices.Min(s.inRAT[:]) >= users && !slices.ContainsFunc(s.inCell, func(free int) bool { return free < users })
}

// allowMove reports whether a user that sits in one cell may move to another.
func (s *seats) allowMove(from, to int32) bool {
	return s.inCell[to] > 0 && (s.cellRAT[from] == s.cellRAT[to] || s.inRAT[s.cellRAT[to]] > 0)
}

func (s *seats) take(cell int32) {
	s.inCell[cell]--
	s.inRAT[s.cellRAT[cell]]--
}

func (s *seats) release(cell int32) {
	s.inCell[cell]++
	s.inRAT[s.cellRAT[cell]]++
}

// A roster lists the users of each cell or group, in no order.
type roster struct {
	users [][]int32
	place []int32
}

func newRoster(lists, users int) roster {
	return roster{users: make([][]int32, lists), place: make([]int32, users)}
}

func (r roster) add(list, user int32) {
	r.place[user] = int32(len(r.users[list]))
	r.users[list] = append(r.users[list], user)
}

func (r roster) remove(list, user int32) {
	users := r.users[list]
	last := users[len(users)-1]
	users[r.place[user]], r.place[last] = last, r.place[user]
	r.users[list] = users[:len(users)-1]
}
