package comparereport

import (
	"io"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
)

type (
	reportJSON struct {
		// Winner is nil for a tie or a trade, which Outcome tells apart.
		Winner      *plan.Side  `json:"winner"`
		Outcome     string      `json:"outcome"`
		Decision    []string    `json:"decision"`
		Warnings    []string    `json:"warnings"`
		Seed        uint64      `json:"seed"`
		Draws       int         `json:"draws"`
		ActiveUsers int         `json:"active_users"`
		DemandMbps  float64     `json:"demand_mbps"`
		A           sideJSON    `json:"a"`
		B           sideJSON    `json:"b"`
		Figures     FiguresJSON `json:"figures"`
		Shared      []string    `json:"shared"`
		Assumptions []string    `json:"assumptions"`
		Cautions    []string    `json:"cautions"`
	}
	sideJSON struct {
		Name  string `json:"name"`
		Sites int    `json:"sites"`
		Cells int    `json:"cells"`
		// Cost is nil where the list states none.
		Cost           *float64 `json:"cost"`
		OwnCells       []string `json:"own_cells"`
		UsersBetterOff int      `json:"users_better_off"`
		OwnUsers       int      `json:"users_served_only_here"`
	}
	// FiguresJSON holds each figure of both sides.
	FiguresJSON struct {
		Throughput   *contrastJSON `json:"geomean_mbps"`
		Covered      *contrastJSON `json:"covered_share"`
		Headroom     *contrastJSON `json:"headroom"`
		Satisfied    *contrastJSON `json:"satisfied_share"`
		Median       *contrastJSON `json:"median_mbps"`
		P5           *contrastJSON `json:"p5_mbps"`
		Total        *contrastJSON `json:"total_mbps"`
		AtStatedLoad *contrastJSON `json:"stated_load_geomean_mbps"`
	}
	contrastJSON struct {
		A          estimateJSON  `json:"a"`
		B          estimateJSON  `json:"b"`
		Difference estimateJSON  `json:"difference"`
		Gain       *estimateJSON `json:"gain,omitempty"`
		Better     *plan.Side    `json:"better"`
	}
	estimateJSON struct {
		Value float64 `json:"value"`
		Low   float64 `json:"low"`
		High  float64 `json:"high"`
	}
)

func sideOrNull(side plan.Side) *plan.Side {
	if side == plan.Neither {
		return nil
	}
	return &side
}

func newContrastJSON(c *plan.Contrast) *contrastJSON {
	if c == nil {
		return nil
	}
	return &contrastJSON{estimateJSON(c.A), estimateJSON(c.B), estimateJSON(c.Difference), (*estimateJSON)(c.Gain), sideOrNull(c.Lead)}
}

// Figures returns the part of the JSON that holds the numbers.
func (r Report) Figures() FiguresJSON {
	return FiguresJSON{
		newContrastJSON(&r.Throughput), newContrastJSON(&r.Covered), newContrastJSON(r.Headroom), newContrastJSON(r.Satisfied),
		newContrastJSON(&r.Median), newContrastJSON(&r.P5), newContrastJSON(&r.Total), newContrastJSON(&r.AtStatedLoad),
	}
}

func (r Report) sideJSON(side plan.Side) sideJSON {
	c, _ := ordered(side, &r.A, &r.B)
	counts := r.countUsers()
	out := sideJSON{Name: c.Name, Sites: c.Sites, Cells: c.Cells, OwnCells: []string{}, UsersBetterOff: counts.led[side], OwnUsers: counts.only[side]}
	if c.CostedSites > 0 {
		out.Cost = &c.Cost
	}
	for _, cell := range r.Cells {
		if onlyIn(cell) == side {
			out.OwnCells = append(out.OwnCells, r.cellOf(cell).Name)
		}
	}
	return out
}

// WriteJSON writes the object of --json and compare.json.
func (r Report) WriteJSON(w io.Writer) error {
	brief := r.brief()
	out := reportJSON{
		Winner: sideOrNull(r.Winner), Outcome: "tie", Decision: brief.Decision(), Warnings: answer.PlainTexts(brief.Warnings...),
		Seed: r.Seed, Draws: r.Draws, ActiveUsers: r.ActiveUsers, DemandMbps: r.DemandMbps, A: r.sideJSON(plan.SideA), B: r.sideJSON(plan.SideB), Figures: r.Figures(),
		Shared: answer.PlainTexts(r.Shared...), Assumptions: answer.PlainTexts(r.assumptions()...), Cautions: answer.PlainTexts(r.cautions()...),
	}
	if r.Winner != plan.Neither {
		out.Outcome = "win"
	} else if r.IsTrade {
		out.Outcome = "trade"
	}
	return folder.EncodeJSON(w, out)
}
