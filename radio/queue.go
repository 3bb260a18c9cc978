package radio

import "github.com/hetsim/hetsim/internal/vec"

// A queue holds powers until there are enough for one pass over the sums and ranks that they are bound for.
type queue struct {
	entrants *vec.Entrants
	waiting  int
	// values and ids are empty where nothing is ranked.
	top, rest   *vec.Block
	values, ids []vec.Block
}

// next returns the block from which enqueue takes a power without a copy.
func (q *queue) next() *vec.Block { return &q.entrants.Values[q.waiting] }

// enqueue counts x·scale in, and ranks x with its id. Either may wait until flush.
func (w *worker) enqueue(x *vec.Block, scale, id float32) {
	q := &w.queue
	if x != q.next() {
		copy(q.next()[:w.n], x[:])
	}
	// The kernel cannot take a scale of -0, which a config may give.
	q.entrants.Scales[q.waiting], q.entrants.IDs[q.waiting] = max(scale, 0), id
	if q.waiting++; q.waiting == len(q.entrants.Values) {
		w.flush()
	}
}

// flush brings the sums and ranks up to date.
func (w *worker) flush() {
	q := &w.queue
	if q.waiting == 0 {
		return
	}
	for ; q.waiting < len(q.entrants.Values); q.waiting++ {
		clear(q.next()[:w.n])
		q.entrants.Scales[q.waiting] = 0
	}
	if w.Tally(q.top, q.rest, q.entrants, w.n); len(q.values) > 0 {
		w.Rank(q.values, q.ids, q.entrants, w.n)
	}
	q.waiting = 0
}
