package study

import (
	"iter"
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
)

// CommonSummaries is Summaries, except that a point's estimates are over its
// common drops: those that the baseline and each of some methods answered, or
// all methods if none is named. Rank methods by these, since one that gives up
// on the hard drops has the better mean of its own.
//
// A method that answered no drop of a point is ignored there. If the others still
// share none, those count that answered every drop that any did.
func (r *Results) CommonSummaries(methods ...string) iter.Seq2[*Summary, error] {
	all := r.index.outline.Manifest.Methods
	if len(methods) == 0 {
		methods = all
	}
	var compared []int
	for _, name := range append(slices.Clone(methods), r.Baseline) {
		if err := checkAmong(name, all); err != nil {
			return noSummaries(fault.Input(err))
		}
		compared = append(compared, slices.Index(all, name))
	}
	return r.summaries(r.withBaseline(), compared)
}

// A commonSet holds the methods that must all answer a drop for it to count.
// Where isNarrowed is set, the others have no estimates.
type commonSet struct {
	methods    []int
	isNarrowed bool
}

func (c commonSet) isCommon(records []record) bool {
	return !slices.ContainsFunc(c.methods, func(method int) bool { return !records[method].Answered() })
}

func (c commonSet) counts(method int) bool {
	return !c.isNarrowed || slices.Contains(c.methods, method)
}

// commonSet narrows some methods to those that decide a point's common drops.
func (ix *rowIndex) commonSet(point int, methods []int) (commonSet, error) {
	if methods == nil {
		return commonSet{}, nil
	}
	// drops counts, for each number of the methods, the drops that so many answered.
	answered, drops := make([]int, len(ix.outline.MethodIDs)), make([]int, len(methods)+1)
	methods = slices.Compact(slices.Sorted(slices.Values(methods)))
	for records, err := range ix.drops(point) {
		if err != nil {
			return commonSet{}, err
		}
		answers := 0
		for _, method := range methods {
			if records[method].Answered() {
				answered[method]++
				answers++
			}
		}
		drops[answers]++
	}
	methods = slices.DeleteFunc(methods, func(method int) bool { return answered[method] == 0 })
	if drops[len(methods)] > 0 {
		return commonSet{methods: methods}, nil
	}
	answerable := ix.points[point].drops - drops[0]
	return commonSet{slices.DeleteFunc(methods, func(method int) bool { return answered[method] < answerable }), true}, nil
}
