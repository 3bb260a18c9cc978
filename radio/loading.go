package radio

import (
	"fmt"
	"slices"

	"github.com/hetsim/hetsim/internal/vec"
)

// A loading is how busy a state's cells are, and the interference that follows.
type loading struct {
	// busy is the share of the time in which each cell has something to send. Nil stands for the stated loads.
	busy              []float64
	airtime, activity []float64
	// totals holds each user's sums.
	totals [][]total
	// sentMW holds, for each carrier, the sum of horizonMW over the cells of each partial layer, times their activity.
	sentMW [][]layerPower
}

type layerPower struct {
	layer int32
	mw    float64
}

func (l *loading) clone() *loading {
	return &loading{slices.Clone(l.busy), slices.Clone(l.airtime), slices.Clone(l.activity), cloneLists(l.totals), cloneLists(l.sentMW)}
}

func (s *State) stated() *loading { return s.loadings[0] }

// followed returns the loading of [State.FollowLoads], and before that the stated one.
func (s *State) followed() *loading { return s.loadings[len(s.loadings)-1] }

// loadOf returns how busy each cell is under a loading. One that sleeps is not at all.
func (s *State) loadOf(l *loading) func(cell int32) float64 {
	if l.busy == nil {
		return s.e.statedLoad
	}
	return func(cell int32) float64 {
		if s.e.radios[cell].isAsleep {
			return 0
		}
		return l.busy[cell]
	}
}

// addSent adds to what a cell's layer sends on its carrier.
func (s *State) addSent(l *loading, cell int32, moreMW float64) {
	layer, carrier := s.tracking.layerOf[cell], s.e.carrierOf[cell]
	if layer < 0 {
		return
	}
	before := l.sentMW[carrier]
	i := slices.IndexFunc(before, func(sent layerPower) bool { return sent.layer == layer })
	if i < 0 {
		s.history.onUndo(func() { l.sentMW[carrier] = before })
		i, l.sentMW[carrier] = len(before), append(slices.Clip(before), layerPower{layer: layer})
	}
	sent := &l.sentMW[carrier][i].mw
	s.history.set(sent, *sent+moreMW)
}

// shareAir brings the airtime and activity of a cell and its rivals up to date. It appends those awake whose airtime changed.
func (s *State) shareAir(l *loading, cell int32, rivals, changed []int32) []int32 {
	load := s.loadOf(l)
	share := func(cell int32) (isChanged bool) {
		airtime := s.e.airtimeAt(cell, load)
		if isChanged = airtime != l.airtime[cell]; isChanged {
			s.history.set(&l.airtime[cell], airtime)
		}
		s.setActivity(l, cell, load(cell)*airtime)
		return isChanged
	}
	share(cell)
	for _, rival := range rivals {
		if share(rival) && !s.e.radios[rival].isAsleep && !slices.Contains(changed, rival) {
			changed = append(changed, rival)
		}
	}
	return changed
}

// FollowLoads makes the state keep the interference at a second set of loads, such as those that
// the users' traffic causes: the share of the time in which each cell has something to send.
// Links stay those at the stated loads. It commits the edits so far.
func (s *State) FollowLoads(busy []float64) error {
	if len(busy) != len(s.e.cells) || slices.ContainsFunc(busy, isNoShare) {
		return fmt.Errorf("each of the %d cells needs a load between 0 and 1", len(s.e.cells))
	}
	l := &loading{
		busy: slices.Clone(busy), airtime: make([]float64, len(busy)), activity: make([]float64, len(busy)),
		totals: s.followed().totals, sentMW: make([][]layerPower, len(s.e.carriers)),
	}
	if len(s.loadings) == 1 {
		l.totals = make([][]total, len(s.e.allUsers))
	}
	load := s.loadOf(l)
	for cell := range int32(len(busy)) {
		l.airtime[cell] = s.e.airtimeAt(cell, load)
		l.activity[cell] = load(cell) * l.airtime[cell]
		s.addSent(l, cell, l.activity[cell]*s.horizonMW[cell])
	}
	w := newWorker(s.e)
	defer w.release()
	for users := range slices.Chunk(s.table.everyone, vec.BlockSize) {
		s.sumTotals(w, l, users)
	}
	s.loadings = append(s.loadings[:1], l)
	s.Commit()
	return nil
}

func isNoShare(x float64) bool { return !(x >= 0 && x <= 1) }

// SetBusy is an edit of one of the loads of [State.FollowLoads]. It returns users as [State.Set] does.
func (s *State) SetBusy(cell int, busy float64) (touched []int32, err error) {
	l := s.followed()
	if l.busy == nil || isNoShare(busy) {
		return nil, fmt.Errorf("a load of %g cannot be set: it must lie between 0 and 1, and come after FollowLoads", busy)
	}
	s.history.begin()
	s.history.set(&l.busy[cell], busy)
	return s.hearersOfAny(s.shareAir(l, int32(cell), s.e.contenders[cell], []int32{int32(cell)})), nil
}

// A Loaded value is one at the stated loads, and at those of [State.FollowLoads].
type Loaded struct{ Stated, Followed float64 }

// Air returns the share of the time that a cell can get, and that in which it sends.
func (s *State) Air(cell int) (airtime, activity Loaded) {
	stated, followed := s.stated(), s.followed()
	return Loaded{stated.airtime[cell], followed.airtime[cell]}, Loaded{stated.activity[cell], followed.activity[cell]}
}

// DisturbanceMW returns the noise and interference on one of a user's signals.
func (s *State) DisturbanceMW(user int, from Signal) Loaded {
	if sinr := s.measuredSINR(int32(user), from.Cell); sinr > 0 {
		return Loaded{float64(from.MW) / sinr, float64(from.MW) / sinr}
	}
	noiseMW := s.e.radios[from.Cell].noiseMW
	return Loaded{noiseMW + s.interferenceMW(s.stated(), int32(user), from), noiseMW + s.interferenceMW(s.followed(), int32(user), from)}
}
