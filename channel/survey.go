package channel

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/scenario"
)

// A Survey is the [Propagation] of measured signals. It knows its own places and
// cells only, by number: a user's ID is one more than the index of its place, and
// a cell's SiteID one more than its index here. Neither needs a position.
type Survey struct {
	cells    []SurveyedCell
	readings [][]Reading

	mostReadings int
	hasSINRs     bool

	// lock guards the overlaps, and the levels that they were counted from.
	lock     sync.Mutex
	loudDBm  []float64
	overlaps [][]Overlap
}

// A SurveyedCell says how a cell's readings are to be read.
type SurveyedCell struct {
	// SentDBm is what a receiver would have read without any loss on the way.
	SentDBm float64
	// OffsetDB raises a reading to the power over the whole channel, as RSRP needs.
	OffsetDB float64
}

// A Reading is the signal of one of a survey's cells at one place.
type Reading struct {
	Cell int
	DBm  float64
	// SINRdB is the measured one, where HasSINR. It holds whatever the interference.
	SINRdB  float32
	HasSINR bool
}

// NewSurvey checks and keeps the readings of each place, which has a cell at most once.
func NewSurvey(cells []SurveyedCell, readings [][]Reading) (*Survey, error) {
	s, lastRow := &Survey{cells: cells, readings: readings}, make([]int, len(cells))
	for row := range readings {
		s.mostReadings = max(s.mostReadings, len(readings[row]))
		for _, reading := range readings[row] {
			switch {
			case reading.Cell < 0 || reading.Cell >= len(cells):
				return nil, fmt.Errorf("row %d of the survey names cell %d, which does not exist", row+1, reading.Cell)
			case lastRow[reading.Cell] == row+1:
				return nil, fmt.Errorf("row %d of the survey has cell %d twice", row+1, reading.Cell)
			case !(reading.DBm >= -300 && reading.DBm <= 200):
				return nil, fault.Inputf("row %d of the survey: %g dBm is not a signal", row+1, reading.DBm)
			case reading.HasSINR && !(math.Abs(float64(reading.SINRdB)) <= 300):
				return nil, fault.Inputf("row %d of the survey: %g dB is not a SINR", row+1, reading.SINRdB)
			}
			lastRow[reading.Cell], s.hasSINRs = row+1, s.hasSINRs || reading.HasSINR
		}
	}
	for i, cell := range cells {
		if !(math.Abs(cell.SentDBm) <= 1000 && math.Abs(cell.OffsetDB) <= 100) {
			return nil, fault.Inputf("cell %d of the survey cannot have sent %g dBm, with an offset of %g dB", i, cell.SentDBm, cell.OffsetDB)
		}
	}
	return s, nil
}

// Cells returns the surveyed cells, which must not be changed.
func (s *Survey) Cells() []SurveyedCell { return s.cells }

// NumPlaces returns the number of places measured.
func (s *Survey) NumPlaces() int { return len(s.readings) }

// MostReadings returns the largest number of readings at one place.
func (s *Survey) MostReadings() int { return s.mostReadings }

// HasSINRs reports whether any reading has a measured SINR.
func (s *Survey) HasSINRs() bool { return s.hasSINRs }

// Readings returns the readings of the user with an ID, or nil where the survey has no such place.
func (s *Survey) Readings(userID uint64) []Reading {
	if userID-1 >= uint64(len(s.readings)) {
		return nil
	}
	return s.readings[userID-1]
}

// Check implements [Checker].
func (s *Survey) Check(from Mast) error {
	if from.SiteID-1 >= uint64(len(s.cells)) {
		return errors.New("the survey has no signals of it")
	}
	return nil
}

// For implements [Propagation].
func (s *Survey) For(users []scenario.User) Tracer {
	t := surveyTracer{min(len(users), BlockSize), map[uint64][]laneLoss{}}
	for lane, user := range users[:t.users] {
		for _, reading := range s.Readings(user.ID) {
			cell, id := s.cells[reading.Cell], uint64(reading.Cell+1)
			t.bySite[id] = append(t.bySite[id], laneLoss{lane, float32(cell.SentDBm - (reading.DBm + cell.OffsetDB))})
		}
	}
	return t
}

type surveyTracer struct {
	users  int
	bySite map[uint64][]laneLoss
}

type laneLoss struct {
	lane   int
	lossDB float32
}

func (t surveyTracer) Trace(from *Mast, paths *Paths) {
	for lane := range t.users {
		paths.LossDB[lane] = float32(math.Inf(1))
	}
	for _, heard := range t.bySite[from.SiteID] {
		paths.LossDB[heard.lane] = heard.lossDB
	}
}
