// Package progress shows how far a long job has come: as a bar on a terminal,
// and as an occasional plain line anywhere else.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/hetsim/hetsim/internal/words"
)

// Plain lines come at doubling intervals, so that a night's log stays short.
const (
	firstLineAfter = 2 * time.Second
	longestSilence = time.Minute
)

// A Meter shows the progress of one job. It is safe for concurrent use.
type Meter struct {
	out  io.Writer
	unit string
	// rough says that the total is a guess, and that counts are in roughParts of the unit.
	rough bool

	mutex sync.Mutex
	// start and doneAtStart are from the first update, so that resumed work
	// does not count towards the speed.
	start       time.Time
	doneAtStart int
	nextLine    time.Duration
	wantsBar    bool
	display     *mpb.Progress
	bar         *mpb.Bar
	nextFrame   time.Duration
}

// New returns a meter that counts in a unit such as "rows". It shows nothing
// before the first Update. Call Finish before printing anything else.
func New(out io.Writer, unit string) *Meter {
	return &Meter{out: out, unit: unit, nextLine: firstLineAfter}
}

const roughParts = 1000

// NewRough returns a meter for [Meter.Estimate]. It suits a series of jobs of which
// most are short: even its bar waits, and a log hears less of each further job.
func NewRough(out io.Writer, unit string) *Meter {
	m := New(out, unit)
	m.rough = true
	return m
}

// Estimate is Update where units are slow enough to count in part, and their total is a guess.
func (m *Meter) Estimate(done, total float64) { m.Update(int(done*roughParts), int(total*roughParts)) }

// Update says that done out of total are finished. It is cheap to call often.
func (m *Meter) Update(done, total int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.start.IsZero() {
		m.start, m.doneAtStart, m.wantsBar = time.Now(), done, isTerminal(m.out)
	}
	elapsed := time.Since(m.start)
	if m.wantsBar && (!m.rough || elapsed >= firstLineAfter) {
		m.startBar(total)
	}
	switch {
	case m.bar != nil && elapsed >= m.nextFrame:
		m.nextFrame = elapsed + 50*time.Millisecond
		m.bar.SetTotal(int64(total), false)
		m.bar.SetCurrent(int64(done))
	case m.bar == nil && elapsed >= m.nextLine && done < total:
		m.nextLine = elapsed + min(elapsed, longestSilence)
		fmt.Fprintln(m.out, m.describe(done, total, m.start, m.doneAtStart))
	}
}

// Println prints a line without disturbing the bar.
func (m *Meter) Println(line string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.display != nil {
		fmt.Fprintln(m.display, line)
		return
	}
	fmt.Fprintln(m.out, line)
}

// Finish removes the bar. A later Update starts anew.
func (m *Meter) Finish() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.bar != nil {
		m.bar.Abort(true)
		m.display.Wait()
	}
	m.display, m.bar, m.start, m.nextFrame = nil, nil, time.Time{}, 0
	if m.nextLine = min(m.nextLine, longestSilence); !m.rough {
		m.nextLine = firstLineAfter
	}
}

func (m *Meter) startBar(total int) {
	start, done := m.start, m.doneAtStart
	m.wantsBar = false
	m.display = mpb.New(mpb.WithOutput(m.out), mpb.WithWidth(30))
	// A bar that is made without a total never completes by itself.
	m.bar = m.display.AddBar(0, mpb.AppendDecorators(decor.Any(func(s decor.Statistics) string {
		return m.describe(int(s.Current), int(s.Total), start, done)
	})))
	m.bar.SetTotal(int64(total), false)
}

func (m *Meter) describe(done, total int, start time.Time, doneAtStart int) string {
	text := fmt.Sprintf("%s of %s %s (%d%%)", words.Count(done), words.Count(total), m.unit, 100*done/max(total, 1))
	if m.rough {
		text = fmt.Sprintf("%.1f of about %d %s", float64(done)/roughParts, (total+roughParts-1)/roughParts, m.unit)
	}
	if done <= doneAtStart || done >= total {
		return text
	}
	secondsEach := time.Since(start).Seconds() / float64(done-doneAtStart)
	return text + ", about " + words.Duration(secondsEach*float64(total-done)) + " left"
}

func isTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}
