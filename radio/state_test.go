package radio_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// An editedNetwork is a drop on which a test tries random edits.
type editedNetwork struct {
	name string
	drop *radio.Result
	// faintShare is 0 where the state must equal Links too.
	faintShare float64
}

func editedNetworks(t *testing.T) []editedNetwork {
	shipped := func(name string, overrides ...string) *radio.Result {
		return drops.First(t, drops.Shipped(name, overrides...)).Result
	}
	hetnet := shipped("hetnet", "users=60", "tier.wifi.channels=[38,46]", "tier.wifi.extra_loss_db=0", "tier.pico.fading=rayleigh")
	return []editedNetwork{
		{"hetnet", hetnet, 0},
		{"hetnet without its faint cells", hetnet, 0.05},
		{"office", shipped("office", "users=60", "tier.wifi.channels=[38,46]"), 0},
		{"columns and indoor users", shipped("urban-macro", "users=40"), 0},
		{"no noise", shipped("speed", "users=40", "area.rings=0", "radio.noise_dbm_per_hz=-250"), 0},
		{"city", shipped("city", "users=150", "area.rings=6", "hotspots.count=150", "tier.wifi.count=150"), radio.UsualFaintShare},
		{"survey", randomSurvey(t, 1, nil), 0},
	}
}

func allLinks(s *radio.State, users int) [][]radio.Link {
	links := make([][]radio.Link, users)
	for user := range links {
		links[user] = s.AppendLinks(nil, user)
	}
	return links
}

// edit makes one random edit, mostly near a user, and returns whom it touched.
func edit(s *radio.State, d *radio.Result, r *random.Rand) []int32 {
	user, cell := r.Intn(len(d.Users)), r.Intn(len(d.Cells))
	if signals := s.Signals(user); len(signals) > 0 && r.Intn(4) > 0 {
		cell = int(signals[r.Intn(len(signals))].Cell)
	}
	_, isSurvey := d.Deployment.Propagation.(*channel.Survey)
	if !isSurvey && r.Intn(4) == 0 {
		near := d.Cells[r.Intn(len(d.Cells))].Point
		scaleM := []float64{3, 100, 20_000}[r.Intn(3)] // The last leaves the network.
		return testenv.Must(s.Move(user, drops.XY(near.X+scaleM*r.NormFloat64(), near.Y+scaleM*r.NormFloat64())))
	}
	to := s.Setting(cell)
	for range 1 + r.Intn(3) {
		switch kind := r.Intn(7); {
		case kind == 0 && !isSurvey:
			to.TiltDeg = 25*r.Float64() - 3
		case kind == 1 && !isSurvey:
			to.AzimuthDeg = 360 * r.Float64()
		case kind == 2:
			to.PowerDBm = d.Cells[cell].PowerDBm + 60*r.Float64() - 40
		case kind == 3:
			to.Channel = []int{d.Cells[cell].Channel, 1, 38, 46}[r.Intn(4)]
		case kind == 4:
			to.Load = max(0, 1.2*r.Float64()-0.2)
		case kind == 5 && d.Cells[cell].RAT == rat.WiFi:
			to.BandwidthMHz = []float64{20, 40}[r.Intn(2)]
		default:
			to.Asleep = !to.Asleep
		}
	}
	return testenv.Must(s.Set(cell, to))
}

const toleranceDB = 0.01

func decibels[T float32 | float64](ratio T) float64 { return channel.Decibels(float64(ratio)) }

func checkSameLinks(t *testing.T, what string, got, want [][]radio.Link) {
	t.Helper()
	for user := range want {
		if !slices.EqualFunc(got[user], want[user], func(a, b radio.Link) bool {
			return a.Cell == b.Cell && max(math.Abs(decibels(a.MW/b.MW)), math.Abs(decibels(a.SINR/b.SINR)), math.Abs(decibels(a.RateMbps/b.RateMbps))) <= toleranceDB
		}) {
			t.Fatalf("%s: user %d has %v, want %v", what, user, got[user], want[user])
		}
	}
}

// checkAgainstLinks compares a state with the streaming engine, which shares no sum with it.
func checkAgainstLinks(t *testing.T, what string, s *radio.State, want *radio.Result) {
	t.Helper()
	p := s.Problem()
	for user, links := range allLinks(s, len(want.Users)) {
		// Of sectors that tie behind their antennas, either may take a user's last link.
		checkTie := func(cell int32) {
			own := s.Signal(user, int(cell))
			if !slices.ContainsFunc(s.Signals(user), func(other radio.Signal) bool { return other.MW == own.MW && other.Cell != cell }) {
				t.Fatalf("%s: user %d has the link to cell %d in one of the two only", what, user, cell)
			}
		}
		for link, end := want.Problem.Links(user); link < end; link++ {
			if cell := want.Problem.LinkCell[link]; p.FindLink(user, cell) < 0 {
				checkTie(cell)
			}
		}
		for _, got := range links {
			link, other := p.FindLink(user, got.Cell), want.Problem.FindLink(user, got.Cell)
			if other < 0 {
				checkTie(got.Cell)
				continue
			}
			testenv.Near(t, what+": signal", p.SignalDBm[link], want.Problem.SignalDBm[other], toleranceDB)
			testenv.Near(t, what+": SINR", decibels(got.SINR), float64(want.SINRdB[other]), toleranceDB)
			testenv.Near(t, what+": rate", decibels(p.RateMbps[link]/want.Problem.RateMbps[other]), 0, toleranceDB)
		}
	}
}

func TestAnEditedStateEqualsAFreshOne(t *testing.T) {
	for _, n := range editedNetworks(t) {
		options, users := radio.StateOptions{FaintShare: n.faintShare, Always: []int{0, 1, 2}}, len(n.drop.Users)
		for series := range testenv.Cases(20) {
			s, r := testenv.Must(radio.NewState(t.Context(), n.drop, options)), random.Stream(1, series, n.name)
			var earlier [][][]radio.Link
			for step := range 60 {
				what := fmt.Sprintf("%s, series %d, step %d", n.name, series, step)
				switch choice := r.Intn(20); {
				case choice < 6 && len(earlier) > 0:
					if s.Undo(); !reflect.DeepEqual(allLinks(s, users), earlier[len(earlier)-1]) {
						t.Fatalf("%s: undoing left other links", what)
					}
					earlier = earlier[:len(earlier)-1]
				case choice == 6:
					s.Commit()
					earlier = nil
				case choice == 7:
					s, earlier = s.Fork(), nil
				default:
					earlier = append(earlier, allLinks(s, users))
					edit(s, n.drop, r)
				}
				if step%20 != 19 {
					continue
				}
				fresh := testenv.Must(n.drop.Relink(t.Context(), s.Drop(), nil))
				checkSameLinks(t, what, allLinks(s, users), allLinks(testenv.Must(radio.NewState(t.Context(), fresh, options)), users))
				if n.faintShare == 0 {
					checkAgainstLinks(t, what, s, fresh)
				}
			}
		}
	}
}

func TestOnlyTouchedUsersChange(t *testing.T) {
	for _, n := range editedNetworks(t) {
		s, r := testenv.Must(radio.NewState(t.Context(), n.drop, radio.StateOptions{})), random.Stream(2, 0, n.name)
		users, changed := len(n.drop.Users), 0
		for range testenv.Cases(200) {
			before := allLinks(s, users)
			touched := edit(s, n.drop, r)
			for user, links := range allLinks(s, users) {
				if _, isTouched := slices.BinarySearch(touched, int32(user)); !slices.Equal(links, before[user]) {
					if changed++; !isTouched {
						t.Fatalf("%s: user %d changed, and is not among %v", n.name, user, touched)
					}
				}
			}
			s.Undo()
		}
		if changed == 0 {
			t.Errorf("%s: no edit changed a link", n.name)
		}
	}
}

func TestForksLeaveEachOtherAlone(t *testing.T) {
	for _, n := range editedNetworks(t) {
		s, users := testenv.Must(radio.NewState(t.Context(), n.drop, radio.StateOptions{FaintShare: n.faintShare})), len(n.drop.Users)
		first, r := allLinks(s, users), random.Stream(3, 0, n.name)
		for range 10 {
			edit(s, n.drop, r)
		}
		want, kept := allLinks(s, users), s.Fork()
		var forks sync.WaitGroup
		for i := range 3 {
			forks.Go(func() {
				fork, r := s.Fork(), random.Stream(4, i, n.name)
				for range 10 {
					edit(fork, n.drop, r)
				}
			})
		}
		forks.Wait()
		checkSameLinks(t, n.name+" after its forks' edits", allLinks(s, users), want)
		for range 11 { // One more than there is to undo.
			s.Undo()
		}
		checkSameLinks(t, n.name+" undone", allLinks(s, users), first)
		checkSameLinks(t, n.name+"'s fork", allLinks(kept, users), want)
	}
}

// The estimate for untracked masts must leave out the tracked cells, and so the link's own.
func TestACellAloneOnItsChannelHasNoInterference(t *testing.T) {
	d := drops.First(t, drops.Shipped("urban-macro", "users=300", "area.rings=3", "area.spacing_m=100")).Result
	s := testenv.Must(radio.NewState(t.Context(), d, radio.StateOptions{FaintShare: 0.1}))
	for user := range 20 {
		cell := int(d.Problem.LinkCell[d.Problem.FirstLink[user]])
		to := s.Setting(cell)
		to.Channel, to.TiltDeg = 2, 3
		testenv.Must(s.Set(cell, to))
		for _, link := range s.AppendLinks(nil, user) {
			if int(link.Cell) == cell {
				testenv.Near(t, "SINR", decibels(link.SINR), decibels(float64(link.MW)/noiseMW(&setup.Drop{Result: d}, cell)), 1e-4)
			}
		}
		s.Undo()
	}
}

func TestAnUntrackedSignalIsTraced(t *testing.T) {
	d := drops.First(t, drops.Shipped("hetnet", "users=5")).Result
	sparse := testenv.Must(radio.NewState(t.Context(), d, radio.StateOptions{FaintShare: 1, Always: []int{3}}))
	for user, row := range drops.ReceivedDBm(t, d) {
		if signals := sparse.Signals(user); len(signals) == len(row) || !slices.ContainsFunc(signals, func(s radio.Signal) bool { return s.Cell == 3 }) {
			t.Errorf("user %d tracks %v", user, signals)
		}
		for cell, dBm := range row {
			testenv.Near(t, cell, decibels(sparse.Signal(user, cell).MW), dBm, 1e-5)
		}
	}
}

func TestABadEditChangesNothing(t *testing.T) {
	d := drops.First(t, drops.Shipped("hetnet", "users=20")).Result
	s, survey := testenv.Must(radio.NewState(t.Context(), d, radio.StateOptions{})), testenv.Must(radio.NewState(t.Context(), randomSurvey(t, 1, nil), radio.StateOptions{}))
	set := func(s *radio.State, cell int, change func(*radio.Setting)) error {
		to := s.Setting(0)
		change(&to)
		_, err := s.Set(cell, to)
		return err
	}
	move := func(s *radio.State, user int, to scenario.Point) error {
		_, err := s.Move(user, to)
		return err
	}
	first := s.Problem()
	if err := set(s, 0, func(to *radio.Setting) { to.Asleep = true }); err != nil {
		t.Fatal(err)
	}
	want := s.Problem()
	for message, err := range map[string]error{
		"tilt_deg is NaN":     set(s, 0, func(to *radio.Setting) { to.TiltDeg = math.NaN() }),
		"load is 1.5":         set(s, 0, func(to *radio.Setting) { to.Load = 1.5 }),
		"the channel is 0":    set(s, 0, func(to *radio.Setting) { to.Channel = 0 }),
		"there is no cell -1": set(s, -1, func(*radio.Setting) {}),
		"there is no user 20": move(s, 20, drops.XY(0, 0)),
		"is no position":      move(s, 3, drops.XY(math.Inf(1), 0)),
		"as they stood":       set(survey, 0, func(to *radio.Setting) { to.TiltDeg = 4 }),
		"at its own places":   move(survey, 0, drops.XY(1, 1)),
	} {
		if err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want %q", err, message)
		}
	}
	if !reflect.DeepEqual(s.Problem(), want) {
		t.Error("a refused edit changed the links")
	}
	if s.Undo(); !reflect.DeepEqual(s.Problem(), first) {
		t.Error("a refused edit left something to undo")
	}
}

func TestAStatesProblemKeepsItsObjectiveAndWeights(t *testing.T) {
	d := drops.First(t, drops.Shipped("hetnet", "users=4", "problem.objective=sum", "problem.weights=1,3", "tier.pico.max_users=2")).Result
	p := testenv.Must(radio.NewState(t.Context(), d, radio.StateOptions{})).Problem()
	if p.Objective != rat.Sum || !slices.Equal(p.Weights, []float64{1, 3, 1, 3}) || !slices.Equal(p.Cells, d.Problem.Cells) {
		t.Errorf("got %v, %v and %v", p.Objective, p.Weights, p.Cells)
	}
}
