package study

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/journal"
	"github.com/hetsim/hetsim/internal/stats"
)

// A rowIndex records which rows of an outline are finished, and where in the journal
// they lie. It holds 8 bytes a row, and reads the rows themselves when asked.
type rowIndex struct {
	outline *outline
	reader  *journal.Reader
	// points is in the outline's order; byID lists the points that have each id.
	points []pointRows
	byID   map[id][]int
	// chunks holds what the rows have recorded, by attempt.
	chunks map[uint64][]chunk
}

type pointRows struct {
	// positions has an entry for each method in each drop so far.
	positions []journal.Position
	// drops is the number of drops to run. With [precision] it grows until the
	// confidence intervals are narrow enough.
	drops int
	// final says that drops will not grow again. Until then, samples holds each
	// method's values of the precision's metric on drops 0 to sampled−1.
	final   bool
	samples []stats.Sample
	sampled int
}

func newRowIndex(o *outline, dir string) *rowIndex {
	ix := &rowIndex{outline: o, reader: journal.NewReader(journalDir(dir)), points: make([]pointRows, len(o.Points)), byID: map[id][]int{}, chunks: map[uint64][]chunk{}}
	for i, point := range o.Points {
		ix.byID[point.ID] = append(ix.byID[point.ID], i)
		ix.points[i] = pointRows{drops: point.Drops, final: true}
		if o.Precision != nil {
			ix.points[i] = pointRows{drops: min(point.Drops, o.Precision.MinDrops), samples: make([]stats.Sample, len(o.MethodIDs))}
		}
	}
	return ix
}

// fork returns an index that reads rows without disturbing this one.
func (ix *rowIndex) fork() *rowIndex {
	return &rowIndex{outline: ix.outline, reader: ix.reader.Fork(), points: ix.points, chunks: ix.chunks}
}

// refresh takes in what has been appended to the journal since the last time.
func (ix *rowIndex) refresh(ctx context.Context) error {
	err := ix.reader.Scan(ctx, func(at journal.Position, data []byte) error {
		ix.add(data, at)
		return nil
	})
	for point := 0; err == nil && point < len(ix.points); point++ {
		err = ix.checkPrecision(point)
	}
	return err
}

// add notes a record's position, and reports whether it is a row that was missing, or a chunk of one.
func (ix *rowIndex) add(data []byte, at journal.Position) (isNew bool) {
	key, ok := readKey(data)
	method := slices.Index(ix.outline.MethodIDs, key.method)
	if !ok || method < 0 {
		return false
	}
	methods := len(ix.outline.MethodIDs)
	for _, index := range ix.byID[key.point] {
		if key.drop >= ix.outline.Points[index].Drops {
			continue
		}
		point, wanted := &ix.points[index], ix.outline.wanted(index, key.drop, method)
		if isChunk(data) {
			if wanted == 0 || ix.position(index, key.drop, method) != 0 {
				continue
			}
			ix.addChunk(data, at)
			return true
		}
		if !ix.isWhole(readAttachment(data), wanted) {
			continue
		}
		if short := (key.drop+1)*methods - len(point.positions); short > 0 {
			point.positions = append(point.positions, make([]journal.Position, short)...)
		}
		if slot := &point.positions[key.drop*methods+method]; *slot == 0 {
			*slot, isNew = at, true
		}
	}
	return isNew
}

func (ix *rowIndex) position(point, drop, method int) journal.Position {
	if slot := drop*len(ix.outline.MethodIDs) + method; slot < len(ix.points[point].positions) {
		return ix.points[point].positions[slot]
	}
	return 0
}

// missing returns the number of a drop's rows that are not finished.
func (ix *rowIndex) missing(point, drop int) int {
	count := 0
	for method := range ix.outline.MethodIDs {
		if ix.position(point, drop, method) == 0 {
			count++
		}
	}
	return count
}

// A tally counts the rows that a study needs, and those of them not yet computed.
type tally struct{ wanted, missing int }

func (t tally) done() int { return t.wanted - t.missing }

// tallies returns a tally for each of some shards.
func (ix *rowIndex) tallies(shards int) []tally {
	tallies, sharding := make([]tally, shards), ix.outline.sharding(shards)
	for point := range ix.points {
		for drop := range ix.points[point].drops {
			t := &tallies[sharding.shardOf(point, drop)]
			t.wanted += len(ix.outline.MethodIDs)
			t.missing += ix.missing(point, drop)
		}
	}
	return tallies
}

// unfinishedShards lists the shards that lack rows.
func (ix *rowIndex) unfinishedShards(shards int) []int {
	var unfinished []int
	for shard, t := range ix.tallies(shards) {
		if t.missing > 0 {
			unfinished = append(unfinished, shard)
		}
	}
	return unfinished
}

// readDrop fills a record for each method, and scores them against the drop's
// bound. One that is not finished gets the empty status.
func (ix *rowIndex) readDrop(point, drop int, records []record) error {
	for method := range records {
		r := &records[method]
		r.Row = Row{Point: point, Drop: drop, Method: ix.outline.Manifest.Methods[method], Objective: math.NaN(), Bound: math.NaN()}
		if at := ix.position(point, drop, method); at != 0 {
			data, err := ix.reader.Record(at)
			if err != nil {
				return err
			}
			if err := r.read(data); err != nil {
				return err
			}
		}
	}
	shareBound(records, ix.outline.Points[point].Alpha)
	return nil
}

// drops returns each drop's records, which the next drop overwrites.
func (ix *rowIndex) drops(point int) iter.Seq2[[]record, error] {
	return func(yield func([]record, error) bool) {
		records := make([]record, len(ix.outline.MethodIDs))
		for drop := range ix.points[point].drops {
			if !yield(records, ix.readDrop(point, drop, records)) {
				return
			}
		}
	}
}

// checkPrecision looks at a point's confidence intervals after a fixed series of drop
// counts, and stops at the first at which they are narrow enough. Rows beyond it are
// ignored, so where a study stops depends on its config alone.
func (ix *rowIndex) checkPrecision(index int) error {
	point := &ix.points[index]
	if point.final {
		return nil
	}
	most, metric := ix.outline.Points[index].Drops, Metric(ix.outline.Precision.Metric)
	records := make([]record, len(point.samples))
	for !point.final && ix.missing(index, point.sampled) == 0 {
		if err := ix.readDrop(index, point.sampled, records); err != nil {
			return err
		}
		for method := range records {
			point.samples[method].Add(records[method].Value(metric))
		}
		if point.sampled++; point.sampled == point.drops {
			if point.final = point.drops == most || ix.isNarrow(index); !point.final {
				point.drops = min(point.drops+(point.drops+3)/4, most)
			}
		}
	}
	return nil
}

// isNarrow reports whether every method's interval meets the precision. It ignores
// a method that has given no value at all.
func (ix *rowIndex) isNarrow(point int) bool {
	asked := ix.outline.Precision
	return !slices.ContainsFunc(ix.points[point].samples, func(sample stats.Sample) bool {
		mean := sample.Mean()
		narrow := mean.High-mean.Value <= max(asked.HalfWidth, asked.RelativeHalfWidth*math.Abs(mean.Value))
		return sample.Count() > 0 && !narrow
	})
}
