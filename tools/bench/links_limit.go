package main

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/hetsim/hetsim/internal/vec"
)

// kernelInstructions holds the arithmetic instructions that each AVX2 kernel spends on
// eight users. Rank counts only the test that every value takes, and Widen and Pack nothing.
var kernelInstructions = map[string]int{
	"Fill": 0, "Affine": 2, "Clamp": 2, "AddScaled": 2, "Mul": 1, "Hypot": 4, "Select": 2, "Log2": 14, "Exp2": 13, "Atan2Deg": 27,
	"Nearest": 11, "Ways": 10, "Loss": 11, "Vertical": 29, "Sector": 25, "Field": 7 + 9*vec.NumWaves, "Lookup": 4,
	"Tally": 12, "Rank": 3, "SINR": 10, "Nats": 6,
}

const vectorLanes = 8

// benchKernels sets the kernels' instructions a second beside the most that the machine can issue.
func benchKernels(b *bench, users string) error {
	kernels := vec.Vector()
	if kernels == nil {
		b.row("the machine's limit", "not measured: this CPU has no AVX2", "")
		return nil
	}
	rounds := b.size(20_000, 200)
	peak := perSecond(1000*rounds*peakInstructions, func() { peakLoop(1000 * rounds) })
	b.row("the machine's limit", fmt.Sprintf("%.1f billion instructions/s", peak/1e9), "")
	share := func(figure string, rate float64) {
		b.row(figure, fmt.Sprintf("%.1f billion instructions/s", rate/1e9), fmt.Sprintf("%.0f%% of the limit", 100*rate/peak))
	}

	var in, out vec.Block
	var waves [vec.NumWaves]vec.Wave
	alone := func(name string, run func()) float64 {
		return perSecond(rounds*vec.BlockSize/vectorLanes*kernelInstructions[name], func() {
			for range rounds {
				run()
			}
		})
	}
	share("the link kernel alone: pattern and loss to mW", alone("Sector", func() { kernels.Sector(&out, &in, &in, &in, vec.BlockSize, vec.Beam{}) }))
	share("the shadowing kernel alone", alone("Field", func() { kernels.Field(&out, &in, &in, vec.BlockSize, &waves) }))

	for _, job := range []struct {
		figure string
		keys   []string
	}{{"all of positions to rates", []string{users}}, {"the same with shadowing and line of sight", append([]string{users}, wholeModel...)}} {
		instructions := 0
		if _, err := timeDrop(counting(kernels, &instructions), 1, "speed", job.keys...); err != nil {
			return err
		}
		took, err := timeDrop(kernels, b.size(5, 1), "speed", job.keys...)
		if err != nil {
			return err
		}
		share(job.figure, float64(instructions)/took.Seconds())
	}
	return nil
}

// perSecond returns the best rate of five at which a function does so much work.
func perSecond(work int, run func()) float64 {
	least := time.Duration(math.MaxInt64)
	for range 5 {
		start := time.Now()
		run()
		least = min(least, time.Since(start))
	}
	return float64(work) / least.Seconds()
}

// counting returns kernels that add up their instructions. Each one's first int is its number of users.
func counting(kernels *vec.Kernels, instructions *int) *vec.Kernels {
	counted := *kernels
	for name, each := range kernelInstructions {
		kernel := reflect.ValueOf(kernels).Elem().FieldByName(name)
		reflect.ValueOf(&counted).Elem().FieldByName(name).Set(reflect.MakeFunc(kernel.Type(), func(args []reflect.Value) []reflect.Value {
			users := int(args[slices.IndexFunc(args, reflect.Value.CanInt)].Int())
			*instructions += each * ((users + vectorLanes - 1) / vectorLanes)
			return kernel.Call(args)
		}))
	}
	return &counted
}
