package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/scenario"
)

func init() {
	suites["mobility"] = suite{
		method: "`hetsim run` as a whole process on one core, the median of 3: one drop of 10,000 users on 57 sectors, who go by random waypoints at 30 km/h " +
			"for 600 steps of 1 s, under `a3` and without the bound. Beside it stand as many snapshots under `today`, which have the links and no handovers.",
		run: func(b *bench) error {
			return errors.Join(benchRealTime(b, "speed"), benchRealTime(b, "urban-macro"), benchSteadyMemory(b), benchMovesOneByOne(b))
		},
	}
}

func (b *bench) runOnOneCore(name string, users int, keys ...string) (usage, error) {
	return b.median(3, func() (usage, error) {
		args := []string{name, "--workers=1", "--set=figures.formats=[]", fmt.Sprint("--set=users=", b.size(users, 50))}
		for _, key := range keys {
			args = append(args, "--set="+key)
		}
		return b.runStudyWith([]string{"GOMAXPROCS=1"}, args...)
	})
}

func movingKeys(steps int, more ...string) []string {
	return append([]string{"drops=1", "methods=a3", "mobility.speed_m_s=8.3", "mobility.bound=false", fmt.Sprint("mobility.duration_s=", steps)}, more...)
}

func benchRealTime(b *bench, name string) error {
	steps := b.size(600, 3)
	moving, err := b.runOnOneCore(name, 10_000, movingKeys(steps)...)
	if err != nil {
		return err
	}
	still, err := b.runOnOneCore(name, 10_000, "methods=today", fmt.Sprint("drops=", steps))
	if err == nil {
		b.row("`"+name+"`", fmt.Sprintf("%.0f times real time: %v", float64(steps)/moving.wall.Seconds(), moving), "snapshots: "+still.String())
	}
	return err
}

func benchSteadyMemory(b *bench) (err error) {
	var used [2]usage
	steps := [2]int{b.size(1000, 2), b.size(30_000, 4)}
	for i := 0; i < len(used) && err == nil; i++ {
		used[i], err = b.runOnOneCore("speed", 500, movingKeys(steps[i], "mobility.stay_s=60")...)
	}
	if err == nil {
		b.row(fmt.Sprintf("500 users who come and go, %d steps", steps[1]), used[1].String(), fmt.Sprintf("%d steps: %v", steps[0], used[0]))
	}
	return err
}

// benchMovesOneByOne shows why a step links its users in blocks, and does not edit a state.
func benchMovesOneByOne(b *bench) error {
	ctx := context.Background()
	d, err := firstDrop("urban-macro", fmt.Sprint("users=", b.size(10_000, 50)))
	if err != nil {
		return err
	}
	state, err := radio.NewState(ctx, d.Result, radio.StateOptions{})
	start := time.Now()
	for user := 0; user < len(d.Users) && err == nil; user++ {
		_, err = state.Move(user, d.Users[user].Plus(scenario.Point{X: 8}))
		state.Commit()
	}
	if err != nil {
		return err
	}
	state.Problem()
	moved := time.Now()
	if _, err = d.Deployment.Links(ctx, state.Drop().Users); err == nil {
		b.row("the links of one step of `urban-macro`", milliseconds(time.Since(moved)), "by `State.Move`: "+milliseconds(moved.Sub(start)))
	}
	return err
}
