package study

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/rat"
)

func TestDropIsWhatAPolicyGets(t *testing.T) {
	s, err := Load("hetnet", "users=[5,9]", "drops=3", "methods=auto", "problem.objective=sum")
	if err != nil {
		t.Fatal(err)
	}
	var lock sync.Mutex
	var seen []*rat.Problem
	spy := Policy{Name: "spy", Assign: func(_ context.Context, p *rat.Problem, _ uint64) (rat.Assignment, error) {
		lock.Lock()
		defer lock.Unlock()
		seen = append(seen, p)
		return baseline.MaxRate(p), nil
	}}
	results, err := s.Run(t.Context(), Options{Policies: []Policy{spy}})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = results.Close() }()
	for i := range 3 * s.NumPoints() {
		d, err := s.Drop(t.Context(), i%2, i/2)
		if err != nil {
			t.Fatal(err)
		}
		found := false
		for _, p := range seen {
			found = found || reflect.DeepEqual(p, d.Problem)
		}
		if !found || len(d.Users) != []int{5, 9}[i%2] {
			t.Errorf("no policy got point %d, drop %d, which has %d users", i%2, i/2, len(d.Users))
		}
	}
	for _, bad := range [][2]int{{2, 0}, {-1, 0}, {0, -1}} {
		if _, err := s.Drop(t.Context(), bad[0], bad[1]); err == nil {
			t.Errorf("point %d, drop %d exists", bad[0], bad[1])
		}
	}
}

type stepKeeper struct{ steps *[]*Step }

func (k stepKeeper) Assign(_ context.Context, step *Step) (rat.Assignment, error) {
	*k.steps = append(*k.steps, step)
	return baseline.MaxRate(step.Problem), nil
}

func (stepKeeper) Close() {}

func TestLargeDropsThatShareTheirMemoryKeepTheirOwnLinks(t *testing.T) {
	s, err := Load("speed", fmt.Sprintf("users=[%d,%d,%d]", largeDropUsers, 3*largeDropUsers/2, 10), "drops=2", "area.rings=0")
	must(t, err)
	var steps []*Step
	keeper := Policy{Name: "keeper", Start: func(context.Context) (Agent, error) { return stepKeeper{&steps}, nil }}
	run(t, s, Options{Workers: 1, Policies: []Policy{keeper}})
	if len(steps) != 6 {
		t.Fatalf("got %d drops, want 6", len(steps))
	}
	for i, step := range steps {
		want, err := s.Drop(t.Context(), i/2, i%2)
		must(t, err)
		if !reflect.DeepEqual(step.Problem, want.Problem) || !slices.Equal(step.SINRdB, want.SINRdB) {
			t.Errorf("point %d, drop %d differs from one in fresh memory", i/2, i%2)
		}
	}
}
