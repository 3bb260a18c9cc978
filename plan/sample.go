package plan

import (
	"context"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A sample is a drop with some of its users, and their cells.
type sample struct {
	drop    *setup.Drop
	serving rat.Assignment
	// weight is the sampling weight: the number of real users for each sampled one.
	weight float64
}

// sampleUsers thins a drop to at most some users. It takes every so many in the
// order of their cells, so that each cell keeps its share to within one user.
func sampleUsers(ctx context.Context, d *setup.Drop, serving rat.Assignment, most int) (sample, error) {
	if len(serving) <= most {
		return sample{d, serving, 1}, nil
	}
	next := make([]int64, len(d.Cells)+2) // the next place in that order for each cell, outages first
	for _, cell := range serving {
		next[cell+2]++
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	var users []scenario.User
	var rows []int
	all, kept := int64(len(serving)), int64(most)
	s := sample{weight: float64(all) / float64(kept)}
	for user, cell := range serving {
		place := next[cell+1]
		if next[cell+1]++; place*kept/all == (place+1)*kept/all {
			continue
		}
		users, s.serving = append(users, d.Users[user]), append(s.serving, cell)
		if d.Rows != nil {
			rows = append(rows, d.Rows[user])
		}
	}
	var err error
	if rows != nil {
		s.drop, err = d.WithRows(ctx, rows)
	} else {
		s.drop, err = d.WithUsers(ctx, users)
	}
	return s, err
}
