package planreport

import (
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
)

// A planJSON is what solve prints, and the analyses. One that did not run is null.
type planJSON struct {
	answer.Answer
	Drop         int           `json:"drop"`
	Illustrative bool          `json:"illustrative"`
	Decision     []string      `json:"decision"`
	Warnings     []string      `json:"warnings"`
	Summary      []findingJSON `json:"summary"`
	Coverage     coverageJSON  `json:"coverage"`
	Rules        []ruleJSON    `json:"rules"`
	Recommended  plan.Role     `json:"recommended"`
	Capacity     *capacityJSON `json:"capacity"`
	Offsets      *offsetsJSON  `json:"offsets"`
	Sites        *sitesJSON    `json:"sites"`
	Failures     []failureJSON `json:"failures"`
	Ranges       *rangesJSON   `json:"ranges"`
	Map          *mapJSON      `json:"map"`
	Assumptions  []string      `json:"assumptions"`
	Notes        []string      `json:"notes"`
	Files        []string      `json:"files"`
}

type findingJSON struct {
	Topic string `json:"topic"`
	Text  string `json:"text"`
}

type coverageJSON struct {
	Users   int         `json:"users"`
	Covered int         `json:"covered"`
	Levels  []levelJSON `json:"levels"`
	// RSRPLevels is empty where the network has no cellular cells.
	RSRPLevels    []rsrpLevelJSON `json:"rsrp_levels"`
	UplinkLimited int             `json:"uplink_limited"`
	UplinkOutage  int             `json:"uplink_outage"`
	Devices       []deviceCount   `json:"devices"`
}

type rsrpLevelJSON struct {
	SignalDBm float64 `json:"rsrp_dbm"`
	Share     float64 `json:"share"`
}

type levelJSON struct {
	SignalDBm float64 `json:"rx_dbm"`
	Share     float64 `json:"share"`
}

type ruleJSON struct {
	Role       plan.Role         `json:"role"`
	Method     string            `json:"method"`
	Feasible   bool              `json:"feasible"`
	Objective  answer.Number     `json:"objective"`
	Gain       answer.Number     `json:"gain"`
	Gap        answer.Number     `json:"gap"`
	Throughput answer.Throughput `json:"throughput"`
	Delivered  *deliveredJSON    `json:"delivered"`
}

type deliveredJSON struct {
	Gain       answer.Number      `json:"gain"`
	Throughput answer.Throughput  `json:"throughput"`
	BusyHour   *answer.Throughput `json:"busy_hour"`
	Starved    []string           `json:"starved"`
}

type capacityJSON struct {
	DemandMbps   float64 `json:"demand_mbps"`
	ActiveShare  float64 `json:"active_share"`
	YearlyGrowth float64 `json:"yearly_growth"`
	TargetShare  float64 `json:"target_share"`
	Assumed      bool    `json:"assumed"`
	outlookJSON
	AtStatedLoad float64       `json:"satisfied_share_at_stated_load"`
	Overloaded   int           `json:"overloaded_cells"`
	FirstToFill  []string      `json:"first_to_fill"`
	CarriedMbps  answer.Number `json:"carried_mbps"`
	CarriedUsers answer.Number `json:"carried_users"`
}

type outlookJSON struct {
	Satisfied float64       `json:"satisfied_share"`
	NextYear  float64       `json:"satisfied_share_next_year"`
	Headroom  answer.Number `json:"headroom"`
	Years     answer.Number `json:"years"`
}

type estimateJSON struct {
	Value answer.Number `json:"value"`
	Low   answer.Number `json:"low"`
	High  answer.Number `json:"high"`
}

type offsetsJSON struct {
	Recommended bool `json:"recommended"`
	// Objective is that of offset_db alone on the planned drop.
	Objective       answer.Number `json:"objective"`
	RecoveredOnDrop answer.Number `json:"recovered_on_drop"`
	FitDrops        int           `json:"fit_drops"`
	JudgeDrops      int           `json:"judge_drops"`
	JudgedOn        string        `json:"judged_on"`
	Gain            estimateJSON  `json:"gain"`
	OptimumGain     estimateJSON  `json:"optimum_gain"`
	Recovered       answer.Number `json:"recovered"`
	Capacity        *outlookJSON  `json:"capacity"`
	DeliveredGain   estimateJSON  `json:"delivered_gain"`
	// Advised is set where they are recommended, and also worth the change.
	Advised bool `json:"advised"`
}

type sitesJSON struct {
	Candidates  int           `json:"candidates"`
	Budget      answer.Number `json:"budget"`
	TargetMbps  answer.Number `json:"target_mbps"`
	TargetMet   *bool         `json:"target_met"`
	Proved      bool          `json:"proved"`
	Trials      int           `json:"trials"`
	Before      siteSetJSON   `json:"before"`
	Chosen      siteSetJSON   `json:"chosen"`
	Greedy      siteSetJSON   `json:"greedy"`
	HeldOutGain estimateJSON  `json:"held_out_gain"`
	Capacity    *outlookJSON  `json:"capacity"`
	// Drops is 0 where the choice was made on the planned drop.
	Drops int `json:"drops"`
	// Advised is false where Chosen is only what the budget would buy.
	Advised bool `json:"advised"`
}

type siteSetJSON struct {
	Sites         []string      `json:"sites"`
	Cost          float64       `json:"cost"`
	Objective     answer.Number `json:"objective"`
	ServedShare   float64       `json:"served_share"`
	AtTargetShare answer.Number `json:"at_target_share"`
	Gain          answer.Number `json:"gain"`
	// These are over the drops that the choice was made on.
	MeanServedShare   float64       `json:"mean_served_share"`
	MeanAtTargetShare answer.Number `json:"mean_at_target_share"`
	MeanGain          answer.Number `json:"mean_gain"`
}

type failureJSON struct {
	Cell      string        `json:"cell"`
	LostUsers answer.Number `json:"lost_users"`
	Gain      answer.Number `json:"gain"`
}

type rangesJSON struct {
	Drops int `json:"drops"`
	// OverDrops and OverInputs hold the least figures, then the greatest.
	OverDrops  [2]figuresJSON `json:"over_drops"`
	OverInputs [2]figuresJSON `json:"over_inputs"`
	Inputs     []inputJSON    `json:"inputs"`
}

type figuresJSON struct {
	Value        string        `json:"value,omitempty"`
	TodayMbps    answer.Number `json:"today_mbps"`
	OptimumMbps  answer.Number `json:"optimum_mbps"`
	OptimumGain  answer.Number `json:"optimum_gain"`
	CoveredShare answer.Number `json:"covered_share"`
	Headroom     answer.Number `json:"headroom"`
	CarriedMbps  answer.Number `json:"carried_mbps"`
}

type inputJSON struct {
	Key    string        `json:"key"`
	Text   string        `json:"text"`
	Swing  answer.Number `json:"swing"`
	Trials []figuresJSON `json:"trials"`
}

type mapJSON struct {
	// Kind is "median" or "draw".
	Kind        string       `json:"kind"`
	Width       int          `json:"width"`
	Height      int          `json:"height"`
	WestM       float64      `json:"west_m"`
	NorthM      float64      `json:"north_m"`
	PixelM      float64      `json:"pixel_m"`
	ChanceDraws int          `json:"chance_draws"`
	Signals     []signalJSON `json:"signals"`
}

type signalJSON struct {
	Floor int `json:"floor"`
	// Signal is "rsrp" or "rssi", and Band "all" or as in the files' names.
	Signal       string        `json:"signal"`
	Band         string        `json:"band"`
	ThresholdDBm float64       `json:"threshold_dbm"`
	CoveredArea  answer.Number `json:"covered_area_share"`
}
