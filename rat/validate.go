package rat

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/numeric"
)

// Validate returns the first fault in a problem's data. It does not ask
// whether an assignment can meet the limits.
func (p *Problem) Validate() error {
	for _, check := range []func() error{p.validateShape, p.validateLimits, p.validateSharing, p.validateUsers, p.validateAlpha} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) validateShape() error {
	users, links := p.NumUsers(), len(p.LinkCell)
	switch {
	case users == 0:
		return errors.New("the problem has no users")
	case len(p.Cells) == 0:
		return errors.New("the problem has no cells")
	case users > limits.Users || len(p.Cells) > limits.Cells || links > limits.Links:
		return fmt.Errorf("%d users, %d cells and %d links are past the limits of %d, %d and %d",
			users, len(p.Cells), links, limits.Users, limits.Cells, limits.Links)
	case p.FirstLink[0] != 0 || int(p.FirstLink[users]) != links:
		return fmt.Errorf("FirstLink must run from 0 to the number of links, %d", links)
	case len(p.RateMbps) != links || (p.SignalDBm != nil && len(p.SignalDBm) != links):
		return fmt.Errorf("RateMbps and SignalDBm must have one entry for each of the %d links", links)
	case (p.Weights != nil && len(p.Weights) != users) || (p.UserNames != nil && len(p.UserNames) != users):
		return fmt.Errorf("the fields Weights and UserNames must have one entry for each of the %d users", users)
	case p.Objective > AlphaFair || p.Pool > PoolRAT:
		return fmt.Errorf("objective %v with pooling %v does not exist", p.Objective, p.Pool)
	}
	return nil
}

func (p *Problem) validateLimits() error {
	for _, cell := range p.Cells {
		switch {
		case cell.RAT >= NumRATs:
			return fmt.Errorf("cell %q: RAT %v does not exist", cell.Name, cell.RAT)
		case !isCount(cell.MaxUsers):
			return fmt.Errorf("cell %q: the user limit %g must be a whole number, 0 or more", cell.Name, cell.MaxUsers.Max())
		case cell.BackhaulMbps.IsSet() && !inRange(cell.BackhaulMbps.Max()):
			return fmt.Errorf("cell %q: the backhaul of %g Mbit/s %s", cell.Name, cell.BackhaulMbps.Max(), rangeAdvice)
		}
	}
	for r := range RAT(NumRATs) {
		if !isCount(p.RATMaxUsers[r]) {
			return fmt.Errorf("%v: the user limit %g must be a whole number, 0 or more", r, p.RATMaxUsers[r].Max())
		}
		if mbps := p.RATMaxMbps[r].Max(); mbps < 0 || math.IsNaN(mbps) {
			return fmt.Errorf("%v: the throughput limit of %g Mbit/s must be 0 or more", r, mbps)
		}
	}
	return nil
}

func (p *Problem) validateSharing() error {
	if p.Pool != PoolRAT {
		return nil
	}
	fair := slices.IndexFunc(p.Cells, func(c Cell) bool { return c.RAT == WiFi && c.AirtimeFair })
	plain := slices.IndexFunc(p.Cells, func(c Cell) bool { return c.SharesThroughput() })
	if fair < 0 || plain < 0 {
		return nil
	}
	return fmt.Errorf("pooling by RAT makes all access points one medium, but %q shares airtime and %q shares throughput: "+
		"give them the same sharing, or pool by cell", p.Cells[fair].Name, p.Cells[plain].Name)
}

func (p *Problem) validateUsers() error {
	lastUser := make([]int32, len(p.Cells)) // one more than the last user linked to each cell
	cells, rates, signals := p.LinkCell, p.RateMbps, p.SignalDBm
	for user := range p.NumUsers() {
		if !inRange(p.Weight(user)) {
			return fmt.Errorf("user %q: the weight %g %s", p.UserName(user), p.Weight(user), rangeAdvice)
		}
		first, end := p.Links(user)
		if end < first || end > len(p.LinkCell) {
			return fmt.Errorf("user %q: FirstLink must rise from 0 to the number of links", p.UserName(user))
		}
		for link := first; link < end; link++ {
			cell := cells[link]
			if uint(cell) >= uint(len(lastUser)) || lastUser[cell] == int32(user+1) || !inRange(rates[link]) || signals != nil && !numeric.Finite(signals[link]) {
				return p.linkFault(user, link)
			}
			lastUser[cell] = int32(user + 1)
		}
	}
	return nil
}

// linkFault says what is wrong with a link that validateUsers refuses.
func (p *Problem) linkFault(user, link int) error {
	name, cell := p.UserName(user), p.LinkCell[link]
	switch {
	case cell < 0 || int(cell) >= len(p.Cells):
		return fmt.Errorf("user %q: there is no cell %d", name, cell)
	case !inRange(p.RateMbps[link]):
		return fmt.Errorf("user %q: the rate of %g Mbit/s to cell %q %s", name, p.RateMbps[link], p.Cells[cell].Name, rangeAdvice)
	case p.SignalDBm != nil && !numeric.Finite(p.SignalDBm[link]):
		return fmt.Errorf("user %q: the signal from cell %q is not finite", name, p.Cells[cell].Name)
	}
	return fmt.Errorf("user %q has two links to cell %q", name, p.Cells[cell].Name)
}

var rangeAdvice = fmt.Sprintf("must lie between %g and %g", limits.SmallestValue, limits.LargestValue)

func inRange(value float64) bool {
	return value >= limits.SmallestValue && value <= limits.LargestValue
}

func isCount(limit Limit) bool { return limit.Max() >= 0 && limit.Max() == math.Floor(limit.Max()) }
