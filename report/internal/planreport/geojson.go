package planreport

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"strconv"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// OwnCoordinates returns longitude and latitude where the files had them, and else x and y in their grid's unit.
func OwnCoordinates(r *plan.Result, at scenario.Point) [2]float64 {
	if r.Source.LatLon != nil {
		latitude, longitude := r.Source.LatLon(at)
		return [2]float64{toPlaces(longitude, 9), toPlaces(latitude, 9)}
	}
	unitM := r.Source.UnitM
	return [2]float64{toPlaces(at.X/unitM, 3), toPlaces(at.Y/unitM, 3)}
}

func writeSitesGeoJSON(out io.Writer, r *plan.Result) error {
	w := newPointWriter(out, r.Source.Grid)
	today, best := r.Rule(plan.Today).Evaluation, r.Rule(plan.Optimum).Evaluation
	for k, c := range r.Cells {
		cell, azimuthDeg, offsetDB := &r.Network.Cells[k], math.NaN(), 0.0
		if !cell.IsOmni() {
			azimuthDeg = cell.AzimuthDeg
		}
		if r.Offsets != nil {
			offsetDB = r.Offsets.DB[k]
		}
		w.start(OwnCoordinates(r, cell.Point), "site", cell.Site).text("cell", cell.Name).text("status", "existing")
		w.text("tier", cell.Tier).text("rat", cell.RAT.String()).number("azimuth_deg", azimuthDeg).number("height_m", cell.HeightM)
		w.number("power_dbm", cell.PowerDBm).number("frequency_ghz", cell.FrequencyGHz).number("bandwidth_mhz", cell.BandwidthMHz)
		w.number("offset_db", offsetDB).number("today_users", float64(today.CellUsers[k])).number("today_mbps", today.CellMbps[k])
		w.number("optimum_users", float64(best.CellUsers[k])).number("optimum_mbps", best.CellMbps[k])
		w.number("load", c.Load).number("airtime", c.Airtime).number("full_at", c.FullAt)
		w.number("failure_lost_users", c.FailureLostUsers).number("failure_gain", c.FailureGain)
		w.number("floor", float64(cell.Floor)).number("channel", Channel(cell)).end()
	}
	for _, c := range chosenSites(r) {
		w.start(OwnCoordinates(r, scenario.Point{X: c.XM, Y: c.YM}), "site", c.Name).text("status", "new").text("tier", c.Tier).number("cost", c.Cost)
		cell := &c.Cells[0]
		w.number("height_m", cell.HeightM).number("power_dbm", cell.PowerDBm).number("frequency_ghz", cell.FrequencyGHz).number("bandwidth_mhz", cell.BandwidthMHz)
		w.number("floor", float64(cell.Floor)).number("channel", Channel(cell)).end()
	}
	return w.close()
}

func writeUsersGeoJSON(out io.Writer, r *plan.Result) error {
	w, p, today := newPointWriter(out, r.Source.Grid), r.Network.Problem, r.Rule(plan.Today)
	cellName := func(cell int32) string {
		if cell == rat.NoCell {
			return ""
		}
		return p.Cells[cell].Name
	}
	for user, cell := range r.Answer.Assignment {
		u := &r.Network.Users[user]
		sinrDB, signalDBm := userLink(r, user, cell)
		w.start(OwnCoordinates(r, u.Point), "user", p.UserName(user)).number("floor", float64(u.Floor))
		w.text("cell", cellName(cell)).number("mbps", r.Answer.Evaluation.Mbps[user])
		w.number("sinr_db", toPlaces(sinrDB, 3)).number("rx_dbm", toPlaces(signalDBm, 3)).number("rsrp_dbm", toPlaces(quotedDBm(r, user, cell, rat.OFDMA), 3))
		w.text("today_cell", cellName(today.Assignment[user])).number("today_mbps", today.Evaluation.Mbps[user]).end()
	}
	return w.close()
}

// A pointWriter writes a GeoJSON collection of points, one a line. It holds
// none in memory, as a library's collection would hold ten million users.
type pointWriter struct {
	out     *bufio.Writer
	line    []byte
	started bool
}

// newPointWriter names a grid as GeoJSON did in 2008, which GIS programs still follow.
func newPointWriter(out io.Writer, grid string) *pointWriter {
	w := &pointWriter{out: bufio.NewWriter(out)}
	w.out.WriteString(`{"type":"FeatureCollection",`)
	if grid != "" {
		w.line = append(w.line, `"crs":{"type":"name","properties":{`...)
		w.text("name", grid).end()
		w.out.WriteByte(',')
	}
	w.out.WriteString(`"features":[`)
	return w
}

// start opens a point, whose first property is its name.
func (w *pointWriter) start(at [2]float64, key, name string) *pointWriter {
	if w.line = w.line[:0]; w.started {
		w.line = append(w.line, ',')
	}
	w.started = true
	w.line = append(w.line, "\n"+`{"type":"Feature","geometry":{"type":"Point","coordinates":[`...)
	w.line = append(strconv.AppendFloat(w.line, at[0], 'f', -1, 64), ',')
	w.line = append(strconv.AppendFloat(w.line, at[1], 'f', -1, 64), `]},"properties":{`...)
	return w.text(key, name)
}

func (w *pointWriter) key(key string) {
	if w.line[len(w.line)-1] != '{' {
		w.line = append(w.line, ',')
	}
	w.line = append(append(append(w.line, '"'), key...), `":`...)
}

// text writes null for an empty text, and number for one that is not finite.
func (w *pointWriter) text(key, text string) *pointWriter {
	if w.key(key); text == "" {
		w.line = append(w.line, "null"...)
	} else {
		quoted, _ := json.Marshal(text) // Any string can be written.
		w.line = append(w.line, quoted...)
	}
	return w
}

func (w *pointWriter) number(key string, value float64) *pointWriter {
	if !numeric.Finite(value) {
		return w.text(key, "")
	}
	w.key(key)
	w.line = strconv.AppendFloat(w.line, value, 'g', -1, 64)
	return w
}

func (w *pointWriter) end() { w.out.Write(append(w.line, "}}"...)) }

func (w *pointWriter) close() error {
	w.out.WriteString("\n]}\n")
	return w.out.Flush()
}
