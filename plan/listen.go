package plan

import (
	"context"
	"sync"

	"github.com/hetsim/hetsim/internal/network"
	"github.com/hetsim/hetsim/internal/plan/air"
	"github.com/hetsim/hetsim/rat"
)

// faint is the share of a link's noise and interference below which a cell of a
// large network is not tracked by itself.
const faint = 0.01

// plannedSignals gives what the users of the planned drop hear under today's
// rule. Capacity and failures share it, and the first to ask works it out.
type plannedSignals struct {
	drop *network.Drop
	get  func() (*air.Air, error)
}

func listenOnce(ctx context.Context, kit toolkit, d *network.Drop, notes *notes) plannedSignals {
	return plannedSignals{d, sync.OnceValues(func() (*air.Air, error) {
		a, err := listen(ctx, kit, d, kit.today(d.Problem), exactPairs)
		if err == nil && a.Stands > 1 {
			notes.add(Note{LoadsSampled, len(a.Drop.Users), len(d.Users)})
		}
		return a, err
	})}
}

// listen samples a drop's users as the effort demands, and works out what they hear.
func listen(ctx context.Context, kit toolkit, d *network.Drop, serving rat.Assignment, exactUpTo float64) (*air.Air, error) {
	s, err := sampleUsers(ctx, d, serving, kit.effort.loadUsers(len(d.Cells)))
	if err != nil {
		return nil, err
	}
	return listenTo(ctx, kit, s, len(d.Cells), exactUpTo)
}

// listenTo tracks every built cell at every user if that takes no more than some
// user-cell pairs. The sample's cells past the built ones are candidates.
func listenTo(ctx context.Context, kit toolkit, s sample, built int, exactUpTo float64) (*air.Air, error) {
	settings := air.Settings{Built: built, Serving: s.serving, WiFiThresholdDBm: kit.wifiThresholdDBm, Stands: s.weight, Workers: kit.workers}
	if len(s.drop.Users)*built > kit.effort.affords(exactUpTo, 1) {
		settings.Faint = faint
	}
	return air.Listen(ctx, s.drop, settings)
}
