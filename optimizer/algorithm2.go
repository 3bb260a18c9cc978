package optimizer

import "math"

// algorithm2 runs Algorithm 1 on the tangents at its own last point, until x
// repeats. With nothing to linearise it is Algorithm 1 itself.
func (s *search) algorithm2(start []float64) (Status, error) {
	z, a := s.binary.encode(start), make([]float64, len(s.binary.Model.Vars))
	seen := map[uint64]bool{}
	s.beginRun()
	for passIndex := range s.settings.MaxIterations {
		if s.p.linearizes() {
			if err := s.ySteps(s.steps, z); err != nil {
				return 0, err
			}
			if err := s.steps.linearize(z); err != nil {
				return 0, err
			}
		}
		clear(a)
		if s.settings.uses(Relaxation) || s.restart > 0 {
			if err := s.aStep(z, a, passIndex > 0); err != nil {
				return 0, err
			}
		}
		status, err := s.algorithm1(z, a, passIndex)
		key := s.fingerprint(z)
		if err != nil || !s.p.linearizes() || seen[key] || status == WorkLimit || s.settled() {
			return status, err
		}
		seen[key] = true
	}
	return IterationLimit, nil
}

// fingerprint hashes the rounded integers of z.
func (s *search) fingerprint(z []float64) uint64 {
	key := s.key
	for _, j := range s.p.integers {
		key = key.Sub(math.Float64bits(round(z[j])))
	}
	return uint64(key)
}
