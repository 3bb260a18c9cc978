package selection

import (
	"math"

	"github.com/hetsim/hetsim/optimizer"
)

// smoothing, times the least term of a sum, is added to the sum under a root or
// a logarithm, so that an empty group has a finite slope.
const smoothing = 1e-9

// addQuadraticSum writes each group's ratio N/v, with N = Σ α·yield·x, as
//
//	N/v = max over y of 2y·√N − y²·v,
//
// which is concave in x and in y. The y-step is y = √N/v.
func (f *formulation) addQuadraticSum() {
	loads := f.addLoads(true)
	y, offsets := make([]float64, len(f.groups)), make([]float64, len(f.groups))
	for g, group := range f.groups {
		gain := f.addSum(f.terms(group.links, link.gain))
		offsets[g] = smoothing * f.least(group, link.gain)
		f.subtract(optimizer.Function{
			Vars: []int{gain, loads[g]}, Hessian: [][2]int{{gain, gain}},
			Eval: func(z, gradient, hessian []float64) float64 {
				root := math.Sqrt(z[gain] + offsets[g])
				gradient[0], gradient[1] = -y[g]/root, y[g]*y[g]
				hessian[0] = y[g] / (2 * root * root * root)
				return y[g]*y[g]*z[loads[g]] - 2*y[g]*root
			},
		})
	}
	f.addYStep(func(x []float64) {
		for g, t := range f.sums(x) {
			y[g] = math.Sqrt(t.gain+offsets[g]) / max(t.load, f.groups[g].leastLoad)
		}
	})
}

func (n *network) least(g group, of func(link) float64) float64 {
	least := math.Inf(1)
	for _, l := range g.links {
		least = min(least, of(n.links[l]))
	}
	return least
}
