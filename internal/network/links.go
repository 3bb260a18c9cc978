package network

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/rat"
)

// An evaluation is what all workers on one drop share.
type evaluation struct {
	*Drop
	*vec.Kernels
	// activity is the share of the time in which each cell sends.
	activity []float32
	// activeWeightTo holds each far index's running sum of weights times activity.
	activeWeightTo map[*farIndex][]float64
	// surveyCells maps a survey's cells to the drop's, or to -1.
	surveyCells                        []int32
	buildingKey, clutterKey, fadingKey random.Key
}

// A job is one block of users, all in one tile if it has one.
type job struct {
	users []int32
	tile  *tile
}

func newEvaluation(d *Drop) *evaluation {
	n, drop := d.network, d.Draws.Channel
	e := &evaluation{
		Drop: d, Kernels: n.Kernels, surveyCells: n.surveyCells(d.deployment),
		buildingKey: n.key(drop, "buildings"), clutterKey: n.key(drop, "clutter"), fadingKey: n.key(drop, "fading"),
	}
	if n.cfg.Area.KeepShadowing { // Fading still changes, for listed users too.
		e.fadingKey = e.fadingKey.Sub(uint64(d.Draws.Users))
	}
	return e
}

// checkSize refuses a number of users that could have too many links.
func (d *Drop) checkSize(users int) error {
	switch slots := d.deployment.slots; {
	case users == 0:
		return errors.New("the drop has no users")
	case users > limits.Users:
		return fault.Inputf("%d users are past the limit of %d", users, limits.Users)
	case d.network.Inputs.Survey == nil && users*slots > limits.Links:
		return d.network.cfg.Errorf("radio.max_links", "%d users with up to %d links each are past the limit of %d links: lower this key, or the users", users, slots, limits.Links)
	}
	return nil
}

// linked returns a copy of the drop with the links of its users and cells.
func (d Drop) linked(ctx context.Context) (*Drop, error) {
	if err := d.checkSize(len(d.Users)); err != nil {
		return nil, err
	}
	if d.fields == nil {
		d.fields = d.network.fieldsOf(d.deployment, d.Draws.Channel)
	}
	e := newEvaluation(&d)
	e.shareTime()
	order, jobs := d.deployment.tiles.jobs(d.Users)
	links, err := e.runJobs(ctx, jobs)
	if err != nil {
		return nil, err
	}
	if d.deployment.tiles != nil {
		links = links.reordered(order)
	}
	p := &rat.Problem{Cells: make([]rat.Cell, len(d.Cells)), FirstLink: links.first, LinkCell: links.cell, RateMbps: links.mbps, SignalDBm: links.signalDBm}
	for i := range d.Cells {
		p.Cells[i] = d.Cells[i].Cell
	}
	d.network.weighUsers(p, d.Rows)
	d.network.describeUsers(p, d.Rows)
	d.network.cfg.Problem.Apply(p)
	d.Problem, d.SINRdB, d.Warnings = p, links.sinrDB, d.warnOfUsers(links)
	return &d, nil
}

// shareTime works out the cells' airtime and activity from their loads.
func (e *evaluation) shareTime() {
	e.Airtime, e.activity = make([]float64, len(e.Cells)), make([]float32, len(e.Cells))
	for i := range e.Cells {
		e.Airtime[i] = e.deployment.airtimeAt(i, func(cell int32) float64 { return e.Cells[cell].Load })
		e.activity[i] = float32(e.Cells[i].Load * e.Airtime[i])
	}
	e.weighFarMasts()
}

func appendJobs(jobs []job, users []int32, t *tile) []job {
	for ; len(users) > 0; users = users[min(len(users), vec.BlockSize):] {
		jobs = append(jobs, job{users[:min(len(users), vec.BlockSize)], t})
	}
	return jobs
}

func numbersBetween(first, end int) []int32 {
	numbers := make([]int32, end-first)
	for i := range numbers {
		numbers[i] = int32(first + i)
	}
	return numbers
}

// jobsInRound is how many jobs each worker does, on average, between two merges.
const jobsInRound = 32

// runJobs returns the links in the order of the jobs. It works in rounds, so
// that no more than one round's links are ever held twice.
func (e *evaluation) runJobs(ctx context.Context, jobs []job) (*linkList, error) {
	workers := make([]*worker, min(e.network.workers(), (len(jobs)+3)/4))
	for i := range workers {
		workers[i] = newWorker(e)
		defer workers[i].release()
	}
	all := &linkList{first: []int32{0}}
	all.reserve(len(e.Users), min(len(e.Users), vec.BlockSize)*min(e.deployment.slots, 16))
	var parts []linkList
	for size := len(workers); len(jobs) > 0; size = jobsInRound * len(workers) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		round := jobs[:min(size, len(jobs))]
		jobs = jobs[len(round):]
		if len(workers) == 1 {
			for _, j := range round {
				workers[0].run(j, all)
			}
		} else {
			parts = append(parts, make([]linkList, max(len(round)-len(parts), 0))...)
			runRound(workers, round, parts)
			for i := range round {
				all.appendAll(&parts[i])
			}
		}
		e.makeRoom(all)
	}
	return all, nil
}

func runRound(workers []*worker, jobs []job, parts []linkList) {
	var next atomic.Int64
	var done sync.WaitGroup
	for _, w := range workers {
		done.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(jobs); i = int(next.Add(1)) - 1 {
				parts[i].reset()
				w.run(jobs[i], &parts[i])
			}
		})
	}
	done.Wait()
}

// makeRoom reserves the links that the users so far lead one to expect.
func (e *evaluation) makeRoom(all *linkList) {
	users, done := len(e.Users), len(all.first)-1
	if expected := len(all.cell) * users / done; expected > cap(all.cell) {
		all.reserve(users, min(expected+expected/8, users*e.deployment.slots, limits.Links))
	}
}
