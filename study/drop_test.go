package study

import (
	"context"
	"reflect"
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
