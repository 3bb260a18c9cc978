package radio

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/spare"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/scenario"
)

// An evaluation is what all workers on one drop share.
type evaluation struct {
	*network
	propagation channel.Propagation
	// isBuiltIn spares the check of each path.
	isBuiltIn bool
	// isSteady leaves out the fading that a delivery averages over.
	isSteady  bool
	fadingKey random.Key
	// travelledM is as in [Deployment].
	travelledM []float64
	allUsers   []scenario.User
	workers    int
	failure    atomic.Pointer[error]
}

func newEvaluation(d Deployment, users []scenario.User) *evaluation {
	e := &evaluation{network: d.net, propagation: d.Propagation, fadingKey: random.Key(d.FadingSeed), travelledM: d.TravelledM, allUsers: users, workers: workersOf(d.Workers)}
	_, e.isBuiltIn = d.Propagation.(*channel.Statistical)
	return e
}

func (e *evaluation) userID(user int32) uint64 { return cmp.Or(e.allUsers[user].ID, uint64(user)+1) }

// fail keeps the first error that a worker meets.
func (e *evaluation) fail(err error) { e.failure.CompareAndSwap(nil, &err) }

// takeFailure returns and clears that error.
func (e *evaluation) takeFailure() error {
	if err := e.failure.Swap(nil); err != nil {
		return *err
	}
	return nil
}

// A job is one block of users, all in one tile if it has one.
type job struct {
	users []int32
	tile  *tile
}

func appendJobs(jobs []job, users []int32, t *tile) []job {
	for ; len(users) > 0; users = users[min(len(users), vec.BlockSize):] {
		jobs = append(jobs, job{users[:min(len(users), vec.BlockSize)], t})
	}
	return jobs
}

func numbersBelow(end int) []int32 {
	numbers := make([]int32, end)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// A worker takes one block of users at a time from positions to links. Its
// memory is reused from block to block and from drop to drop.
type worker struct {
	receiver
	blockSums
	// strongestMW and strongestCell hold, slot by slot, each group's strongest cells.
	strongestMW, strongestCell []vec.Block
	// rankedGroup is the one that the queue is bound for, or -1.
	rankedGroup int32
	fetcher     vec.Fetcher
	far         farWork
	collecting  collectWork
	readings    surveyWork
	tracking    trackWork
	serving     servingWork
	// totalAt holds, by carrier, one more than the index of a user's total. It is all 0 between uses.
	totalAt []int
}

var idleWorkers = sync.Pool{New: func() any {
	w := new(worker)
	for _, r := range []*receiver{&w.receiver, &w.far.few} {
		r.receiverLanes, r.queue.entrants = new(receiverLanes), new(vec.Entrants)
	}
	return w
}}

func newWorker(e *evaluation) *worker {
	w, kernels := idleWorkers.Get().(*worker), vec.Fastest()
	w.evaluation, w.Kernels, w.far.few.evaluation, w.far.few.Kernels = e, kernels, e, kernels
	return w
}

func (w *worker) release() {
	w.releaseTracer()
	w.far.few.releaseTracer()
	w.evaluation, w.far.few.evaluation, w.far.sorted = nil, nil, nil
	idleWorkers.Put(w)
}

// newWorkers returns as many workers as some jobs are worth.
func (e *evaluation) newWorkers(jobs []job) (workers []*worker, release func()) {
	workers = make([]*worker, min(e.workers, (len(jobs)+3)/4))
	for i := range workers {
		workers[i] = newWorker(e)
	}
	return workers, func() {
		for _, w := range workers {
			w.release()
		}
	}
}

// runJobs has the workers do some jobs, by their numbers.
func runJobs(workers []*worker, jobs int, do func(w *worker, job int)) {
	var next atomic.Int64
	var done sync.WaitGroup
	for _, w := range workers {
		done.Go(func() {
			for i := int(next.Add(1)) - 1; i < jobs; i = int(next.Add(1)) - 1 {
				do(w, i)
			}
		})
	}
	done.Wait()
}

// jobsInRound is how many jobs each worker does, on average, between two merges.
const jobsInRound = 32

// link returns the links of all users. It works in rounds, so that no more than
// one round's links are ever held twice.
func (e *evaluation) link(ctx context.Context) (*linkList, error) {
	order, jobs := e.tiles.jobs(e.allUsers)
	workers, release := e.newWorkers(jobs)
	defer release()
	old := spare.Take(ctx)
	all := &linkList{first: old.First, cell: old.Cell, mbps: old.Mbps, signalDBm: old.SignalDBm, sinrDB: old.SINRdB}
	all.reset()
	all.reserve(len(order), min(len(order), vec.BlockSize)*min(e.slots, 16))
	var parts []linkList
	for size := len(workers); len(jobs) > 0; size = jobsInRound * len(workers) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		round := jobs[:min(size, len(jobs))]
		jobs = jobs[len(round):]
		if len(workers) == 1 {
			for _, j := range round {
				e.source.link(workers[0], j, all)
			}
		} else {
			parts = e.linkRound(workers, round, parts, all)
		}
		if err := e.takeFailure(); err != nil {
			return nil, err
		}
		e.reserveExpected(all)
	}
	if e.tiles != nil {
		all.reorder(order)
	}
	return all, nil
}

// linkRound appends the links of some jobs, and returns the parts for reuse.
func (e *evaluation) linkRound(workers []*worker, jobs []job, parts []linkList, all *linkList) []linkList {
	grown := append(parts, make([]linkList, max(len(jobs)-len(parts), 0))...)
	runJobs(workers, len(jobs), func(w *worker, i int) {
		grown[i].reset()
		e.source.link(w, jobs[i], &grown[i])
	})
	for i := range jobs {
		all.appendAll(&grown[i])
	}
	return grown
}

// reserveExpected makes room for the links that the users so far lead one to expect.
func (e *evaluation) reserveExpected(all *linkList) {
	users, done := len(e.allUsers), len(all.first)-1
	if expected := len(all.cell) * users / done; expected > cap(all.cell) {
		all.reserve(users, min(expected+expected/8, users*e.slots, limits.Links))
	}
}
