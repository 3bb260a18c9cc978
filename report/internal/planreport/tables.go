package planreport

import (
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

func writeUsers(out io.Writer, r *plan.Result) error {
	d, p, today := r.Network, r.Network.Problem, r.Rule(plan.Today)
	header := []string{"user", "x_m", "y_m", "cell", "mbps", "sinr_db", "rx_dbm", "rate_mbps", "today_cell", "today_mbps"}
	header = append(withDegrees(r, header), "rsrp_dbm", "delivered_mbps", "today_delivered_mbps", "recommended_cell", "recommended_delivered_mbps", "busy_hour_mbps", "today_busy_hour_mbps")
	if r.Devices != nil {
		header = append(header, "device")
	}
	w, recommended := table.NewWriter(out, header...), r.Rule(r.Recommended)
	own, todays, best := deliveredBy(answerRule(r)), deliveredBy(today), deliveredBy(recommended)
	cellName := func(cell int32) string {
		if cell == rat.NoCell {
			return ""
		}
		return p.Cells[cell].Name
	}
	for user, cell := range r.Answer.Assignment {
		at := d.Users[user].Point
		writePosition(w.Text(p.UserName(user)), r, at.X, at.Y)
		w.Text(cellName(cell)).Float(r.Answer.Evaluation.Mbps[user])
		if link := p.FindLink(user, cell); link >= 0 {
			w.Float(toPlaces(float64(d.SINRdB[link]), 3), toPlaces(p.SignalDBm[link], 3), p.RateMbps[link])
		} else {
			w.Empty().Empty().Empty()
		}
		w.Text(cellName(today.Assignment[user])).Float(today.Evaluation.Mbps[user])
		writeDegrees(w, r, at.X, at.Y)
		w.Float(toPlaces(quotedDBm(r, user, cell, rat.OFDMA), 3), entry(own.Mbps, user), entry(todays.Mbps, user))
		w.Text(cellName(recommended.Assignment[user])).Float(entry(best.Mbps, user), entry(own.BusyHourMbps, user), entry(todays.BusyHourMbps, user))
		if r.Devices != nil {
			w.Text(r.Devices[d.Users[user].Device])
		}
		w.EndRow()
	}
	return w.Flush()
}

// deliveredBy has no figures for a rule that is nil, or whose delivery was not asked for.
func deliveredBy(rule *plan.Rule) *plan.Delivered {
	if rule == nil || rule.Delivered == nil {
		return &plan.Delivered{}
	}
	return rule.Delivered
}

// entry is NaN in a list that is nil.
func entry(values []float64, i int) float64 {
	if values == nil {
		return math.NaN()
	}
	return values[i]
}

// writeOffsets gives every cell today's offset where none were fitted.
func writeOffsets(out io.Writer, r *plan.Result) error {
	w := table.NewWriter(out, "cell", "offset_db", "wifi_threshold_dbm", "frequency_offset_db")
	for k, cell := range r.Network.Cells {
		if w.Text(cell.Name); r.Offsets == nil {
			w.Float(cell.OffsetDB).Empty().Empty()
		} else {
			w.Float(r.Offsets.DB[k], r.Offsets.WiFiThresholdDBm[k], r.Offsets.FrequencyDB[k])
		}
		w.EndRow()
	}
	return w.Flush()
}

func hasSteering(r *plan.Result) bool {
	return r.Offsets != nil && r.Offsets.Recommended && r.Network.Has(rat.WiFi)
}

func writeSteering(out io.Writer, r *plan.Result) error {
	w := table.NewWriter(out, "cell", "min_signal_dbm")
	for k, cell := range r.Network.Cells {
		if cell.RAT == rat.WiFi && !cell.Asleep {
			w.Text(cell.Name).Float(r.Offsets.WiFiThresholdDBm[k]).EndRow()
		}
	}
	return w.Flush()
}

func writeLoads(out io.Writer, r *plan.Result) error {
	w := table.NewWriter(out, "cell", "site", "tier", "x_m", "y_m", "today_users", "today_mbps", "optimum_users", "optimum_mbps",
		"load", "backhaul_load", "airtime", "full_at", "backhaul_binds", "backhaul_gain", "user_limit_binds", "user_limit_gain",
		"failure_lost_users", "failure_gain", "today_delivered_mbps", "today_delivered_airtime", "starved", "channel")
	delivered := deliveredBy(r.Rule(plan.Today))
	today, best := r.Rule(plan.Today).Evaluation, r.Rule(plan.Optimum).Evaluation
	for k, c := range r.Cells {
		cell := &r.Network.Cells[k]
		if w.Text(cell.Name, cell.Site, cell.Tier); hasCellPlaces(r) {
			writePosition(w, r, cell.X, cell.Y)
		} else {
			w.Empty().Empty()
		}
		w.Int(today.CellUsers[k]).Float(today.CellMbps[k]).Int(best.CellUsers[k]).Float(best.CellMbps[k])
		w.Float(c.Load, c.BackhaulLoad, c.Airtime, c.FullAt)
		w.Text(yesOrNo(c.BackhaulBinds)).Float(c.BackhaulGain).Text(yesOrNo(c.UserLimitBinds)).Float(c.UserLimitGain)
		w.Float(c.FailureLostUsers, c.FailureGain, entry(delivered.CellMbps, k), entry(delivered.Airtime, k)).Text(yesOrNo(isStarved(r, k))).Float(Channel(cell)).EndRow()
	}
	return w.Flush()
}

// Channel is NaN for a cellular cell, and for a survey's access point that was given a channel to itself.
func Channel(cell *scenario.Cell) float64 {
	if cell.RAT != rat.WiFi || strings.HasPrefix(cell.Carrier, setup.OwnChannelLabel) {
		return math.NaN()
	}
	return float64(cell.Channel)
}

func writeGrowth(out io.Writer, r *plan.Result) error {
	w := table.NewWriter(out, "demand_multiple", "satisfied_share")
	for _, point := range r.Capacity.Curve {
		w.Float(point.Multiple, point.Satisfied).EndRow()
	}
	return w.Flush()
}

// writeNewSites writes a site list that holds all that was assumed of each site.
func writeNewSites(out io.Writer, r *plan.Result) error {
	header := append(withDegrees(r, []string{
		"site", "tier", "cost", "x_m", "y_m", "height_m", "azimuth_deg", "tilt_deg", "power_dbm", "gain_dbi",
		"frequency_ghz", "bandwidth_mhz", "channel", "max_users", "backhaul_mbps",
	}), "technology", "streams", "floor")
	hasPatterns := slices.ContainsFunc(r.Sites.Candidates, func(c plan.Candidate) bool { return c.Cells[0].Pattern != "" })
	if hasPatterns {
		header = append(header, "pattern", "mechanical_tilt_deg")
	}
	w := table.NewWriter(out, header...)
	for _, i := range r.Sites.Chosen.Candidates {
		c := r.Sites.Candidates[i]
		cell := &c.Cells[0]
		writePosition(w.Text(c.Name, c.Tier).Float(c.Cost), r, c.XM, c.YM)
		w.Float(cell.HeightM).Text(bearings(c)).Float(cell.TiltDeg, cell.PowerDBm, cell.GainDBi, cell.FrequencyGHz, cell.BandwidthMHz)
		w.Float(Channel(cell))
		writeDegrees(w.Float(cell.MaxUsers.Max(), cell.BackhaulMbps.Max()), r, c.XM, c.YM)
		if w.Text(channel.Radio{Scheme: cell.Rate}.Technology()).Int(cell.Streams); cell.Floor != 0 || cell.RAT == rat.WiFi {
			w.Int(cell.Floor)
		} else {
			w.Empty()
		}
		if cell.Pattern != "" {
			w.Text(filepath.Base(cell.Pattern)).Float(cell.MechanicalTiltDeg)
		} else if hasPatterns {
			w.Empty().Empty()
		}
		w.EndRow()
	}
	return w.Flush()
}

func bearings(c plan.Candidate) string {
	site := c.Cells
	if site[0].IsOmni() && (site[0].Pattern == "" || site[0].AzimuthDeg == 0) {
		return "omni"
	}
	var all []string
	for i := range site {
		all = append(all, string(table.AppendFloat(nil, site[i].AzimuthDeg)))
	}
	return strings.Join(all, "/")
}

func writeSpend(out io.Writer, r *plan.Result) error {
	w := table.NewWriter(out, "cost", "gain", "objective", "served_share", "at_target_share", "median_mbps", "sites", "mean_gain", "mean_served_share", "mean_at_target_share")
	for _, step := range r.Sites.Steps {
		w.Float(step.Cost, step.Gain, step.Objective, step.ServedShare, step.AtTargetShare, step.MedianMbps)
		w.Text(strings.Join(r.Sites.Names(step), "; ")).Float(step.Means.Gain, step.Means.ServedShare, step.Means.AtTargetShare).EndRow()
	}
	return w.Flush()
}

// writePosition rounds to the millimetre, which is what keys a place's random draws.
func writePosition(w *table.Writer, r *plan.Result, xM, yM float64) {
	if r.Source.NoPositions {
		w.Empty().Empty()
	} else {
		w.Float(toPlaces(xM, 3), toPlaces(yM, 3))
	}
}

func withDegrees(r *plan.Result, header []string) []string {
	if r.Source.LatLon == nil {
		return header
	}
	return append(header, "latitude", "longitude")
}

func writeDegrees(w *table.Writer, r *plan.Result, xM, yM float64) {
	if r.Source.LatLon != nil {
		latitude, longitude := r.Source.LatLon(scenario.Point{X: xM, Y: yM})
		w.Float(toPlaces(latitude, 9), toPlaces(longitude, 9))
	}
}

func toPlaces(value float64, places int) float64 {
	return math.Round(value*math.Pow10(places)) / math.Pow10(places)
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}
