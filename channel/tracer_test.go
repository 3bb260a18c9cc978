package channel

import (
	"math"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/scenario"
)

func TestTallUsersShortcutChangesNoPath(t *testing.T) {
	model, err := NewModel("uma", Parameters{})
	if err != nil {
		t.Fatal(err)
	}
	unaided := *model
	unaided.tallLOSLimit = vec.NewTable(func(float64) float64 { return math.Inf(1) })
	r, users := random.Stream(1, 0, "tall"), make([]scenario.User, BlockSize)
	var straight Paths
	for i := range users {
		groundM := 10 + 1500*r.Float32()
		users[i] = scenario.User{Point: scenario.Point{X: float64(groundM)}, ID: r.Uint64(), HeightM: 1.5 + 21*r.Float32(), Indoors: i%2 == 0}
		straight.EastM[i], straight.GroundM[i], straight.DirectM[i] = groundM, groundM, groundM
	}
	tracers := [2]Tracer{}
	for i, m := range []*Model{model, &unaided} {
		tracers[i] = (&Statistical{Models: map[string]*Model{"": m}}).For(users)
	}
	for site := range uint64(200) {
		got, want, from := straight, straight, &Mast{HeightM: 25, FrequencyGHz: 2, SiteID: site}
		tracers[0].Trace(from, &got)
		if tracers[1].Trace(from, &want); got != want || got.LossDB[0] == 0 {
			t.Fatalf("a path from site %d has another state", site)
		}
	}
}
