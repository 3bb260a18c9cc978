package scenario

import (
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
)

// batchUsers keeps a batch in the first-level cache.
const batchUsers = 256

// drawPlain is drawPart for many users on hexagons who differ in their places alone. Nearly all keep
// the first place that they draw, and short loops let the CPU work on several of them at once.
func (s *Spec) drawPlain(h Hexagons, users []User, first int, key random.Key, keepOut []*clearance) error {
	rhombi := make([]rhombus, 3*h.count())
	for number := range rhombi {
		rhombi[number] = h.rhombus(number)
	}
	var refused []int
	var draws random.Sequence
	for batch := range slices.Chunk(users, batchUsers) {
		identify(batch, first, key, float32(s.Population.HeightM))
		placeOnce(batch, rhombi, h.SpacingM)
		first, refused = first+len(batch), refused[:0]
		for _, c := range keepOut {
			refused = c.appendRefused(refused, batch)
		}
		for _, i := range refused {
			draws = random.Key(batch[i].ID).Sequence()
			var noRoom *fault.Setting
			if batch[i].Point, noRoom = s.drawClear(nil, &draws, keepOut...); noRoom != nil {
				return fault.Input(*noRoom)
			}
		}
	}
	return nil
}

func identify(users []User, first int, key random.Key, heightM float32) {
	for i := range users {
		users[i].ID, users[i].HeightM = uint64(key.Sub(uint64(first+i))), heightM
	}
}

// placeOnce puts each user of a batch where [Hexagons.Draw] would with the sequence of its ID.
func placeOnce(batch []User, rhombi []rhombus, spacingM float64) {
	first, second, third := random.StepOf(0), random.StepOf(1), random.StepOf(2)
	for i := range batch {
		id := random.Key(batch[i].ID)
		batch[i].Point = rhombi[pickBelow(first.Uniform(id), len(rhombi))].at(spacingM*second.Uniform(id), spacingM*third.Uniform(id))
	}
}
