package radio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A Deployment is a set of cells on their channels, ready for any users. Make one
// with [Deploy]. For another draw of the same model, change the fields of a copy.
type Deployment struct {
	Propagation channel.Propagation
	FadingSeed  uint64
	Workers     int
	// TravelledM, unless nil, says how far each user has come through the fast fading, which then
	// changes smoothly along the way, as in Clarke's model. Without it each link has one draw.
	TravelledM []float64

	net *network
}

// A network is a set of cells, arranged for the engine. It does not depend on users.
type network struct {
	ground  scenario.Ground
	options Options
	// propagation is the one that the cells were deployed with.
	propagation channel.Propagation
	cells       []scenario.Cell
	// radios and carrierOf have an entry for each cell.
	carrierOf []int32
	radios    []radio
	carriers  []carrier
	groups    []group
	// slots is the most links that a user can have.
	slots int
	// contenders holds, for each cell and in rising order, those that it takes turns with.
	contenders [][]int32
	// airtime is the share of the time that each cell can get, and activity that in which it sends.
	airtime, activity []float64
	rsrpOffsetDB      []float64

	source source
	// The rest is for [Deployment.Links], and does not follow a state's edits.
	mastLayout
	terms terms
}

// A source says what users and cells receive: traced through a propagation, or read from a survey.
type source interface {
	// surelyCrowded reports whether more pairs than the limit will contend, whichever channels they pick.
	surelyCrowded(n *network, limit float64) bool
	// couplings returns, by cell, how well each of some cells hears the others. It stops early once the context ends.
	couplings(ctx context.Context, n *network, listeners []int32) [][]coupling
	findContenders(ctx context.Context, n *network) error
	// contendersOf finds those of one cell, in rising order.
	contendersOf(n *network, cell int32) []int32
	// arrange is the last step of deploying.
	arrange(n *network)
	checkLinks(n *network, users int) error

	// link appends the links of a job's users to a list.
	link(w *worker, j job, out *linkList)
	// serve finds the signal and SINR of a job's users on their own cells, which share a carrier.
	serve(w *worker, j job)
	// newTracking decides which signals a state keeps, and track finds those of a job's users.
	newTracking(n *network, options StateOptions) *tracking
	track(w *worker, t *tracking, j job, out *signalTable)
	// receive finds what some users get from one cell with each of some radios: a row for each radio, in the users' order.
	receive(w *worker, t *tracking, cell int32, radios []radio, users []int32, mw []float32)
	// receivePairs finds what each of some users gets from a cell of its own.
	receivePairs(w *worker, users, cells []int32, mw []float32)
	// measuredSINRdB returns the SINR that holds for a link whatever the interference, if there is one.
	measuredSINRdB(n *network, userID uint64, cell int32) (float64, bool)
	// checkGeometry refuses to turn an antenna or move a user where that cannot change a signal.
	checkGeometry() error
}

// sourceOf reads a survey row by row, since tracing it would take users × cells.
func sourceOf(n *network) source {
	if survey, ok := n.propagation.(*channel.Survey); ok {
		return newSurveyed(n, survey)
	}
	return newTraced(n)
}

// Deploy checks a drop's cells, picks a channel for those without, and finds the
// access points that take turns. It leaves the drop as it is, and ignores its users.
func Deploy(ctx context.Context, drop *scenario.Drop, propagation channel.Propagation, options Options) (Deployment, error) {
	options.NoiseDBmPerHz, options.MaxLinks = cmp.Or(options.NoiseDBmPerHz, -174), cmp.Or(options.MaxLinks, 6)
	switch {
	case propagation == nil:
		return Deployment{}, errors.New("there is no propagation")
	case drop == nil || len(drop.Cells) == 0:
		return Deployment{}, fault.Inputf("the network has no cells")
	case len(drop.Cells) > limits.Cells:
		return Deployment{}, fault.Inputf("%d cells are past the limit of %d", len(drop.Cells), limits.Cells)
	}
	n := &network{
		ground: drop.Ground, propagation: propagation, options: options, cells: slices.Clone(drop.Cells),
		radios: make([]radio, len(drop.Cells)), contenders: make([][]int32, len(drop.Cells)),
	}
	if err := n.equip(); err != nil {
		return Deployment{}, err
	}
	if n.source = sourceOf(n); n.source.surelyCrowded(n, limits.ContendingPairs) {
		return Deployment{}, errTooManyPairs
	}
	n.pickChannels(ctx)
	n.findCarriers()
	n.findGroups()
	if err := cmp.Or(n.source.findContenders(ctx, n), ctx.Err()); err != nil {
		return Deployment{}, err
	}
	n.shareTime()
	n.source.arrange(n)
	return Deployment{Propagation: propagation, FadingSeed: options.FadingSeed, Workers: options.Workers, net: n}, nil
}

// Cells returns the deployed cells, each with its channel. They must not be changed.
func (d Deployment) Cells() []scenario.Cell { return d.net.cells }

// Options returns the options that the cells were deployed with, and the deployment's present seed and workers.
func (d Deployment) Options() Options {
	options := d.net.options
	options.FadingSeed, options.Workers = d.FadingSeed, d.Workers
	return options
}

// Contenders returns, in rising order, the access points that take turns with a
// cell, and so do not interfere with it.
func (d Deployment) Contenders(cell int) []int32 { return d.net.contenders[cell] }

// CapsLinks reports whether a user could have more links than [Options.MaxLinks] keeps.
func (d Deployment) CapsLinks() bool {
	return slices.ContainsFunc(d.net.groups, func(g group) bool { return g.cells > g.slots })
}

// EstimatesFarCells reports whether some cells may count by their mean power, as [Options.FarShare] allows.
func (d Deployment) EstimatesFarCells() bool { return d.net.tiles != nil }

var errNotDeployed = errors.New("no cells are deployed, as in a result that was read from JSON: call Links on its drop")

// isSameModel reports whether two propagations can be draws of one model. A survey has only one.
func isSameModel(a, b channel.Propagation) bool {
	if survey, ok := b.(*channel.Survey); ok {
		other, _ := a.(*channel.Survey)
		return other == survey
	}
	return reflect.TypeOf(a) == reflect.TypeOf(b)
}

// CheckUsers refuses a number of users that is past a limit, or could have too many links.
func (d Deployment) CheckUsers(users int) error {
	switch {
	case d.net == nil:
		return errNotDeployed
	case !isSameModel(d.Propagation, d.net.propagation):
		return errors.New("the cells were deployed with another kind of propagation: deploy them again")
	case users == 0:
		return errors.New("the drop has no users")
	case d.TravelledM != nil && len(d.TravelledM) != users:
		return fmt.Errorf("the deployment has the distances travelled by %d users, and the drop has %d", len(d.TravelledM), users)
	case users > limits.Users:
		return fault.Inputf("%d users are past the limit of %d", users, limits.Users)
	}
	return d.net.source.checkLinks(d.net, users)
}

// Links works out the links of some users. The result shares the users, and the deployment's cells.
func (d Deployment) Links(ctx context.Context, users []scenario.User) (*Result, error) {
	if err := d.CheckUsers(len(users)); err != nil {
		return nil, err
	}
	if err := d.net.checkDevices(users); err != nil {
		return nil, err
	}
	e := newEvaluation(d, users)
	links, err := e.link(ctx)
	if err != nil {
		return nil, err
	}
	p := &rat.Problem{Cells: make([]rat.Cell, len(e.cells)), FirstLink: links.first, LinkCell: links.cell, RateMbps: links.mbps, SignalDBm: links.signalDBm}
	for i := range e.cells {
		p.Cells[i] = e.cells[i].Cell
	}
	return &Result{
		Drop:    scenario.Drop{Ground: e.ground, Cells: e.cells, Users: users},
		Problem: p, SINRdB: links.sinrDB, Airtime: e.airtime, RSRPOffsetDB: e.rsrpOffsetDB, OutOfRange: links.outOfRange, Deployment: d,
		UplinkLimited: links.uplinkLimited, UplinkOutage: links.uplinkOutage,
	}, nil
}
