package paper

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/rat"
)

// A job works on the problem of one drop.
type job struct {
	users, drop int
	run         func(context.Context, *rat.Problem) error
}

// A lab gathers the trials that figures and claims ask for, and runs each once.
// A plan method asks for its trials and returns a function that reads them.
type lab struct {
	*config.Paper
	cfg *config.Config
	// judged are the methods whose claims are tested.
	judged []selection.Method
	jobs   []job
	trials []*trial
	bySpec map[trialSpec]*trial
}

// newLab judges the methods with several starts only where the study has them.
func newLab(cfg *config.Config) *lab {
	l := &lab{Paper: cfg.Paper, cfg: cfg, bySpec: map[trialSpec]*trial{}}
	for _, method := range selection.Methods() {
		if method == method.Base() || slices.Contains(cfg.Methods, string(method)) {
			l.judged = append(l.judged, method)
		}
	}
	return l
}

// ask returns the trial of a trialSpec, which runAll fills in.
func (l *lab) ask(s trialSpec) *trial {
	s.epsilon = cmp.Or(s.epsilon, l.cfg.Solver.Epsilon)
	if l.bySpec[s] == nil {
		l.bySpec[s] = &trial{trialSpec: s}
		l.trials = append(l.trials, l.bySpec[s])
	}
	return l.bySpec[s]
}

// claimDrops returns the drops of the claims. A study of fewer drops wants to be quick, and gets no more here.
func (l *lab) claimDrops() []int { return consecutive(0, min(l.ClaimDrops, l.cfg.Drops)) }

// figureDrops returns those of the λ and convergence figures.
func (l *lab) figureDrops() []int { return consecutive(l.Drop, min(l.FigureDrops, l.cfg.Drops)) }

func consecutive(first, count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = first + i
	}
	return numbers
}

// askOn returns, for each of the drops, the trials of the specs.
func (l *lab) askOn(drops []int, specs ...trialSpec) [][]*trial {
	trials := make([][]*trial, len(drops))
	for i, drop := range drops {
		for _, s := range specs {
			s.drop = drop
			trials[i] = append(trials[i], l.ask(s))
		}
	}
	return trials
}

func (l *lab) askEachDrop(specs ...trialSpec) [][]*trial { return l.askOn(l.claimDrops(), specs...) }

// queueTrials makes a job of each trial, but for those that are the first run of another.
func (l *lab) queueTrials() {
	covered := map[*trial]bool{}
	for _, t := range l.trials {
		if plain := t.trialSpec; plain.method != plain.method.Base() {
			plain.method = plain.method.Base()
			t.plain = l.bySpec[plain]
			covered[t.plain] = true
		}
	}
	for _, t := range l.trials {
		if !covered[t] {
			l.jobs = append(l.jobs, job{t.users, t.drop, t.run})
		}
	}
}

// prepare returns the network of each size that a job needs.
func (l *lab) prepare() (map[int]*setup.Network, error) {
	networks := map[int]*setup.Network{}
	for _, j := range l.jobs {
		if networks[j.users] != nil {
			continue
		}
		sized := *l.cfg
		sized.Users = []int{j.users}
		prepared, err := setup.Prepare(&sized)
		if err != nil {
			return nil, err
		}
		prepared.Workers, networks[j.users] = 1, prepared
	}
	return networks, nil
}

func (l *lab) runAll(ctx context.Context, workers int, progress func(done, total int)) error {
	l.queueTrials()
	networks, err := l.prepare()
	if err != nil {
		return err
	}
	group, running := errgroup.WithContext(ctx)
	var mutex sync.Mutex
	var next atomic.Int64
	done := 0
	for range cmp.Or(workers, runtime.GOMAXPROCS(0)) {
		group.Go(func() error {
			for i := next.Add(1) - 1; i < int64(len(l.jobs)) && running.Err() == nil; i = next.Add(1) - 1 {
				j := l.jobs[i]
				drop, err := networks[j.users].Drop(running, j.drop)
				if err == nil {
					err = j.run(running, drop.Problem)
				}
				if err != nil {
					return fmt.Errorf("the paper's experiments, on drop %d of %d users: %w", j.drop, j.users, err)
				}
				mutex.Lock()
				done++
				progress(done, len(l.jobs))
				mutex.Unlock()
			}
			return nil
		})
	}
	err = group.Wait()
	return cmp.Or(ctx.Err(), err)
}
