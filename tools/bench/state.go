package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/scenario"
	"github.com/hetsim/hetsim/study"
)

func init() {
	suites["state"] = suite{
		method: "Each figure stands beside release " + releaseCommit + ", which the suite builds from the clone's history. A drop runs from positions to rates on one core: " +
			"the least time and peak memory of 7 processes, taken in turn with the release's. The memory is that above a process which draws no drop. Edits are made on one core, in a `radio.State` of `city` with 100,000 users " +
			"at the usual faint share, to 200 cells or users picked at random; the release needs a whole drop for each. " +
			"The lists have three-sector sites at random places, 600 m apart on average, and 10 users for each cell. Their plans are whole processes on all cores; " +
			"capacity is the median of 3 with the other analyses off, and the release runs once.",
		run: benchState,
	}
}

func benchState(b *bench) error {
	now, release, err := b.builds()
	if err != nil {
		return err
	}
	users := "users=" + strconv.Itoa(b.size(100_000, 2000))
	var cityDrop usage
	for _, job := range []struct {
		name  string
		drops int
		args  []string
	}{
		{"`paper`, 20 users", 20_000, []string{"paper", "users=20"}}, {"`hetnet`", 100, []string{"hetnet"}}, {"`office`", 2000, []string{"office"}},
		{"`speed`", 10, []string{"speed", users}}, {"`urban-macro`, 100,000 users", 4, []string{"urban-macro", users}},
		{"`city`, a million users", 1, []string{"city", "users=" + strconv.Itoa(b.size(1_000_000, 1000))}}, {"`city`, 100,000 users", 3, []string{"city", users}},
	} {
		least, err := b.leastDrops([]build{now, release}, append([]string{strconv.Itoa(b.size(job.drops, 1))}, job.args...))
		if err != nil {
			return err
		}
		describe := func(u usage) string { return fmt.Sprintf("%s, %.1f MiB", milliseconds(u.wall), u.peakMiB) }
		b.row("a drop of "+job.name, describe(least[0]), "the release: "+describe(least[1]))
		cityDrop = least[1]
	}
	if err := benchEdits(b, users, "the release: "+milliseconds(cityDrop.wall)); err != nil {
		return err
	}
	return benchLargeLists(b, now, release)
}

func milliseconds(d time.Duration) string {
	ms := 1e3 * d.Seconds()
	if ms >= 100 {
		return fmt.Sprintf("%.0f ms", ms)
	}
	return fmt.Sprintf("%.3g ms", ms)
}

// leastDrops returns, for each build, the least time of a drop and the least peak memory above an idle process's.
func (b *bench) leastDrops(builds []build, args []string) ([]usage, error) {
	least := slices.Repeat([]usage{{wall: math.MaxInt64, peakMiB: math.Inf(1)}}, len(builds))
	for range b.size(7, 1) {
		for i, own := range builds {
			used, err := b.measure(append([]string{own.drop}, args...)...)
			if err != nil {
				return nil, err
			}
			took, err := time.ParseDuration(strings.TrimSpace(string(used.stdout)))
			if err != nil {
				return nil, err
			}
			idle, err := b.measure(own.drop, "0", "paper")
			if err != nil {
				return nil, err
			}
			least[i].wall, least[i].peakMiB = min(least[i].wall, took), min(least[i].peakMiB, max(used.peakMiB-idle.peakMiB, 0))
		}
	}
	return least, nil
}

func benchEdits(b *bench, users, beside string) error {
	ctx := context.Background()
	s, err := study.Load("city", users)
	if err != nil {
		return err
	}
	drop, err := s.Drop(ctx, 0, 0)
	if err != nil {
		return err
	}
	drop.Deployment.Workers = 1
	start := time.Now()
	state, err := radio.NewState(ctx, drop, radio.StateOptions{FaintShare: radio.UsualFaintShare})
	if err != nil {
		return err
	}
	b.row("making the state", milliseconds(time.Since(start)), "")

	draws := random.Stream(1, 0, "edits")
	set := func(tier string, change func(*radio.Setting)) func() ([]int32, error) {
		return func() ([]int32, error) {
			for {
				if cell := draws.Intn(len(drop.Cells)); drop.Cells[cell].Tier == tier {
					to := state.Setting(cell)
					change(&to)
					return state.Set(cell, to)
				}
			}
		}
	}
	for _, job := range []struct {
		name string
		edit func() ([]int32, error)
	}{
		{"one tilt", set("macro", func(to *radio.Setting) { to.TiltDeg -= 3 })},
		{"a macro cell to sleep", set("macro", func(to *radio.Setting) { to.Asleep = true })},
		{"an access point's channel", set("wifi", func(to *radio.Setting) { to.Channel = 36 + (to.Channel-32)%32 })},
		{"one user's move", func() ([]int32, error) {
			user := draws.Intn(len(drop.Users))
			return state.Move(user, drop.Users[user].Plus(scenario.Point{X: 20}))
		}},
	} {
		measured, err := timeEdits(state, b.size(200, 3), job.edit)
		if err != nil {
			return err
		}
		b.row(job.name, measured, beside)
	}
	return nil
}

// timeEdits undoes each edit before the next.
func timeEdits(state *radio.State, count int, edit func() ([]int32, error)) (string, error) {
	var editing, linking, undoing []time.Duration
	var users []int
	var links []radio.Link
	for range count {
		start := time.Now()
		touched, err := edit()
		if err != nil {
			return "", err
		}
		edited := time.Now()
		for _, user := range touched {
			links = state.AppendLinks(links[:0], int(user))
		}
		linked := time.Now()
		state.Undo()
		editing, linking, undoing = append(editing, edited.Sub(start)), append(linking, linked.Sub(start)), append(undoing, time.Since(linked))
		users = append(users, len(touched))
	}
	for _, times := range [][]time.Duration{editing, linking, undoing} {
		slices.Sort(times)
	}
	slices.Sort(users)
	return fmt.Sprintf("median %s, 95%% within %s; %s with all links of the %d touched; undone in %s", milliseconds(editing[count/2]),
		milliseconds(editing[count*95/100]), milliseconds(linking[count/2]), users[count/2], milliseconds(undoing[count/2])), nil
}

func (b *bench) writeSiteList(sites int) (string, error) {
	const spacingM = 600
	draws, sideM := random.Stream(1, sites, "sites"), spacingM*math.Sqrt(float64(sites))
	text := []byte("site,x_m,y_m\n")
	for site := range sites {
		text = fmt.Appendf(text, "s%d,%.1f,%.1f\n", site, sideM*draws.Float64(), sideM*draws.Float64())
	}
	path := filepath.Join(b.dir, fmt.Sprintf("sites-%d.csv", sites))
	return path, os.WriteFile(path, text, 0o666)
}

func benchLargeLists(b *bench, now, release build) error {
	plan := func(own build, runs, sites int, more ...string) (usage, error) {
		list, err := b.writeSiteList(sites)
		if err != nil {
			return usage{}, err
		}
		return timeCommand(b, runs, filepath.Join(b.dir, "timed-plan"), slices.Concat([]string{own.hetsim, "plan", "--sites", list}, more), nil)
	}
	var took [2][2]usage // by build, then by size
	for size, sites := range []int{b.size(400, 4), b.size(4000, 40)} {
		for i, own := range []build{now, release} {
			var err error
			if took[i][size], err = plan(own, 3-2*i, sites, noAnalyses[1:]...); err != nil {
				return err
			}
		}
		b.row(fmt.Sprintf("the capacity of %d sites", sites), took[0][size].String(), "the release: "+took[1][size].String())
	}
	growth := func(u [2]usage) string {
		return fmt.Sprintf("%.1f times as long", float64(u[1].wall)/float64(u[0].wall))
	}
	b.row("ten times the sites", growth(took[0]), "the release: "+growth(took[1]))
	sites := b.size(10_000, 4)
	whole, err := plan(now, 1, sites, fmt.Sprint("--set=plan.effort=", float64(b.size(100, 1))/100))
	if err == nil {
		b.row(fmt.Sprintf("the whole plan of %d sites", sites), whole.String(), "")
	}
	return err
}
