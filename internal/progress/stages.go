package progress

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/hetsim/hetsim/internal/words"
)

// Stages shows a job whose stages cannot say how long they will take. It names a
// stage once that has worked for a while, and again at doubling intervals.
type Stages struct {
	out     io.Writer
	started int
	stop    chan struct{}
	telling sync.WaitGroup
}

// NewStages returns Stages that write lines to out.
func NewStages(out io.Writer) *Stages { return &Stages{out: out} }

// Start ends the stage at work, and begins one after which so many more may come.
func (s *Stages) Start(name string, toCome int) {
	s.End()
	s.started++
	line, stop := fmt.Sprintf("stage %d of %d: %s", s.started, s.started+toCome, name), make(chan struct{})
	s.stop = stop
	s.telling.Go(func() {
		for wait, waited := firstLineAfter, time.Duration(0); ; wait = min(waited, longestSilence) {
			select {
			case <-stop:
				return
			case <-time.After(wait):
			}
			if waited += wait; waited == firstLineAfter {
				fmt.Fprintf(s.out, "%s…\n", line)
			} else if waited > 2*firstLineAfter {
				fmt.Fprintf(s.out, "%s, for %s now…\n", line, words.Duration(waited.Seconds()))
			}
		}
	})
}

// End ends the stage at work, if there is one. Nothing is written after it returns.
func (s *Stages) End() {
	if s.stop != nil {
		close(s.stop)
		s.telling.Wait()
		s.stop = nil
	}
}
