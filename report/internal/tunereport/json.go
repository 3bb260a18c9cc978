package tunereport

import (
	"io"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/report/internal/comparereport"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

type (
	reportJSON struct {
		Goal     plan.Goal    `json:"goal"`
		Verdict  plan.Verdict `json:"verdict"`
		Decision []string     `json:"decision"`
		Warnings []string     `json:"warnings"`
		// Gain, Today and Figures are nil on an empty floor, and TargetShare and TargetMet under a goal without a target.
		Gain           *estimateJSON `json:"gain"`
		GainOverSingle *estimateJSON `json:"gain_over_single"`
		Cost           float64       `json:"cost"`
		TargetShare    *float64      `json:"target_share"`
		TargetMet      *bool         `json:"target_met"`
		Proved         bool          `json:"proved"`
		Interrupted    bool          `json:"interrupted"`

		Figure  string                     `json:"figure"`
		Today   *outcomeJSON               `json:"today"`
		Tuned   outcomeJSON                `json:"tuned"`
		Found   outcomeJSON                `json:"found"`
		Single  *singleJSON                `json:"single"`
		Moved   *movedJSON                 `json:"moved_users"`
		Figures *comparereport.FiguresJSON `json:"figures"`

		Seed        uint64           `json:"seed"`
		FitDraws    int              `json:"fit_draws"`
		JudgedOn    plan.HeldOutKind `json:"judged_on"`
		Judged      int              `json:"judged"`
		Floors      []int            `json:"floors"`
		Settings    []settingJSON    `json:"settings"`
		Assumptions []string         `json:"assumptions"`
		Check       string           `json:"check,omitempty"`
		Curve       []stepJSON       `json:"curve"`
		Changes     []changeJSON     `json:"changes"`
	}
	estimateJSON struct {
		Value answer.Number `json:"value"`
		Low   answer.Number `json:"low"`
		High  answer.Number `json:"high"`
	}
	outcomeJSON struct {
		Figure  estimateJSON  `json:"figure"`
		Gain    *estimateJSON `json:"gain"`
		Linked  float64       `json:"linked_share"`
		Covered []float64     `json:"covered_shares"`
	}
	singleJSON struct {
		TiltDeg *float64 `json:"tilt_deg"`
		PowerDB *float64 `json:"power_step_db"`
		outcomeJSON
	}
	movedJSON struct {
		RadiusM        float64       `json:"radius_m"`
		Gain           *estimateJSON `json:"gain"`
		GainOverSingle *estimateJSON `json:"gain_over_single"`
	}
	settingJSON struct {
		Name          string  `json:"setting"`
		Free          int     `json:"free"`
		Assumed       int     `json:"assumed"`
		Cost          float64 `json:"cost"`
		IsCostAssumed bool    `json:"cost_assumed"`
	}
	stepJSON struct {
		Changes int     `json:"changes"`
		Cost    float64 `json:"cost"`
		outcomeJSON
	}
	changeJSON struct {
		Cell      string  `json:"cell"`
		Setting   string  `json:"setting"`
		From      float64 `json:"from"`
		To        float64 `json:"to"`
		Cost      float64 `json:"cost"`
		Job       int     `json:"job"`
		IsAssumed bool    `json:"from_assumed"`
	}
)

func newEstimateJSON(e plan.Estimate) estimateJSON {
	return estimateJSON{answer.Number(e.Value), answer.Number(e.Low), answer.Number(e.High)}
}

// gainJSON gives none over an empty floor.
func (r Report) gainJSON(gain *plan.Estimate) *estimateJSON {
	if gain == nil || r.isEmptyFloor() {
		return nil
	}
	return new(newEstimateJSON(*gain))
}

func (r Report) outcomeJSON(o plan.Outcome) outcomeJSON {
	return outcomeJSON{newEstimateJSON(o.Figure), r.gainJSON(&o.Gain), o.Linked, o.Covered}
}

// WriteJSON writes the object of --json and tune.json.
func (r Report) WriteJSON(w io.Writer) error {
	brief := r.brief()
	out := reportJSON{
		Goal: r.Terms.Goal, Verdict: r.Verdict, Decision: brief.Decision(), Warnings: answer.PlainTexts(brief.Warnings...),
		Gain: r.gainJSON(&r.Tuned.Gain), Cost: tidy(r.Cost), Proved: r.isProved(), Interrupted: r.Interrupted,
		Figure: r.figureName(), Tuned: r.outcomeJSON(r.Tuned), Found: r.outcomeJSON(r.Found),
		Seed: r.Plan.Seed, FitDraws: r.FitDraws, JudgedOn: r.JudgedOn.Kind, Judged: r.JudgedOn.Count, Floors: r.Terms.Floors,
		Assumptions: answer.PlainTexts(planreport.Assumptions(r.Plan)...), Check: r.Plan.Command, Changes: []changeJSON{},
	}
	if r.hasTarget() {
		out.TargetShare, out.TargetMet = &r.Terms.TargetShare, &r.TargetMet
	}
	if !r.isEmptyFloor() {
		out.Today, out.Figures = new(r.outcomeJSON(r.Today)), new(r.compared.Figures())
	}
	if s := r.Single; s != nil {
		out.GainOverSingle, out.Single = r.gainJSON(&s.TunedGain), &singleJSON{s.TiltDeg, s.PowerDB, r.outcomeJSON(s.Outcome)}
	}
	if m := r.Moved; m != nil {
		out.Moved = &movedJSON{m.RadiusM, r.gainJSON(&m.Gain), r.gainJSON(m.OverSingle)}
	}
	for _, s := range r.Terms.Settings {
		out.Settings = append(out.Settings, settingJSON(s))
	}
	for _, step := range r.Curve {
		out.Curve = append(out.Curve, stepJSON{step.Changes, tidy(step.Cost), r.outcomeJSON(step.Outcome)})
	}
	for _, c := range r.Changes {
		out.Changes = append(out.Changes, changeJSON{c.Name, c.Setting, c.From, c.To, c.Cost, c.Job, c.IsAssumed})
	}
	return folder.EncodeJSON(w, out)
}
