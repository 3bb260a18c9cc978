package study

import (
	"context"
	"runtime"
	runtimemetrics "runtime/metrics"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/hetsim/hetsim/internal/journal"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/spare"
)

// usersAtOnce limits the users of the drops that are in memory together. Larger
// drops take turns, each on more cores.
const usersAtOnce = 1_000_000

// largeDropUsers is the size from which a drop's memory is worth looking after.
const largeDropUsers = 50_000

// A batch computes, in parallel, the rows of one shard that are not yet in the journal.
type batch struct {
	*job
	index    *rowIndex
	writer   *journal.Writer
	sharding sharding
	// cores is what each drop may use.
	cores int

	// mutex guards what follows, and the job's callbacks.
	mutex sync.Mutex
	// present is the sweep point being computed, and drop its next drop to hand out.
	// The following point is opened meanwhile, so that no worker waits for it.
	present, following lazyPoint
	drop               int
	done, total        int
}

// A lazyPoint is a sweep point with missing rows. Its network is prepared once, by
// the first worker that calls open.
type lazyPoint struct {
	index int
	// open is nil past the last such point.
	open func() (*openPoint, error)
}

// A task is one drop, of which some rows are missing.
type task struct {
	point *openPoint
	drop  int
	// drawn is nil unless it has been drawn already.
	drawn *setup.Drop
}

// lanes returns how many drops run in parallel, and on how many cores each.
func (j *job) lanes(drops int) (lanes, cores int) {
	lanes = max(min(j.Workers, drops, usersAtOnce/max(j.mostUsers, 1)), 1)
	return lanes, (j.Workers + lanes - 1) / lanes
}

func (b *batch) run(ctx context.Context) error {
	var lanes int
	lanes, b.cores = b.lanes(b.countDrops(b.Workers))
	b.following = b.pointFrom(0)
	b.Progress(b.done, b.total)
	group, ctx := errgroup.WithContext(ctx)
	for range lanes {
		group.Go(func() error {
			var w worker
			for ctx.Err() == nil {
				t, err := b.next()
				if err != nil || t.point == nil {
					return err
				}
				users := t.point.users()
				if err := b.work(ctx, &w, t); err != nil {
					return err
				}
				collectLargeDrop(users)
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}

// collectLargeDrop frees a finished drop before the next is drawn. Left to itself,
// the collector often comes too late, and each lane then holds two.
func collectLargeDrop(users int) {
	// Past that much to scan, a collection would cost a fair share of the drop's time.
	const mostScanBytesPerUser = 50
	if users < largeDropUsers {
		return
	}
	scan := []runtimemetrics.Sample{{Name: "/gc/scan/heap:bytes"}}
	if runtimemetrics.Read(scan); scan[0].Value.Uint64() <= uint64(users)*mostScanBytesPerUser {
		runtime.GC()
	}
}

// dropFrom returns a point's first drop, from the given one on, that has missing rows.
func (b *batch) dropFrom(point, drop int) (_ int, found bool) {
	for ; drop < b.index.points[point].drops; drop++ {
		if b.sharding.shardOf(point, drop) == b.Shard.Index && b.index.missing(point, drop) > 0 {
			return drop, true
		}
	}
	return drop, false
}

// pointFrom returns the first point, from the given one on, that has missing rows.
func (b *batch) pointFrom(index int) lazyPoint {
	for ; index < len(b.index.points); index++ {
		if _, found := b.dropFrom(index, 0); found {
			return lazyPoint{index, sync.OnceValues(func() (*openPoint, error) { return b.open(index, b.cores) })}
		}
	}
	return lazyPoint{}
}

// countDrops counts the drops that have missing rows, up to most.
func (b *batch) countDrops(most int) (count int) {
	for point := 0; point < len(b.index.points) && count < most; point++ {
		for drop, found := b.dropFrom(point, 0); found && count < most; drop, found = b.dropFrom(point, drop+1) {
			count++
		}
	}
	return count
}

// next returns the zero task when none is left.
func (b *batch) next() (t task, err error) {
	var ahead lazyPoint
	found := false
	b.mutex.Lock()
	if b.present.open != nil {
		b.drop, found = b.dropFrom(b.present.index, b.drop)
	}
	if !found && b.following.open != nil {
		b.present, b.following = b.following, b.pointFrom(b.following.index+1)
		b.drop, found = b.dropFrom(b.present.index, 0)
		ahead = b.following
	}
	present := b.present
	t.drop = b.drop
	if present.index == 0 && t.drop < len(b.firstDrops) {
		t.drawn = b.firstDrops[t.drop]
		clear(b.firstDrops[:t.drop+1])
	} else {
		b.firstDrops = nil
	}
	b.drop++
	b.mutex.Unlock()

	if !found {
		return task{}, nil
	}
	if ahead.open != nil {
		_, _ = ahead.open() // Its own tasks report an error.
	}
	t.point, err = present.open()
	return t, err
}

func (b *batch) work(ctx context.Context, w *worker, t task) error {
	var entries []*entry
	for method := range b.methods {
		if b.index.position(t.point.index, t.drop, method) == 0 {
			// A write that fails makes all later ones fail, and so that of the row.
			entries = append(entries, b.newEntry(t.point.index, t.drop, method, func(chunk []byte) { _ = b.writer.Append(chunk) }))
		}
	}
	s := &sitting{worker: w, point: t.point, drop: t.drop, cores: b.cores, keep: func(row []byte) error { return b.keep(ctx, row) }}
	var drawErr error
	if s.drawn, drawErr = b.draw(spare.Offer(ctx, &w.spent), t); drawErr == nil {
		err := s.compute(ctx, entries)
		w.spent = spentLinks(s.drawn)
		return err
	}
	if err := t.point.halt(ctx, drawErr); err != nil {
		return err
	}
	for _, e := range entries {
		if err := s.finish(e, failure(drawErr)); err != nil {
			return err
		}
	}
	return nil
}

// spentLinks returns the lists of a finished large drop, where the next can use them:
// the links of a network with far cells end up in lists of their own. Policies hold only copies.
func spentLinks(d *setup.Drop) spare.Links {
	if len(d.Users) < largeDropUsers || d.SINRdB == nil || d.Deployment.EstimatesFarCells() {
		return spare.Links{}
	}
	p := d.Problem
	return spare.Links{First: p.FirstLink, Cell: p.LinkCell, Mbps: p.RateMbps, SignalDBm: p.SignalDBm, SINRdB: d.SINRdB}
}

func (b *batch) keep(ctx context.Context, row []byte) error {
	// A method that was cut short may have answered, but not as it would have.
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := b.writer.Append(row); err != nil {
		return err
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.done++
	b.Progress(b.done, b.total)
	return nil
}

func (b *batch) draw(ctx context.Context, t task) (*setup.Drop, error) {
	if t.drawn != nil {
		return t.drawn, nil
	}
	drop, err := t.point.draw(ctx, t.drop)
	if err != nil {
		return nil, err
	}
	if len(drop.Warnings) > 0 {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.warn(t.point.index, t.drop, drop.Warnings)
	}
	return drop, nil
}
