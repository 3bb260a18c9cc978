package validation

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv/reference"
	"github.com/hetsim/hetsim/radio"
)

// farErrors returns, in rising order, how far the SINR of each of the city's links
// lies from that with every cell computed, and the share of users who lack their best link.
func farErrors(t *testing.T, keys ...string) (errorsDB []float64, lostShare float64) {
	estimated, exact := shipped(t, "city", keys...), shipped(t, "city", append(slices.Clip(keys), "radio.far_share=0")...)
	for user := range exact.Users {
		first, end := exact.Problem.Links(user)
		best := first
		for link := first; link < end; link++ {
			if other := estimated.Problem.FindLink(user, exact.Problem.LinkCell[link]); other >= 0 {
				errorsDB = append(errorsDB, math.Abs(float64(estimated.SINRdB[other]-exact.SINRdB[link])))
			}
			if exact.SINRdB[link] > exact.SINRdB[best] {
				best = link
			}
		}
		if first < end && estimated.Problem.FindLink(user, exact.Problem.LinkCell[best]) < 0 {
			lostShare += 1 / float64(len(exact.Users))
		}
	}
	slices.Sort(errorsDB)
	return errorsDB, lostShare
}

func TestFarSumStaysWithinItsShare(t *testing.T) {
	boundDB := channel.Decibels(1.05)
	fixed := []string{"users=1500", "area.rings=5", "hotspots.count=200", "tier.wifi.count=200"}
	for _, tier := range []string{"macro", "pico", "wifi"} {
		fixed = append(fixed, "tier."+tier+".shadowing_db=0", "tier."+tier+".line_of_sight=never")
	}
	for _, ground := range []string{"area.wrap_around=false", "area.wrap_around=true", "area.room_width_m=30"} {
		errorsDB, lostShare := farErrors(t, append(slices.Clip(fixed), ground)...)
		worstDB := slices.Max(errorsDB)
		t.Logf("no random draws, %s: largest error %.3f dB", ground, worstDB)
		if worstDB == 0 || worstDB > boundDB || lostShare > 0 {
			t.Errorf("the sum is not in use, or is past its %.2f dB, or loses the best link of %g of the users", boundDB, lostShare)
		}
	}
}

// A far cell's own draws can put it well above its mean, so single links may be further off.
func TestFarSumInTheCity(t *testing.T) {
	errorsDB, lostShare := farErrors(t, "users=10000")
	at := reference.Quantiles(errorsDB, []float64{0.5, 0.95, 0.99, 0.999, 1})
	t.Logf("errors at 50%%, 95%%, 99%%, 99.9%% and 100%%: %.2f dB; %.2f%% of users lack their best link", at, 100*lostShare)
	if at[1] > channel.Decibels(1.05) || at[2] > 1 || lostShare > 0.002 {
		t.Error("that is too far off")
	}
}

func TestLinkLimitCostsNothing(t *testing.T) {
	solve := func(d *setup.Drop) assign.Result {
		result, err := assign.Solve(t.Context(), d.Problem, assign.Settings{Gap: 1e-6})
		check(t, err)
		return result
	}
	for _, keys := range [][]string{
		{"urban-macro"},
		{"speed", "users=2000", "tier.macro.line_of_sight=draw", "tier.macro.shadowing_db=model"},
		{"hetnet", "tier.wifi.layout=none", "tier.macro.rate=shannon", "tier.pico.rate=shannon"},
	} {
		kept, all := shipped(t, keys[0], keys[1:]...), shipped(t, keys[0], append(keys[1:], "radio.max_links=1000")...)
		loss := all.Problem.Gap(solve(kept).Evaluation.Objective, solve(all).Bound)
		t.Logf("%v: %d of %d links give an optimum within %.4f%% of the whole network's bound", keys, len(kept.SINRdB), len(all.SINRdB), 100*loss)
		if !(loss <= 1e-3) {
			t.Error("that is more than 0.1%")
		}
	}
}

// The state that tracks every cell is exact, so it shows what leaving out the faint masts costs.
func TestFaintMastsCostLittleAccuracy(t *testing.T) {
	for _, keys := range [][]string{{"city"}, {"urban-macro", "area.rings=8"}, {"hetnet"}, {"office", "area.floors=8"}} {
		d := shipped(t, keys[0], append(keys[1:], "users=1000")...)
		exact, err := radio.NewState(t.Context(), d.Result, radio.StateOptions{})
		check(t, err)
		sparse, err := radio.NewState(t.Context(), d.Result, radio.StateOptions{FaintShare: radio.UsualFaintShare})
		check(t, err)
		compareStates(t, fmt.Sprint(keys), sparse, exact, len(d.Users), channel.Decibels(1.05))
		// The faint masts then make up far more of what interferes.
		for cell := range d.Cells {
			to := exact.Setting(cell)
			to.Asleep = random.NameKey(d.Cells[cell].Site).Uniform() < 0.5
			for _, s := range []*radio.State{exact, sparse} {
				_, err := s.Set(cell, to)
				check(t, err)
				s.Commit()
			}
		}
		compareStates(t, fmt.Sprint(keys, " with half of the sites asleep"), sparse, exact, len(d.Users), 1)
	}
}

func compareStates(t *testing.T, name string, sparse, exact *radio.State, users int, limitDB float64) {
	var errorsDB []float64
	var tracked, links int
	for user := range users {
		got, want := sparse.AppendLinks(nil, user), exact.AppendLinks(nil, user)
		tracked, links = tracked+len(sparse.Signals(user)), links+len(want)
		for _, link := range want {
			if i := slices.IndexFunc(got, func(l radio.Link) bool { return l.Cell == link.Cell }); i >= 0 {
				errorsDB = append(errorsDB, math.Abs(channel.Decibels(got[i].SINR/link.SINR)))
			}
		}
	}
	slices.Sort(errorsDB)
	at := reference.Quantiles(errorsDB, []float64{0.5, 0.95, 1})
	t.Logf("%s: a user tracks %d of %d cells; %d of %d links are lost; errors at 50%%, 95%% and 100%%: %.3f dB",
		name, tracked/users, len(exact.Signals(0)), links-len(errorsDB), links, at)
	if at[1] > limitDB || at[2] == 0 || len(errorsDB) < links*98/100 {
		t.Error("that is too far off, or no mast was left out")
	}
}
