// Package linear writes an assignment problem as a linear model with the same
// optimum, for other solvers. docs/export.md states each form.
package linear

import (
	"strconv"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/rat"
)

// Model returns the exact linear form of a valid problem, or an input error that
// says why there is none. Variable l is 1 where link l is taken.
func Model(p *rat.Problem) (*model.Model, error) {
	if len(p.LinkCell) == 0 {
		return nil, fault.Inputf("no user has a link, so there is nothing to export")
	}
	b := newBuilder(p)
	if p.Objective == rat.ProportionalFair || p.Objective == rat.AlphaFair {
		if err := b.refuseSumOfRates(); err != nil {
			return nil, err
		}
	}
	b.addAssignment()
	b.addThroughputLimits()
	switch p.Effective() {
	case rat.ProportionalFair:
		b.addFairness()
	case rat.AlphaFair:
		b.addAlphaFairness()
	case rat.Sum:
		b.addTotal()
	default:
		b.addLeast()
	}
	return b.m, nil
}

type builder struct {
	p *rat.Problem
	m *model.Model
	// user holds each link's user; inCell and inMedium list the links of each.
	user             []int
	inCell, inMedium [][]int
	// radioMbps holds each link's throughput before backhaul, once its medium has been shared.
	radioMbps []model.Term
	shared    []bool
}

func newBuilder(p *rat.Problem) *builder {
	b := &builder{
		p: p, m: &model.Model{Name: "hetsim", Maximize: true}, user: make([]int, len(p.LinkCell)),
		inCell: make([][]int, len(p.Cells)), inMedium: make([][]int, p.NumMedia()),
		radioMbps: make([]model.Term, len(p.LinkCell)), shared: make([]bool, p.NumMedia()),
	}
	for user := range p.NumUsers() {
		for link, end := p.Links(user); link < end; link++ {
			cell := p.LinkCell[link]
			b.user[link] = user
			b.inCell[cell] = append(b.inCell[cell], link)
			b.inMedium[p.Medium(cell)] = append(b.inMedium[p.Medium(cell)], link)
		}
	}
	return b
}

func (b *builder) cell(link int) *rat.Cell { return &b.p.Cells[b.p.LinkCell[link]] }

// name numbers from 1, in the order of the input.
func name(kind string, index int) string { return kind + "_" + strconv.Itoa(index+1) }

// addAssignment adds the links' variables, with C2 to C5.
func (b *builder) addAssignment() {
	var inRAT [rat.NumRATs][]int
	for link, user := range b.user {
		b.m.Binary("x_"+b.p.UserName(user)+"_"+b.cell(link).Name, 0)
		inRAT[b.cell(link).RAT] = append(inRAT[b.cell(link).RAT], link)
	}
	for user := range b.p.NumUsers() {
		var terms []model.Term
		for link, end := b.p.Links(user); link < end; link++ {
			terms = append(terms, model.Times(1, link))
		}
		if len(terms) > 0 {
			b.m.Equal(name("user", user), 1, terms...)
		}
	}
	for k, links := range b.inCell {
		b.limitUsers(name("cell_users", k), b.p.Cells[k].MaxUsers, links)
	}
	for r, links := range inRAT {
		b.limitUsers(rat.RAT(r).String()+"_users", b.p.RATMaxUsers[r], links)
	}
}

func (b *builder) limitUsers(row string, limit rat.Limit, links []int) {
	if float64(len(links)) > limit.Max() {
		b.m.AtMost(row, limit.Max(), model.Sum(links...)...)
	}
}

func (b *builder) addTotal() {
	for link, mbps := range b.throughputs() {
		b.m.Vars[mbps.Var].Cost += b.p.Weight(b.user[link]) * mbps.Coef
	}
}

func (b *builder) addLeast() {
	mbps := b.throughputs()
	var mostMbps float64
	for link, user := range b.user {
		mostMbps = max(mostMbps, b.p.RateMbps[link]/b.p.Weight(user))
	}
	least := b.m.Continuous("least", 0, mostMbps, 1)
	for user := range b.p.NumUsers() {
		if first, end := b.p.Links(user); first < end {
			terms := append([]model.Term{model.Times(-b.p.Weight(user), least)}, mbps[first:end]...)
			b.m.AtLeast(name("user_mbps", user), 0, terms...)
		}
	}
}
