package mip

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hetsim/hetsim/internal/progress/watch"
	"github.com/hetsim/hetsim/optimizer/model"
)

func TestProgressTellsOfLongSolvesOnly(t *testing.T) {
	for _, c := range []struct {
		multiplications float64
		each            time.Duration
		want            string
	}{
		{1e6, time.Millisecond, ""},
		{1e11, 2 * time.Second, "each interior-point step factorises 30.0 million numbers (229 MiB)\n1.0 of about 20 interior-point steps, about 38 s left\nstill solving; Ctrl-C stops\n"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var log strings.Builder
			ctx, stop := ShowProgress(t.Context(), &log, &model.Model{})
			for done := range 2 {
				watch.From(ctx).Advance(watch.Step{Done: float64(done), Expected: 20, Numbers: 3e7, Multiplications: c.multiplications})
				time.Sleep(c.each)
			}
			watch.From(ctx).End()
			if stop(); log.String() != c.want {
				t.Errorf("got %q, want %q", log.String(), c.want)
			}
		})
	}
}
