package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/compare"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/rat"
)

// A problem is the part of a request that solve reads. A list of the cells may be absent.
type problem struct {
	// RateMbps and SignalDBm hold a float64 for each user and cell, and Weight one for each user. In JSON that is base64.
	RateMbps  []byte `json:"rate_mbps"`
	SignalDBm []byte `json:"signal_dbm"`
	Weight    []byte `json:"weight"`

	CellRAT          []string    `json:"cell_rat"`
	CellSharing      []string    `json:"cell_sharing"`
	CellTier         []string    `json:"cell_tier"`
	CellMaxUsers     []rat.Limit `json:"cell_max_users"`
	CellBackhaulMbps []rat.Limit `json:"cell_backhaul_mbps"`

	RATMaxUsers [rat.NumRATs]rat.Limit `json:"rat_max_users"`
	RATMaxMbps  [rat.NumRATs]rat.Limit `json:"rat_max_mbps"`
	Objective   string                 `json:"objective"`
	Alpha       *float64               `json:"alpha"`
	Pool        string                 `json:"pool"`

	Method     string  `json:"method"`
	Seed       uint64  `json:"seed"`
	Gap        float64 `json:"gap"`
	Effort     float64 `json:"effort"`
	TimeLimitS float64 `json:"time_limit_s"`
}

func (s *server) solve(ctx context.Context, given *problem) error {
	p, err := given.build()
	if err = cmp.Or(err, given.checkSettings()); err != nil {
		return fault.Input(err)
	}
	result, err := assign.Solve(ctx, p, assign.Settings{
		Method: given.Method, Seed: given.Seed, Workers: s.Workers, Gap: given.Gap, Effort: given.Effort, TimeLimit: time.Duration(given.TimeLimitS * float64(time.Second)),
	})
	if err != nil {
		return err
	}
	if result.Assignment == nil || result.Status == assign.Infeasible {
		return fault.Infeasiblef("%s", explain(&result))
	}
	r := &s.reply
	assignment := r.int64s("assignment", p.NumUsers())
	for user, cell := range result.Assignment {
		assignment.set(user, int(cell))
	}
	r.floats("mbps", result.Evaluation.Mbps)
	r.float("objective", result.Evaluation.Objective)
	r.float("bound", result.Bound)
	r.float("gap", result.Gap)
	if result.Prices != nil {
		r.floats("prices", result.Prices)
	}
	r.text("status", string(result.Status))
	r.texts("violations", violations(&result))
	return nil
}

// explain says why a result has no feasible assignment.
func explain(result *assign.Result) string {
	if result.Status == assign.Infeasible {
		return cmp.Or(result.Explanation, "no assignment meets the limits")
	}
	why := cmp.Or(strings.Join(violations(result), "; "), result.Detail, "it gave up")
	return "the method found no assignment that meets the limits, though one may exist: " + why
}

func violations(result *assign.Result) (texts []string) {
	for _, v := range result.Evaluation.Violations {
		texts = append(texts, fmt.Sprintf("%s: %s", v.Constraint, v.Message))
	}
	return texts
}

// checkSettings holds them to the ranges of a config's [solver] table.
func (q *problem) checkSettings() error {
	switch {
	case q.Gap < 0 || q.Gap > 1:
		return fmt.Errorf("the gap %g must be a share between 0 and 1", q.Gap)
	case q.Effort < 0 || q.Effort > 1e6:
		return fmt.Errorf("the effort %g must be above 0 and at most 1e6", q.Effort)
	case q.TimeLimitS < 0 || q.TimeLimitS > 1e9:
		return fmt.Errorf("the time limit of %g s must be between 0, for none, and 1e9", q.TimeLimitS)
	case q.SignalDBm == nil && compare.NeedsSignals(q.Method):
		return fmt.Errorf("%s goes by signal strength: give signal_dbm", q.Method)
	}
	return nil
}

func floatAt(data []byte, i int) float64 {
	return math.Float64frombits(littleEndian.Uint64(data[8*i:]))
}

// build names users and cells by their index, so that a message points into the caller's arrays.
func (q *problem) build() (p *rat.Problem, err error) {
	p = &rat.Problem{RATMaxUsers: q.RATMaxUsers, RATMaxMbps: q.RATMaxMbps, FirstLink: []int32{0}}
	if p.Objective, err = rat.ParseObjective(cmp.Or(q.Objective, "pf")); err != nil {
		return nil, err
	}
	switch isFair := p.Objective == rat.AlphaFair; {
	case isFair && q.Alpha == nil:
		return nil, errors.New("the objective alpha needs its exponent: give alpha too, such as 2")
	case !isFair && q.Alpha != nil:
		return nil, fmt.Errorf("alpha needs the objective alpha, and the objective is %v", p.Objective)
	case isFair:
		p.Alpha = *q.Alpha
	}
	if p.Pool, err = rat.ParsePool(cmp.Or(q.Pool, "cell")); err != nil {
		return nil, err
	}
	if p.Cells, err = q.cells(); err != nil {
		return nil, err
	}
	users, err := q.users()
	if err != nil {
		return nil, err
	}
	for user := range users {
		if p.UserNames = append(p.UserNames, strconv.Itoa(user)); q.Weight != nil {
			p.Weights = append(p.Weights, floatAt(q.Weight, user))
		}
		for cell := range p.Cells {
			entry := user*len(p.Cells) + cell
			rateMbps := floatAt(q.RateMbps, entry)
			if rateMbps == 0 || math.IsNaN(rateMbps) {
				continue
			}
			if p.LinkCell, p.RateMbps = append(p.LinkCell, int32(cell)), append(p.RateMbps, rateMbps); q.SignalDBm != nil {
				p.SignalDBm = append(p.SignalDBm, floatAt(q.SignalDBm, entry))
			}
		}
		p.FirstLink = append(p.FirstLink, int32(len(p.LinkCell)))
	}
	if p.SignalDBm == nil && q.SignalDBm != nil {
		p.SignalDBm = []float64{}
	}
	return p, nil
}

func (q *problem) users() (int, error) {
	cells := len(q.CellRAT)
	users := len(q.RateMbps) / (8 * cells)
	switch {
	case len(q.RateMbps) != 8*users*cells:
		return 0, fmt.Errorf("rate_mbps has %d bytes, which are no whole rows of %d float64", len(q.RateMbps), cells)
	case q.SignalDBm != nil && len(q.SignalDBm) != len(q.RateMbps):
		return 0, fmt.Errorf("signal_dbm has %d bytes, and rate_mbps has %d", len(q.SignalDBm), len(q.RateMbps))
	case q.Weight != nil && len(q.Weight) != 8*users:
		return 0, fmt.Errorf("weight has %d bytes, and needs a float64 for each of the %d users", len(q.Weight), users)
	}
	return users, checkSize(users, cells)
}

func (q *problem) cells() (cells []rat.Cell, err error) {
	if len(q.CellRAT) == 0 {
		return nil, fault.Inputf("the problem has no cells: cell_rat lists the RAT of each")
	}
	cells = make([]rat.Cell, len(q.CellRAT))
	for _, list := range []struct {
		name   string
		length int
	}{
		{"cell_sharing", len(q.CellSharing)}, {"cell_tier", len(q.CellTier)}, {"cell_max_users", len(q.CellMaxUsers)}, {"cell_backhaul_mbps", len(q.CellBackhaulMbps)},
	} {
		if list.length != 0 && list.length != len(cells) {
			return nil, fmt.Errorf("%s has %d entries, and cell_rat has %d", list.name, list.length, len(cells))
		}
	}
	for k := range cells {
		cell := &cells[k]
		*cell = rat.Cell{Name: strconv.Itoa(k), Tier: entry(q.CellTier, k), MaxUsers: entry(q.CellMaxUsers, k), BackhaulMbps: entry(q.CellBackhaulMbps, k)}
		if cell.RAT, err = rat.ParseRAT(q.CellRAT[k]); err != nil {
			return nil, fmt.Errorf("cell %d: %w", k, err)
		}
		sharing := entry(q.CellSharing, k)
		if cell.AirtimeFair = cell.RAT == rat.WiFi && sharing == "airtime"; sharing != "" && sharing != cell.Sharing() {
			return nil, fmt.Errorf("cell %d cannot share %q: WiFi shares throughput or airtime, and OFDMA airtime", k, sharing)
		}
	}
	return cells, nil
}

func entry[T any](list []T, i int) (none T) {
	if i < len(list) {
		return list[i]
	}
	return none
}
