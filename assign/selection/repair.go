package selection

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
)

const (
	// descentPasses bounds the rounds of single moves towards C1.
	descentPasses = 20
	// The random search cools several times from hottest to coldest, in units of
	// excess, and takes more steps for it the more links there are.
	coolings, hottest, coldest          = 8, 1, 1e-5
	leastSteps, stepsPerLink, mostSteps = 2000, 10, 200_000
)

// descend moves single users until C1 holds, first those who relieve it most for
// the least distance from x, and reports whether it got there.
func (s *seating) descend(x []float64) bool {
	for range descentPasses {
		if s.excess() == 0 {
			return true
		}
		moves := s.reliefs(x)
		if len(moves) == 0 {
			return false
		}
		for _, move := range moves {
			before := s.excess()
			if before == 0 {
				break
			}
			if from := s.move(move.link); !s.fits(move.link) || s.excess() >= before {
				s.move(from)
			}
		}
		s.refresh()
	}
	return s.excess() == 0
}

// A relief is a move that lowers the excess, at a price in distance for each unit.
type relief struct {
	link  int
	price float64
}

func (s *seating) reliefs(x []float64) []relief {
	var moves []relief
	before := s.excess()
	for l := range s.links {
		from := s.move(l)
		if gain := before - s.excess(); from != l && gain > 1e-12 && s.fits(l) {
			moves = append(moves, relief{l, (max(x[from]-x[l], 0) + grain) / gain})
		}
		s.move(from)
	}
	slices.SortStableFunc(moves, func(a, b relief) int { return cmp.Compare(a.price, b.price) })
	return moves
}

// anneal is the last resort where no single move helps: simulated annealing on
// the excess alone, which stops at the first point within C1 and then returns
// towards x as far as C1 allows.
func (s *seating) anneal(x []float64, attempt int) bool {
	stream := random.Stream(0, attempt, "throughput repair")
	steps := min(leastSteps+stepsPerLink*len(s.links), mostSteps)
	for range coolings {
		s.refresh()
		for step := range steps {
			s.tryRandomMove(stream, hottest*math.Pow(coldest/hottest, float64(step)/float64(steps)))
			if s.excess() > 0 {
				continue
			}
			if s.refresh(); s.excess() == 0 {
				s.approach(x)
				return true
			}
		}
	}
	return false
}

// tryRandomMove moves one user and, half the time, another into the seat that it left.
func (s *seating) tryRandomMove(stream *random.Rand, temperature float64) {
	before := s.excess()
	first := stream.Intn(len(s.links))
	firstFrom := s.move(first)
	second := s.FindLink(stream.Intn(s.NumUsers()), s.LinkCell[firstFrom])
	if second == noLink || stream.Intn(2) == 0 {
		second = first
	}
	secondFrom := s.move(second)
	if !s.fits(first) || !s.fits(second) || s.excess()-before > temperature*stream.ExpFloat64() {
		s.move(secondFrom)
		s.move(firstFrom)
	}
}

func (s *seating) approach(x []float64) {
	for i, l := range s.links {
		if x[i] <= x[s.chosen[l.user]] {
			continue
		}
		if from := s.move(i); !s.fits(i) || s.excess() > 0 {
			s.move(from)
		}
	}
}
