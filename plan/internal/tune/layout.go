package tune

import (
	"cmp"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// A layout holds what searches of one problem share.
type layout struct {
	// groups lists the knobs that are tried together: a switch, or the others of one cell.
	groups  [][]int
	groupOf []int
	// switchOf holds each cell's switch, or NoKnob.
	switchOf []int
	// promise holds each group's last priority and greatest the most that it was seen to gain. earned is what each knob's turns have brought.
	promise, greatest, earned []float64
}

// unweighed is about the promise of a group that nothing is known of.
const unweighed = 1e300

func newLayout(p *Problem) *layout {
	l := &layout{switchOf: slices.Repeat([]int{NoKnob}, len(p.Cells)), earned: make([]float64, len(p.Knobs))}
	ofCell := map[int]int{}
	for k, knob := range p.Knobs {
		group, has := ofCell[knob.Cells[0]]
		if knob.Kind == Switch || !has {
			group, l.groups = len(l.groups), append(l.groups, nil)
		}
		if knob.Kind != Switch {
			ofCell[knob.Cells[0]] = group
		}
		for _, cell := range knob.Cells {
			if knob.Kind == Switch {
				l.switchOf[cell] = k
			}
		}
		l.groups[group], l.groupOf = append(l.groups[group], k), append(l.groupOf, group)
	}
	for _, knobs := range l.groups {
		promise := unweighed
		if knob := &p.Knobs[knobs[0]]; knob.Kind == Switch { // It can do most.
			promise *= 2
		} else if p.Cells[knob.Cells[0]].RAT == rat.WiFi { // It takes most work.
			promise /= 2
		}
		l.promise = append(l.promise, promise)
	}
	l.greatest = make([]float64, len(l.groups))
	return l
}

func (l *layout) allGroups() []int { return indices(len(l.groups)) }

func (l *layout) byPromise(a, b int) int { return cmp.Compare(l.promise[b], l.promise[a]) }
