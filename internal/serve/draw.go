package serve

import (
	"context"
	"math"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/rat"
)

// draw replies with a drop's problem in full precision, under the names that solve takes. What is unknown is NaN.
func (s *server) draw(ctx context.Context, number int) error {
	d, err := s.firstStep(ctx, number)
	if err != nil {
		return err
	}
	r, p := &s.reply, d.Problem
	users, cells := p.NumUsers(), len(p.Cells)
	if err := checkSize(users, cells); err != nil {
		return err
	}
	byLink := func(name string, fill float64, value func(link int) float64) {
		array := r.float64s(name, users, cells)
		for i := range users * cells {
			array.set(i, fill)
		}
		for user := range users {
			for link, end := p.Links(user); link < end; link++ {
				array.set(user*cells+int(p.LinkCell[link]), value(link))
			}
		}
	}
	byLink("rate_mbps", 0, func(link int) float64 { return p.RateMbps[link] })
	if p.SignalDBm != nil {
		byLink("signal_dbm", math.NaN(), func(link int) float64 { return p.SignalDBm[link] })
	}
	if d.SINRdB != nil {
		byLink("sinr_db", math.NaN(), func(link int) float64 { return float64(d.SINRdB[link]) })
	}
	if s.source.tables == 0 {
		places := r.float64s("position_m", users, 2)
		for user, at := range d.Users {
			places.set(2*user, at.X)
			places.set(2*user+1, at.Y)
		}
	}
	names, weights := make([]string, users), r.float64s("weight", users)
	for user := range users {
		names[user] = p.UserName(user)
		weights.set(user, p.Weight(user))
	}
	r.texts("user_name", names)
	r.text("objective", p.Objective.String())
	if p.Objective == rat.AlphaFair {
		r.float("alpha", p.Alpha)
	}
	r.text("pool", p.Pool.String())
	r.floats("rat_max_users", []float64{p.RATMaxUsers[rat.WiFi].Max(), p.RATMaxUsers[rat.OFDMA].Max()})
	r.floats("rat_max_mbps", []float64{p.RATMaxMbps[rat.WiFi].Max(), p.RATMaxMbps[rat.OFDMA].Max()})
	r.texts("notes", s.source.Inputs.Notes)
	r.cells(d)
	return nil
}

// firstStep returns a snapshot, or step 0 of a drop over time.
func (s *server) firstStep(ctx context.Context, number int) (*setup.Drop, error) {
	if err := s.open(); err != nil {
		return nil, err
	}
	if s.Config.Mobility == nil {
		return s.drop(ctx, number)
	}
	w, err := s.world(ctx, number)
	if err != nil {
		return nil, err
	}
	return w.Now, nil
}

func (r *reply) cells(d *setup.Drop) {
	var names, rats, tiers, sharings []string
	var maxUsers, backhaulsMbps []float64
	places := r.float64s("cell_position_m", len(d.Problem.Cells), 2)
	for k, cell := range d.Problem.Cells {
		names, rats, tiers, sharings = append(names, cell.Name), append(rats, cell.RAT.String()), append(tiers, cell.Tier), append(sharings, cell.Sharing())
		maxUsers, backhaulsMbps = append(maxUsers, cell.MaxUsers.Max()), append(backhaulsMbps, cell.BackhaulMbps.Max())
		x, y := math.NaN(), math.NaN()
		if k < len(d.Cells) {
			x, y = d.Cells[k].X, d.Cells[k].Y
		}
		places.set(2*k, x)
		places.set(2*k+1, y)
	}
	r.texts("cell_name", names)
	r.texts("cell_rat", rats)
	r.texts("cell_tier", tiers)
	r.texts("cell_sharing", sharings)
	r.floats("cell_max_users", maxUsers)
	r.floats("cell_backhaul_mbps", backhaulsMbps)
}
