package tune

import "slices"

// serveCoveredUsers sets for throughput what coverage leaves free, such as the new cells' channels.
func (t *tuner) serveCoveredUsers() error {
	const passes = 3
	if t.Goal != Coverage {
		return nil
	}
	// A target that is out of reach gives way to what was reached.
	p, best := *t.Problem, t.best
	p.Target = min(p.Target, slices.Min(best.Reached[:p.Floors]))
	for _, fixed := range [][]Kind{{Switch}, {Switch, Tilt, Azimuth, Power}} {
		choice, err := t.onModel(t.result.Choice, best.Figures, 0.5, t.Work/4, func(s *search) {
			// Half of what is covered past the target is kept for the draws that this does not see.
			for floor := range s.Floors {
				s.now.Reached[floor] -= (s.now.Reached[floor] - p.Target) / 2
			}
			s.Problem, s.forThroughput, s.on.(*model).reachAlone = &p, true, false
			for k, knob := range s.Knobs {
				s.isFrozen[k] = slices.Contains(fixed, knob.Kind) || !t.meets(&best.Figures) && knob.Kind != Channel
			}
			for range passes {
				s.descend(s.allGroups())
			}
		})
		if err != nil {
			return err
		}
		f := t.exact.score(choice)
		if j := (judge{Problem: &p, today: t.today, slack: t.slack, lossPrice: fullLossPrice}); t.exact.err == nil && j.meets(&f) && f.Service > best.Service {
			t.result.Choice, t.best = choice, t.standingOf(choice, f)
			break
		}
	}
	return nil
}
