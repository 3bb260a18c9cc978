package mip

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/progress/watch"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/optimizer/model"
)

const (
	// heavyFactorisation, in multiplications, makes a solve of some seconds.
	heavyFactorisation = 2e9
	// silence is how long a solve may say nothing.
	silence = 3 * time.Second
)

// A watcher shows the interior-point solves that take long, with a forecast.
type watcher struct {
	meter *progress.Meter
	// sized says that a heavy solve's size has been told.
	sized bool
}

// ShowProgress returns a context whose solves are shown on out, until stop is called.
func ShowProgress(ctx context.Context, out io.Writer, m *model.Model) (watched context.Context, stop func()) {
	p := &watcher{meter: progress.NewRough(out, "interior-point steps")}
	text := "still solving; Ctrl-C stops"
	if hasIntegers(m) {
		text = "still searching; Ctrl-C prints the best answer so far"
	}
	notice := time.AfterFunc(silence, func() { p.meter.Println(text) })
	return watch.With(ctx, p), func() { notice.Stop() }
}

func (p *watcher) Advance(step watch.Step) {
	if !p.sized && step.Multiplications >= heavyFactorisation {
		p.sized = true
		p.meter.Println(fmt.Sprintf("each interior-point step factorises %s million numbers (%s)",
			words.Number(step.Numbers/1e6), words.Bytes(8*step.Numbers)))
	}
	p.meter.Estimate(step.Done, step.Expected)
}

func (p *watcher) End() { p.meter.Finish() }
