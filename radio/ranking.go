package radio

import "github.com/hetsim/hetsim/internal/vec"

// A ranking holds values until there are enough for one pass down the ranks.
type ranking struct {
	entrants *vec.Entrants
	waiting  int
	// values and ids are the ranks that those are bound for.
	values, ids []vec.Block
}

// next returns the block from which rank takes values without a copy.
func (r *ranking) next() *vec.Block { return &r.entrants.Values[r.waiting] }

// rank inserts x, with its id, into the falling values of each user. They are up to date only after finishRanks.
func (w *worker) rank(values, ids []vec.Block, x *vec.Block, id float32) {
	r := &w.ranking
	if r.waiting > 0 && &values[0] != &r.values[0] {
		if x == r.next() { // It is about to be cleared.
			copy(w.spare[0][:w.n], x[:])
			x = &w.spare[0]
		}
		w.finishRanks()
	}
	if x != r.next() {
		copy(r.next()[:w.n], x[:])
	}
	r.values, r.ids, r.entrants.IDs[r.waiting] = values, ids, id
	if r.waiting++; r.waiting == len(r.entrants.Values) {
		w.finishRanks()
	}
}

func (w *worker) finishRanks() {
	r := &w.ranking
	if r.waiting == 0 {
		return
	}
	for ; r.waiting < len(r.entrants.Values); r.waiting++ {
		clear(r.next()[:w.n])
	}
	w.Rank(r.values, r.ids, r.entrants, w.n)
	r.waiting = 0
}
