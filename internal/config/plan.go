package config

// PlanSections holds the keys of hetsim plan and hetsim tune.
type PlanSections struct {
	Plan       Plan       `toml:"plan" doc:"Which analyses hetsim plan runs, and how much work they may do."`
	Demand     Demand     `toml:"demand" doc:"The traffic that the network must carry."`
	Candidates Candidates `toml:"candidates" doc:"Places for new sites, and how to choose among them."`
	Tune       Tune       `toml:"tune" doc:"What hetsim tune may change, and to what end: see [tuning](tuning.md)."`
}

// Plan turns the analyses on and off.
type Plan struct {
	Delivered bool `toml:"delivered" default:"true" doc:"Find what each rule delivers once activity follows the assignment, and solve again on those rates."`
	Capacity  bool `toml:"capacity" default:"true" doc:"Find each cell's load, and how far demand can grow."`
	Offsets   bool `toml:"offsets" default:"true" doc:"Fit an offset to each cell."`
	Limits    bool `toml:"limits" default:"true" doc:"Find what each binding limit and each cell's failure costs."`
	Ranges    bool `toml:"ranges" default:"true" doc:"Repeat the plan on other drops, and with other values of the assumed inputs."`
	Maps      bool `toml:"maps" default:"true" doc:"Work out the [maps](maps.md) of serving cell, SINR, throughput, signal and its chance."`

	Effort     float64 `toml:"effort" default:"1" range:"(0..1e6" doc:"Scales the work that the analyses may do."`
	FitDrops   *int    `toml:"fit_drops" range:"1..10000" doc:"Drops to which the offsets are fitted. By default up to 64, as the effort allows."`
	JudgeDrops *int    `toml:"judge_drops" range:"2..10000" doc:"Other drops, on which offsets and new sites are judged and ranges taken. By default up to 20, as the effort allows."`
	SiteDrops  *int    `toml:"site_drops" range:"0..1000" doc:"Drops on which new sites are chosen; 0 means the planned one alone. By default up to 32, as the effort allows."`
	MapPixels  *int    `toml:"map_pixels" range:"2..4096" doc:"Pixels along a map's longer side. By default up to 320, as the effort allows."`

	MapKind          string  `toml:"map_kind" default:"auto" choices:"auto|median|draw" doc:"Whether maps show each path's median loss, or the planned drop's draw. With auto, the median for a site list."`
	RSRPThresholdDBm float64 `toml:"rsrp_threshold_dbm" default:"-105" range:"-160..0" doc:"The RSRP whose chance is mapped."`
	RSSIThresholdDBm float64 `toml:"rssi_threshold_dbm" default:"-67" range:"-120..0" doc:"The WiFi signal whose chance is mapped."`
}

// Demand is the traffic of each user.
type Demand struct {
	Mbps         float64 `toml:"mbps" default:"1" range:"1e-9..1e9" doc:"What an active user asks for, where the list of users gives no demand_mbps."`
	ActiveShare  float64 `toml:"active_share" default:"1" range:"1e-9..1" doc:"The share of the busy hour for which a user is active."`
	YearlyGrowth float64 `toml:"yearly_growth" default:"0.25" range:"0..100" doc:"Growth of demand in a year: 0.25 is 25%."`
	TargetShare  float64 `toml:"target_share" default:"0.95" range:"(0..1" doc:"The share of users whose demand must be met."`
}

// Candidates states a choice of new sites.
type Candidates struct {
	File Path    `toml:"file" doc:"A list of candidate sites, in the coordinates of the real ones, with an optional cost and tier."`
	Grid int     `toml:"grid" default:"0" range:"0..2000" doc:"In place of a file, this many candidates on an even grid, in the squares with most users."`
	Tier string  `toml:"tier" doc:"The tier of a candidate that names none. By default the OFDMA tier of least power."`
	Cost float64 `toml:"cost" default:"1" range:"0..1e15" doc:"The cost of a candidate that states none."`

	Budget      *float64 `toml:"budget" range:"0..1e18" doc:"The most that may be spent."`
	TargetMbps  *float64 `toml:"target_mbps" range:"(0..1e9" doc:"Asks for the cheapest set that gives target_share of the users this throughput: with an active share below 1, as their speed in the busy hour."`
	TargetShare float64  `toml:"target_share" default:"0.95" range:"(0..1" doc:"The share of users that must get target_mbps."`
}

// Given reports whether there are candidates.
func (c *Candidates) Given() bool { return c.File != "" || c.Grid > 0 }

func (c *Candidates) check() error {
	asked := c.Budget != nil || c.TargetMbps != nil
	switch {
	case c.File != "" && c.Grid > 0:
		return keyErrorf("grid", "candidates come from a file or from a grid: give only one")
	case asked && !c.Given():
		key := "target_mbps"
		if c.Budget != nil {
			key = "budget"
		}
		return keyErrorf(key, "there are no candidates: set candidates.file or candidates.grid (--candidates)")
	}
	return nil
}
