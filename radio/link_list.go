package radio

import "slices"

// A linkList holds links user by user, in the arrays that a problem takes over.
type linkList struct {
	// first starts with 0, and has the end of each user's links.
	first, cell []int32
	mbps        []float64
	signalDBm   []float64
	sinrDB      []float32

	// outOfRange counts, by tier, the users served from outside its model's distances.
	outOfRange map[string]int
}

func (l *linkList) reset() {
	*l = linkList{first: append(l.first[:0], 0), cell: l.cell[:0], mbps: l.mbps[:0], signalDBm: l.signalDBm[:0], sinrDB: l.sinrDB[:0]}
}

// extend adds links to some cells, and returns their other parts to be filled in.
func (l *linkList) extend(cells []int32) (mbps, signalDBm []float64, sinrDB []float32) {
	first, end := len(l.cell), len(l.cell)+len(cells)
	l.reserve(0, end)
	l.cell, l.mbps, l.signalDBm, l.sinrDB = append(l.cell, cells...), l.mbps[:end], l.signalDBm[:end], l.sinrDB[:end]
	return l.mbps[first:], l.signalDBm[first:], l.sinrDB[first:]
}

// reserve makes room for so many users and links in all.
func (l *linkList) reserve(users, links int) {
	more := max(links-len(l.cell), 0)
	l.first = slices.Grow(l.first, max(users+1-len(l.first), 0))
	l.cell, l.mbps = slices.Grow(l.cell, more), slices.Grow(l.mbps, more)
	l.signalDBm, l.sinrDB = slices.Grow(l.signalDBm, more), slices.Grow(l.sinrDB, more)
}

// appendUsers copies in the users from first to end-1 of another list.
func (l *linkList) appendUsers(from *linkList, first, end int) {
	low, high := from.first[first], from.first[end]
	for _, link := range from.first[first+1 : end+1] {
		l.first = append(l.first, link-low+int32(len(l.cell)))
	}
	l.cell, l.mbps = append(l.cell, from.cell[low:high]...), append(l.mbps, from.mbps[low:high]...)
	l.signalDBm, l.sinrDB = append(l.signalDBm, from.signalDBm[low:high]...), append(l.sinrDB, from.sinrDB[low:high]...)
}

func (l *linkList) appendAll(from *linkList) {
	l.appendUsers(from, 0, len(from.first)-1)
	for tier, count := range from.outOfRange {
		l.countOutOfRange(tier, count)
	}
}

func (l *linkList) countOutOfRange(tier string, count int) {
	if l.outOfRange == nil {
		l.outOfRange = map[string]int{}
	}
	l.outOfRange[tier] += count
}

// reordered returns the list with its users, whose numbers are given, in the order of those.
func (l *linkList) reordered(numbers []int32) *linkList {
	place := make([]int32, len(numbers))
	for i, number := range numbers {
		place[number] = int32(i)
	}
	sorted := &linkList{first: []int32{0}, outOfRange: l.outOfRange}
	sorted.reserve(len(numbers), len(l.cell))
	for _, i := range place {
		sorted.appendUsers(l, int(i), int(i)+1)
	}
	return sorted
}
