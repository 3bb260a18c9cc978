package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestALogGetsFewLinesAndResumedWorkIsNotSpeed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		m := New(&log, "rows")
		for done := 80; done <= 100; done++ {
			m.Update(done, 100)
			time.Sleep(time.Second)
		}
		m.Println("a notice")
		m.Finish()
		want := `82 of 100 rows (82%), about 18 s left
84 of 100 rows (84%), about 16 s left
88 of 100 rows (88%), about 12 s left
96 of 100 rows (96%), about 4.0 s left
a notice
`
		if log.String() != want {
			t.Errorf("got\n%s", log.String())
		}
	})
}

func TestARoughMeterForecastsAndThenSpeaksLess(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		m := NewRough(&log, "steps")
		for range 2 {
			for second := range 6 {
				m.Estimate(float64(second)/4, 9.5)
				time.Sleep(time.Second)
			}
			m.Finish()
		}
		if want := "0.5 of about 10 steps, about 36 s left\n1.0 of about 10 steps, about 34 s left\n"; log.String() != want {
			t.Errorf("got\n%s", log.String())
		}
	})
}
