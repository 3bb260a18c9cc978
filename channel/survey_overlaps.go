package channel

import "slices"

// An Overlap is the number of places that hear one of a survey's cells together with another.
type Overlap struct{ Cell, Places int }

// Overlaps returns, for each cell, the others that are heard where it is. A reading counts
// from its cell's level in loudDBm up. Counting takes long, so the survey keeps its
// last answer, which must not be changed.
func (s *Survey) Overlaps(loudDBm func(cell int) float64) [][]Overlap {
	levelsDBm := make([]float64, len(s.cells))
	for cell := range levelsDBm {
		levelsDBm[cell] = loudDBm(cell)
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	if !slices.Equal(levelsDBm, s.loudDBm) {
		s.loudDBm, s.overlaps = levelsDBm, s.countOverlaps(levelsDBm)
	}
	return s.overlaps
}

func (s *Survey) countOverlaps(loudDBm []float64) [][]Overlap {
	places := make([][]int32, len(s.cells))
	for place, readings := range s.readings {
		for _, reading := range readings {
			if reading.DBm >= loudDBm[reading.Cell] {
				places[reading.Cell] = append(places[reading.Cell], int32(place))
			}
		}
	}
	overlaps, shared := make([][]Overlap, len(s.cells)), make([]int, len(s.cells))
	for cell := range overlaps {
		for _, place := range places[cell] {
			for _, other := range s.readings[place] {
				if other.Cell != cell && other.DBm >= loudDBm[other.Cell] {
					if shared[other.Cell]++; shared[other.Cell] == 1 {
						overlaps[cell] = append(overlaps[cell], Overlap{Cell: other.Cell})
					}
				}
			}
		}
		for i, other := range overlaps[cell] {
			overlaps[cell][i].Places, shared[other.Cell] = shared[other.Cell], 0
		}
	}
	return overlaps
}
