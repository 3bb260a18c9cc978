package selection

import (
	"math"

	"github.com/hetsim/hetsim/optimizer"
)

// addFair sets proportional fairness, which the paper does not treat. With
// A = Σ α·x over a group,
//
//	Σ α·ln w = Σ α·x·ln yield − Σ A·ln A + Σ A·ln(A/v).
//
// Only the last sum is not concave. It is convex, and equals the maximum over s
// of A·(ln s + 1) − s·v, so Algorithm 1 takes s = A/v as its y-step, and
// Algorithm 2 (linearised) takes the sum as its f_a.
func (f *formulation) addFair(linearised bool) {
	for i, l := range f.links {
		f.model.Vars[i].Cost = l.weight * math.Log(l.yield)
	}
	weightOf := func(l link) float64 { return l.weight }
	loads, start := f.addLoads(false), f.sums(f.problem.Start)
	terms := make([]fairTerm, len(f.groups))
	for g, group := range f.groups {
		terms[g] = fairTerm{
			weight: f.addSum(f.terms(group.links, weightOf)), load: loads[g],
			offset: smoothing * f.least(group, weightOf), idle: grain * group.leastLoad, s: start[g].weight / start[g].load,
		}
		difference := optimizer.Difference{Minus: entropy(terms[g].weight, terms[g].offset)}
		if linearised {
			difference.Plus = terms[g].relativeEntropy()
		} else {
			f.subtract(terms[g].frozenCost())
		}
		f.problem.Objective = append(f.problem.Objective, difference)
	}
	if !linearised {
		f.addYStep(func(x []float64) {
			for g, t := range f.sums(x) {
				terms[g].s = terms[g].bestS(t.weight, t.load)
			}
		})
	}
}

// A fairTerm is one group's A·ln(A/v), over the variables weight (A) and load (v).
type fairTerm struct {
	weight, load int
	// offset keeps A above 0, and a v below idle counts as none.
	offset, idle, s float64
}

// bestS is A/v. Any s suits an idle medium, which keeps the one that it has.
func (t *fairTerm) bestS(weight, load float64) float64 {
	if load < t.idle {
		return t.s
	}
	return (weight + t.offset) / load
}

// frozenCost is s·v − A·(ln s + 1).
func (t *fairTerm) frozenCost() optimizer.Function {
	return optimizer.Function{Vars: []int{t.weight, t.load}, Eval: func(z, gradient, _ []float64) float64 {
		gradient[0], gradient[1] = -math.Log(t.s)-1, t.s
		return gradient[0]*z[t.weight] + gradient[1]*z[t.load]
	}}
}

func (t *fairTerm) relativeEntropy() optimizer.Function {
	return optimizer.Function{Vars: []int{t.weight, t.load}, Eval: func(z, gradient, _ []float64) float64 {
		s := t.bestS(z[t.weight], z[t.load])
		gradient[0], gradient[1] = math.Log(s)+1, -s
		return z[t.weight] * math.Log(s)
	}}
}

// entropy is A·ln A for one variable A.
func entropy(variable int, offset float64) optimizer.Function {
	return optimizer.Function{
		Vars: []int{variable}, Hessian: [][2]int{{variable, variable}},
		Eval: func(z, gradient, hessian []float64) float64 {
			a := z[variable] + offset
			gradient[0], hessian[0] = math.Log(a)+1, 1/a
			return a * math.Log(a)
		},
	}
}
