package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/scenario"
)

func init() {
	suites["indoors"] = suite{
		method: "Positions to rates, on one core, as the least of 3. Patterns: `configs/speed.toml` with shadowing and drawn line of sight, 100,000 users and 57 sectors. " +
			"Walls: rooms of 4 m square with a door in each wall, 200 access points on 3 channels, and 100,000 users, at random or as a map's pixels.",
		run: func(b *bench) error {
			if err := benchPatterns(b); err != nil {
				return err
			}
			return benchWalls(b)
		},
	}
}

func benchPatterns(b *bench) error {
	pattern := "tier.macro.pattern=" + filepath.Join(b.shared, "antennas", "B800A065-18-4E.pln")
	for _, job := range []struct {
		name string
		keys []string
	}{{"the built-in sector", nil}, {"a pattern", []string{pattern}}, {"a pattern with mechanical tilt", []string{pattern, "tier.macro.mechanical_tilt_deg=3"}}} {
		d, err := firstDrop("speed", slices.Concat(wholeModel, job.keys, []string{fmt.Sprint("users=", b.size(100_000, 1000))})...)
		if err != nil {
			return err
		}
		seconds, err := timeRelink(d, nil, vec.Fastest(), b.size(3, 1))
		if err != nil {
			return err
		}
		b.row(job.name, fmt.Sprintf("%.0f ms", 1000*seconds), "")
	}
	return nil
}

func benchWalls(b *bench) error {
	model, err := channel.NewModel("tgax-enterprise", channel.Parameters{})
	if err != nil {
		return err
	}
	for _, job := range []struct {
		floors, rooms int
		isMap         bool
	}{{1, b.size(70, 9), true}, {1, b.size(70, 9), false}, {5, b.size(32, 4), true}} {
		drop := officeBlock(job.floors, job.rooms, b.size(100_000, 1000), job.isMap)
		var seconds [2]float64
		walls := len(drop.Walls)
		for i := range seconds {
			var runs []float64
			for range b.size(3, 1) {
				start, models := time.Now(), &channel.Statistical{Models: map[string]*channel.Model{"": model}, Ground: drop.Ground}
				if _, err := radio.Links(context.Background(), drop, models, radio.Options{Workers: 1}); err != nil {
					return err
				}
				runs = append(runs, time.Since(start).Seconds())
			}
			seconds[i], drop.Walls = slices.Min(runs), nil
		}
		b.row(fmt.Sprintf("%s on %s, %s", words.Counted(walls, "wall"), words.Counted(job.floors, "floor"), map[bool]string{true: "a map", false: "users at random"}[job.isMap]),
			fmt.Sprintf("%.2f s", seconds[0]), fmt.Sprintf("no walls: %.2f s", seconds[1]))
	}
	return nil
}

// officeBlock has so many rooms along each side. A map is one of its middle floor.
func officeBlock(floors, rooms, users int, isMap bool) *scenario.Drop {
	const roomM, doorM, accessPoints = 4.0, 0.9, 200
	drop, r := &scenario.Drop{}, random.Stream(1, 0, "office")
	ground := scenario.Rectangle{Max: scenario.Point{X: roomM * float64(rooms), Y: roomM * float64(rooms)}}
	for i := range floors * rooms * rooms {
		corner := scenario.Point{X: roomM * float64(i%rooms), Y: roomM * float64(i/rooms%rooms)}
		for _, along := range []scenario.Point{{X: roomM - doorM}, {Y: roomM - doorM}} {
			drop.Walls = append(drop.Walls, scenario.Wall{From: corner, To: corner.Plus(along), LossDB: 2, Floor: i / rooms / rooms, HasLoss: true, HasFloor: true})
		}
	}
	for i := range accessPoints {
		drop.Cells = append(drop.Cells, scenario.Cell{
			Point: ground.Draw(r), HeightM: 3, Floor: i % floors, PowerDBm: 20, FrequencyGHz: 5, BandwidthMHz: 20, Channel: 1 + i%3, Load: 1,
		})
	}
	for i, pixel := range scenario.Grid(ground, users) {
		user := scenario.User{Point: pixel, HeightM: 1.5, Floor: int16(floors / 2)}
		if !isMap {
			user.Point, user.Floor = ground.Draw(r), int16(i%floors)
		}
		drop.Users = append(drop.Users, user)
	}
	return drop
}
