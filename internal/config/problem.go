package config

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

// Problem holds what is maximised, and the limits C1 and C2.
type Problem struct {
	Objective string        `toml:"objective" default:"pf" choices:"pf|sum|maxmin|alpha" doc:"Proportional fairness, total throughput, the least throughput, or [α-fairness](solve.md#α-fairness)."`
	Alpha     *NumberOrRule `toml:"alpha" choices:"none" doc:"The exponent A of the objective alpha, above 0 and at most 100. Any other objective needs none, as at the ends of a [sweep](studies.md#from-the-sum-to-max-min)."`
	Pool      string        `toml:"pool" default:"cell" choices:"cell|rat" doc:"Whether each cell is its own medium, or all cells of a RAT share one."`

	Weights []float64 `toml:"weights" range:"1e-6..1e6" doc:"The weights α, which the users take in turn. A weight in a list of users comes first. Without it, 1."`

	WiFiMaxUsers  NumberOrRule `toml:"wifi_max_users" default:"none" range:"0.." choices:"none|all-but-one|N%" doc:"C2: the most users on WiFi; a percentage is of all users, rounded down."`
	OFDMAMaxUsers NumberOrRule `toml:"ofdma_max_users" default:"none" range:"0.." choices:"none|all-but-one|N%" doc:"C2: the same for OFDMA cells."`
	WiFiMaxMbps   NumberOrRule `toml:"wifi_max_mbps" default:"none" range:"0.." choices:"none|best-rate|N%" doc:"C1: the most that WiFi carries; best-rate is its fastest link in the drop, and a percentage is of that link."`
	OFDMAMaxMbps  NumberOrRule `toml:"ofdma_max_mbps" default:"none" range:"0.." choices:"none|best-rate|N%" doc:"C1: the same for OFDMA cells."`
}

func (s *Problem) check() error {
	for r, limit := range []NumberOrRule{rat.WiFi: s.WiFiMaxUsers, rat.OFDMA: s.OFDMAMaxUsers} {
		if limit.Number != math.Floor(limit.Number) {
			return keyErrorf(rat.RAT(r).String()+"_max_users", `%g must be a whole number, or a share such as "60%%"`, limit.Number)
		}
	}
	if s.Alpha == nil || s.Alpha.Rule != "" {
		return nil
	}
	if s.Objective != rat.AlphaFair.String() {
		return keyErrorf("alpha", `the objective is %s, which has no exponent: make it alpha, or set problem.alpha to "none"`, s.Objective)
	}
	if err := rat.CheckAlpha(s.Alpha.Number); err != nil {
		return keyErrorf("alpha", "%v", err)
	}
	return nil
}

// checkExponent lets a sweep give A, as each of its points is checked in turn.
func (c *Config) checkExponent() error {
	_, isSwept := c.Sweep["problem.alpha"]
	if c.Problem.Objective == rat.AlphaFair.String() && c.Problem.Exponent() == 0 && !isSwept && !c.IsSet("sweep.problem.alpha") {
		return keyErrorf("problem.objective", "alpha needs its exponent: give problem.alpha (in a plan, --alpha), such as 2")
	}
	return nil
}

// Exponent returns A under the objective alpha, and else 0.
func (s Problem) Exponent() float64 {
	if s.Alpha == nil {
		return 0
	}
	return s.Alpha.Number
}

// Apply sets the objective, pooling and RAT limits of a problem that has its links.
func (s Problem) Apply(p *rat.Problem) {
	// Both names were checked against their choices.
	p.Objective, _ = rat.ParseObjective(s.Objective)
	p.Pool, _ = rat.ParsePool(s.Pool)
	p.Alpha = s.Exponent()
	p.RATMaxUsers[rat.WiFi] = usersLimit(p, s.WiFiMaxUsers)
	p.RATMaxUsers[rat.OFDMA] = usersLimit(p, s.OFDMAMaxUsers)
	p.RATMaxMbps[rat.WiFi] = throughputLimit(p, rat.WiFi, s.WiFiMaxMbps)
	p.RATMaxMbps[rat.OFDMA] = throughputLimit(p, rat.OFDMA, s.OFDMAMaxMbps)
}

func usersLimit(p *rat.Problem, limit NumberOrRule) rat.Limit {
	if percent, isShare := limit.percent(); isShare {
		// 8.2% of 1,000 is 82, though the product falls a hair short.
		return rat.AtMost(math.Floor(percent*float64(p.NumUsers())/100 + 1e-6))
	}
	switch limit.Rule {
	case "":
		return rat.AtMost(limit.Number)
	case "all-but-one":
		return rat.AtMost(float64(p.NumUsers() - 1))
	}
	return rat.Limit{}
}

func throughputLimit(p *rat.Problem, r rat.RAT, limit NumberOrRule) rat.Limit {
	if percent, isShare := limit.percent(); isShare {
		return rat.AtMost(percent / 100 * bestRateMbps(p, r))
	}
	switch limit.Rule {
	case "":
		return rat.AtMost(limit.Number)
	case "best-rate":
		return rat.AtMost(bestRateMbps(p, r))
	}
	return rat.Limit{}
}

func bestRateMbps(p *rat.Problem, r rat.RAT) (best float64) {
	for link, cell := range p.LinkCell {
		if p.Cells[cell].RAT == r {
			best = max(best, p.RateMbps[link])
		}
	}
	return best
}
