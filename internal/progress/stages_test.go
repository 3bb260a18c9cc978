package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlySlowStagesAreNamedAndLongOnesAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		stages := NewStages(&out)
		for i, seconds := range []time.Duration{1, 3, 20} {
			stages.Start([]string{"reading", "solving", "mapping"}[i], 3-i)
			time.Sleep(seconds * time.Second)
		}
		stages.End()
		time.Sleep(time.Hour)
		want := "stage 2 of 4: solving…\nstage 3 of 4: mapping…\nstage 3 of 4: mapping, for 8.0 s now…\nstage 3 of 4: mapping, for 16 s now…\n"
		if out.String() != want {
			t.Errorf("got\n%swant\n%s", out.String(), want)
		}
	})
}
