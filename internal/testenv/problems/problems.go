// Package problems draws small, awkward problems for property tests, and solves
// them by the plainest enumeration.
package problems

import (
	"math"
	"slices"
	"strconv"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/rat"
)

// Small returns a problem of up to 7 users and 4 cells, over every objective,
// pooling, sharing, weight and limit, with ties, missing links and extreme rates.
func Small(seed int) *rat.Problem {
	r := random.Stream(uint64(seed), 0, "small problem")
	p := &rat.Problem{Objective: rat.Objective(r.Intn(3)), Pool: rat.Pool(r.Intn(2))}
	users := 1 + r.Intn(7)
	rate := []func() float64{
		func() float64 { return 1 + 99*r.Float64() },
		func() float64 { return float64(1 + r.Intn(3)) },
		func() float64 { return math.Pow(10, 12*r.Float64()-6) },
	}[r.Intn(3)]
	sometimes := func(size float64) rat.Limit {
		if r.Intn(5) == 0 {
			return rat.AtMost(size)
		}
		return rat.Limit{}
	}
	for k := range 1 + r.Intn(4) {
		p.Cells = append(p.Cells, rat.Cell{
			Name: "c" + strconv.Itoa(k+1), RAT: rat.RAT(r.Intn(2)),
			MaxUsers: sometimes(float64(r.Intn(users + 1))), BackhaulMbps: sometimes(rate()),
		})
	}
	for k := range rat.NumRATs {
		p.RATMaxUsers[k], p.RATMaxMbps[k] = sometimes(float64(1+r.Intn(users))), sometimes(rate())
	}
	weighted := r.Intn(2) == 0
	for range users {
		var links []rat.Link
		for _, k := range r.Perm(len(p.Cells)) {
			if r.Intn(5) > 0 {
				links = append(links, rat.Link{Cell: k, RateMbps: rate()})
			}
		}
		p.AddUser(links...)
		if weighted {
			p.Weights = append(p.Weights, 0.2+3*r.Float64())
		}
	}
	drawSharing(r, p)
	return p
}

// drawSharing makes no cell airtime-fair, or all, or some where pooling allows a mix.
// It marks OFDMA cells too, on which that must change nothing.
func drawSharing(r *random.Rand, p *rat.Problem) {
	airtimeFair, mixed := r.Intn(2) == 0, p.Pool == rat.PoolCell && r.Intn(2) == 0
	for k := range p.Cells {
		if mixed {
			airtimeFair = r.Intn(2) == 0
		}
		p.Cells[k].AirtimeFair = airtimeFair
	}
}

// Medium returns a problem with up to about a million assignments: large enough for
// the bounds to search, and with limits that usually bind.
func Medium(seed int) *rat.Problem {
	r := random.Stream(uint64(seed), 0, "medium problem")
	p := &rat.Problem{Objective: rat.Objective(r.Intn(3)), Pool: rat.Pool(r.Intn(2))}
	cells := 2 + r.Intn(4)
	rate := []func() float64{
		func() float64 { return math.Pow(100, r.Float64()) },
		func() float64 { return float64(int(6) << r.Intn(4)) },
		func() float64 { return math.Pow(10, 7*r.Float64()-3) },
	}[r.Intn(3)]
	weighted := r.Intn(2) == 0
	for assignments := 1; assignments < 200_000; {
		var links []rat.Link
		for _, k := range r.Perm(cells)[:min(1+r.Intn(4), cells)] {
			links = append(links, rat.Link{Cell: k, RateMbps: rate()})
		}
		p.AddUser(links...)
		assignments *= len(links)
		if weighted {
			p.Weights = append(p.Weights, 0.2+3*r.Float64())
		}
	}
	sometimes := func(oneIn int, size float64) rat.Limit {
		if r.Intn(oneIn) == 0 {
			return rat.AtMost(size)
		}
		return rat.Limit{}
	}
	seats := func(share int) float64 { return float64(p.NumUsers()/share + r.Intn(4)) }
	for k := range cells {
		p.Cells = append(p.Cells, rat.Cell{
			Name: "c" + strconv.Itoa(k+1), RAT: rat.RAT((k + r.Intn(4)/3) % 2),
			MaxUsers: sometimes(4, seats(cells)), BackhaulMbps: sometimes(4, rate()),
		})
	}
	for k := range rat.NumRATs {
		p.RATMaxUsers[k], p.RATMaxMbps[k] = sometimes(4, seats(2)), sometimes(4, rate()+rate())
	}
	drawSharing(r, p)
	return p
}

// WithAlpha makes a problem α-fair, at an exponent on either side of 1 that its rates allow.
func WithAlpha(p *rat.Problem, r *random.Rand) *rat.Problem {
	exponents := []float64{0.01, 0.5, 0.9, 1, 1.1, 1.5, 2, 2, 3, 8, 30, 0.1 + 4*r.Float64()}
	p.Objective, p.Alpha = rat.AlphaFair, exponents[r.Intn(len(exponents))]
	for p.Alpha > 1 && p.Validate() != nil {
		p.Alpha /= 2
	}
	return p
}

// Dense returns a problem in which every user hears every cell, at 1 to 100 Mbit/s.
func Dense(seed, users int, objective rat.Objective, rats ...rat.RAT) *rat.Problem {
	r := random.Stream(uint64(seed), 0, "dense problem")
	p := &rat.Problem{Objective: objective}
	for k, technology := range rats {
		p.Cells = append(p.Cells, rat.Cell{Name: "c" + strconv.Itoa(k+1), RAT: technology})
	}
	for range users {
		links := make([]rat.Link, len(rats))
		for k := range links {
			links[k] = rat.Link{Cell: k, RateMbps: math.Pow(100, r.Float64())}
		}
		p.AddUser(links...)
	}
	return p
}

// Optimum scores every assignment with the evaluator, and returns the best
// objective among the feasible ones.
func Optimum(p *rat.Problem) (best float64, feasible bool) {
	a := rat.Assignment(slices.Repeat([]int32{rat.NoCell}, p.NumUsers()))
	var visit func(user int)
	visit = func(user int) {
		if user == len(a) {
			if e := rat.Evaluate(p, a); e.Feasible() && (!feasible || e.Objective > best) {
				best, feasible = e.Objective, true
			}
			return
		}
		first, end := p.Links(user)
		if first == end {
			visit(user + 1)
		}
		for _, cell := range p.LinkCell[first:end] {
			a[user] = cell
			visit(user + 1)
		}
	}
	visit(0)
	return best, feasible
}
