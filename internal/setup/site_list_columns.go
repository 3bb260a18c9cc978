package setup

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

const alwaysKeptTitle = "always_kept"

// A siteColumn is one of a [SiteList]. Either function may be nil.
type siteColumn struct {
	title string
	// usual gives a row's field, and exact takes its place where the cell that is read has another exact text.
	usual func(*siteRow) string
	exact func(*scenario.Cell) string
	// isRequired keeps the column where it is empty.
	isRequired bool
}

func numberText(x float64) string { return string(table.AppendFloat(nil, x)) }

func statedText(x *float64) string {
	if x == nil {
		return ""
	}
	return numberText(*x)
}

func textIf(isSo bool, text string) string {
	if isSo {
		return text
	}
	return ""
}

func limitText(limit rat.Limit) string { return textIf(limit.IsSet(), numberText(limit.Max())) }

// unscaled returns the shortest number that a reader's conversion turns into the wanted one, near a guess.
func unscaled(guess, want float64, convert func(float64) float64) float64 {
	near := append([]float64{math.Round(guess*1e6) / 1e6}, imports.Neighbours(guess)...)
	if i := slices.IndexFunc(near, func(x float64) bool { return convert(x) == want }); i >= 0 {
		return near[i]
	}
	return guess
}

func megahertzOf(cell *scenario.Cell) float64 {
	return unscaled(cell.FrequencyGHz*1000, cell.FrequencyGHz, func(mhz float64) float64 { return mhz / 1000 })
}

func ofRow(title string, usual func(*siteRow) string) siteColumn {
	return siteColumn{title: title, usual: usual}
}

func required(title string, usual func(*siteRow) string) siteColumn {
	return siteColumn{title: title, usual: usual, isRequired: true}
}

func ofCell(title string, exact func(*scenario.Cell) string) siteColumn {
	return siteColumn{title: title, exact: exact}
}

// shownIf also states a value in the rows that could do without.
func (c siteColumn) shownIf(isShown func(*siteRow) bool) siteColumn {
	c.usual = func(r *siteRow) string { return textIf(isShown(r), c.exact(r.Cell)) }
	return c
}

func (r *siteRow) isNew() bool  { return r.placedBy == imports.PlacedByTune }
func (r *siteRow) isWiFi() bool { return r.RAT == rat.WiFi }

func (n *Network) siteColumns() []siteColumn {
	names := []siteColumn{required("site", func(r *siteRow) string { return r.Site }), required("cell", func(r *siteRow) string { return r.Name })}
	assumed := []siteColumn{ofRow("assumed", func(r *siteRow) string { return strings.Join(r.assumed, " ") })}
	if n.survey != nil {
		return slices.Concat(names[1:], emissionColumns(), settingColumns(), tuningColumns(), assumed)
	}
	return slices.Concat(names, n.positionColumns(), n.mountColumns(), emissionColumns(), aimColumns(), settingColumns(), n.equipmentColumns(), tuningColumns(), assumed, n.modelColumns())
}

func (n *Network) positionColumns() []siteColumn {
	if plane := n.Inputs.Projection; plane != nil {
		known := map[scenario.Point][2]float64{}
		degrees := func(axis int) func(*siteRow) string {
			return func(r *siteRow) string {
				if _, ok := known[r.Point]; !ok {
					lat, lon := plane.ExactLatLon(r.Point)
					known[r.Point] = [2]float64{lat, lon}
				}
				return strconv.FormatFloat(known[r.Point][axis], 'f', -1, 64)
			}
		}
		return []siteColumn{required("latitude", degrees(0)), required("longitude", degrees(1))}
	}
	grid, suffix := n.Inputs.Grid, "_m"
	if grid.Name != "" {
		suffix = ""
	}
	unitM := cmp.Or(grid.UnitM, 1)
	inUnits := func(m float64) string {
		return numberText(unscaled(m/unitM, m, func(x float64) float64 { return x * unitM }))
	}
	return []siteColumn{
		required("x"+suffix, func(r *siteRow) string { return inUnits(r.X) }), required("y"+suffix, func(r *siteRow) string { return inUnits(r.Y) }),
		ofRow("crs", func(*siteRow) string { return grid.Name }),
	}
}

func (n *Network) mountColumns() []siteColumn {
	height := func(c *scenario.Cell) string {
		floorM := float64(c.Floor) * n.cfg.Area.FloorHeightM
		return numberText(unscaled(c.HeightM-min(floorM, 0), c.HeightM, func(m float64) float64 { return scenario.AboveGroundM(&m, 0, floorM) }))
	}
	return []siteColumn{
		ofRow("floor", func(r *siteRow) string {
			return textIf(r.Floor != 0 || r.stated.Floor != nil || n.isIndoorTier(r.Tier), strconv.Itoa(r.Floor))
		}),
		{title: "height_m", exact: height, usual: func(r *siteRow) string {
			return cmp.Or(statedText(r.stated.HeightM), textIf(r.isNew(), height(r.Cell)))
		}},
	}
}

func emissionColumns() []siteColumn {
	frequency := func(c *scenario.Cell) string { return numberText(megahertzOf(c)) }
	return []siteColumn{
		required("tier", func(r *siteRow) string { return r.Tier }),
		ofRow("operator", func(r *siteRow) string { return r.stated.Operator.Name }),
		ofRow("mcc_mnc", func(r *siteRow) string { return r.stated.Operator.Code }),
		ofRow("technology", func(r *siteRow) string {
			if r.isWiFi() {
				return imports.WiFi.String()
			}
			return textIf(r.stated.Technology != imports.Unstated, r.stated.Technology.String())
		}),
		ofRow("band", func(r *siteRow) string {
			band := r.stated.Band
			if band.Number > 0 && r.stated.Technology == imports.NR {
				return "n" + strconv.Itoa(band.Number)
			}
			return textIf(band.Number > 0 || band.IsNominal, band.String())
		}),
		{title: "frequency_mhz", exact: frequency, usual: func(r *siteRow) string {
			if band := r.stated.Band; band.MHz > 0 {
				return textIf(!band.IsNominal, numberText(band.MHz))
			}
			return textIf(r.isWiFi(), frequency(r.Cell)) // Else its channel would give the band.
		}},
	}
}

func aimColumns() []siteColumn {
	return []siteColumn{
		required("azimuth_deg", func(r *siteRow) string {
			return cmp.Or(textIf(r.IsOmni() && r.AzimuthDeg == 0, "omni"), numberText(r.AzimuthDeg))
		}),
		ofCell("tilt_deg", func(c *scenario.Cell) string { return numberText(c.TiltDeg) }).
			shownIf(func(r *siteRow) bool { return !r.IsOmni() || r.Pattern != "" || r.stated.TiltDeg != nil }),
		ofCell("mechanical_tilt_deg", func(c *scenario.Cell) string { return numberText(c.MechanicalTiltDeg) }).
			shownIf(func(r *siteRow) bool { return r.Pattern != "" }),
	}
}

func settingColumns() []siteColumn {
	return []siteColumn{
		required("power_dbm", func(r *siteRow) string { return numberText(r.PowerDBm) }),
		ofRow("channel", func(r *siteRow) string {
			return textIf(r.isWiFi() && r.Channel > 0 && !strings.HasPrefix(r.Carrier, OwnChannelLabel), strconv.Itoa(r.Channel))
		}),
		required("bandwidth_mhz", func(r *siteRow) string { return numberText(r.BandwidthMHz) }),
		ofRow("offset_db", func(r *siteRow) string {
			return textIf(!r.isWiFi() || r.OffsetDB != 0 || r.stated.OffsetDB != nil, numberText(r.OffsetDB))
		}),
		ofRow("asleep", func(r *siteRow) string { return textIf(r.Asleep, "yes") }),
	}
}

func (n *Network) equipmentColumns() []siteColumn {
	// A whole path is found from any folder. The tier's own pattern needs none.
	pattern := func(c *scenario.Cell) string {
		if config.Path(c.Pattern) == n.cfg.Tier(c.Tier).Pattern {
			return ""
		} else if c.Pattern == "" {
			return imports.NoLabel
		}
		path, err := filepath.Abs(c.Pattern)
		return cmp.Or(textIf(err == nil, path), c.Pattern)
	}
	return []siteColumn{
		ofCell("pattern", pattern).shownIf(func(r *siteRow) bool { return r.Pattern != "" }),
		ofCell("gain_dbi", func(c *scenario.Cell) string { return numberText(c.GainDBi) }).
			shownIf(func(r *siteRow) bool { return r.stated.GainDBi != nil || r.stated.EIRPDBm != nil }),
		ofRow("mimo", func(r *siteRow) string {
			chains := strconv.Itoa(r.stated.MIMO.Transmitters)
			return textIf(r.stated.MIMO.Transmitters > 0, chains+"T"+chains+"R")
		}),
		ofCell("streams", func(c *scenario.Cell) string { return strconv.Itoa(c.Streams) }).shownIf(func(r *siteRow) bool { return r.stated.MIMO.Streams > 0 }),
		ofCell("sharing", (*scenario.Cell).Sharing).shownIf(func(r *siteRow) bool { return r.isWiFi() && r.stated.AirtimeFair != nil }),
		ofCell("max_users", func(c *scenario.Cell) string { return limitText(c.MaxUsers) }).shownIf(func(r *siteRow) bool { return r.stated.MaxUsers.IsSet() }),
		ofCell("backhaul_mbps", func(c *scenario.Cell) string { return limitText(c.BackhaulMbps) }).shownIf(func(r *siteRow) bool { return r.stated.BackhaulMbps.IsSet() }),
		ofRow("pci", func(r *siteRow) string { return textIf(len(r.stated.AzimuthsDeg) <= 1, r.stated.PCI) }),
		ofRow("cell_identity", func(r *siteRow) string { return textIf(len(r.stated.AzimuthsDeg) <= 1, r.stated.Identity) }),
	}
}

func tuningColumns() []siteColumn {
	return []siteColumn{
		ofRow("locked", func(r *siteRow) string {
			return cmp.Or(textIf(r.stated.LocksAll, "yes"), strings.Join(r.stated.Locks, " "))
		}),
		ofRow("min_tilt_deg", func(r *siteRow) string { return statedText(r.stated.MinTiltDeg) }),
		ofRow("max_tilt_deg", func(r *siteRow) string { return statedText(r.stated.MaxTiltDeg) }),
		ofRow("min_azimuth_deg", func(r *siteRow) string { return statedText(r.stated.MinAzimuthDeg) }),
		ofRow("max_azimuth_deg", func(r *siteRow) string { return statedText(r.stated.MaxAzimuthDeg) }),
		ofRow("min_power_dbm", func(r *siteRow) string { return statedText(r.stated.MinPowerDBm) }),
		ofRow("max_power_dbm", func(r *siteRow) string { return statedText(r.stated.MaxPowerDBm) }),
		ofRow("cost", func(r *siteRow) string { return statedText(r.stated.Cost) }),
		ofRow("cost_as", func(r *siteRow) string { return r.costAs }),
	}
}

// modelColumns are those that only hetsim reads.
func (n *Network) modelColumns() []siteColumn {
	// A cellular cell's channel needs no word where its tier has only one.
	channel := func(c *scenario.Cell) string {
		channels := n.cfg.Tier(c.Tier).Channels
		isOnly := channels == nil && c.Channel == 1 || len(channels) == 1 && c.Channel == channels[0]
		return textIf(c.Channel > 0 && (c.RAT == rat.WiFi || !isOnly), strconv.Itoa(c.Channel))
	}
	var origin string
	if plane := n.Inputs.Projection; plane != nil {
		origin = plane.OriginText()
	}
	return []siteColumn{
		required(imports.PlacedByTitle, func(r *siteRow) string { return r.placedBy }),
		{title: alwaysKeptTitle},
		ofRow("measured_as", func(r *siteRow) string { return r.measuredAs }),
		ofCell("model_frequency_ghz", func(c *scenario.Cell) string { return numberText(c.FrequencyGHz) }),
		ofCell("model_carrier", func(c *scenario.Cell) string { return cmp.Or(c.Carrier, imports.NoLabel) }),
		ofCell("model_channel", channel),
		ofCell("model_rate", func(c *scenario.Cell) string { return c.Rate }),
		ofCell("model_antenna", func(c *scenario.Cell) string { return c.Antenna }),
		ofCell("model_load", func(c *scenario.Cell) string { return numberText(c.Load) }),
		ofCell("downlink_share", func(c *scenario.Cell) string { return numberText(c.DownlinkShare) }),
		ofCell("beamforming_db", func(c *scenario.Cell) string { return numberText(c.BeamformingDB) }),
		ofRow("shadowing_key", func(r *siteRow) string { return imports.SiteIDText(r.SiteID) }),
		ofRow("hotspots", func(r *siteRow) string { return imports.HotspotsText(r.hotspots) }),
		ofRow("plane_origin", func(*siteRow) string { return origin }),
	}
}
