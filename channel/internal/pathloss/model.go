// Package pathloss holds the path-loss models, as curves that the vector kernels
// can evaluate, with their line of sight, shadowing and penetration. A new model
// is a function that returns a [Model], and a line in the table models.
package pathloss

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/hetsim/hetsim/internal/suggest"
)

// speedOfLight is in m/s, rounded as in TR 38.901.
const speedOfLight = 3e8

// A Path is what path loss depends on, besides distance. Its frequency must be positive.
type Path struct {
	FrequencyGHz, SiteHeightM, UserHeightM float64
	// ClutterHeightM is TR 38.901's effective environment height; 0 means 1 m.
	ClutterHeightM float64
}

// DirectM returns the straight distance that goes with one along the ground.
func (p Path) DirectM(groundM float64) float64 {
	return math.Hypot(groundM, p.SiteHeightM-p.UserHeightM)
}

// A Line is the loss InterceptDB + SlopeDB·lg D at the straight distance D.
type Line struct{ InterceptDB, SlopeDB float64 }

func (l Line) at(directM float64) float64 { return l.InterceptDB + l.SlopeDB*math.Log10(directM) }

// A Curve is a model's loss against distance for one [Path]. In line of sight
// it is Near, plus PerMetreDB·D, up to the ground distance BreakM, and Far
// beyond. Out of sight it is the larger of that and NLOS. Slopes and
// PerMetreDB never depend on the user's height.
type Curve struct {
	Near, Far, NLOS    Line
	BreakM, PerMetreDB float64
}

// straight returns a curve of one line, with or without line of sight.
func straight(line Line) Curve { return Curve{Near: line, Far: line, NLOS: line} }

// LossDB returns the path loss without shadowing, at a straight distance above 0.
func (c Curve) LossDB(groundM, directM float64, isLOS bool) float64 {
	loss := c.Far.at(directM)
	if groundM <= c.BreakM {
		loss = c.Near.at(directM) + c.PerMetreDB*directM
	}
	if isLOS {
		return loss
	}
	return max(loss, c.NLOS.at(directM))
}

// Shadowing is normal in dB, and correlates as exp(-Δ/DecorrelationM) between
// users Δ apart.
type Shadowing struct{ SigmaDB, DecorrelationM float64 }

// A Range holds the values for which a model is stated.
type Range struct{ Min, Max float64 }

// Contains reports whether a value lies in the range. The zero range has all.
func (r Range) Contains(value float64) bool {
	return r == Range{} || (value >= r.Min && value <= r.Max)
}

// A Model is a path-loss model with its statistics.
type Model struct {
	Name  string
	Curve func(Path) Curve

	// LOS, NLOS and Indoors hold the shadowing of a link in line of
	// sight, out of it, and through a building's wall.
	LOS, NLOS, Indoors Shadowing
	// FarSigmaDB replaces LOS.SigmaDB beyond the curve's break.
	FarSigmaDB float64
	// SiteCorrelation is that of a user's shadowing towards two sites.
	SiteCorrelation float64
	// LOSDecorrelationM is the decorrelation distance of line of sight. It is 0
	// in a model with one curve for all links.
	LOSDecorrelationM float64

	// WallLossDB is the loss at an inner wall.
	WallLossDB float64
	// IsIndoor is true of a model whose sites are in the users' building.
	IsIndoor bool

	// DistanceM is along the ground, or straight in an indoor model.
	DistanceM, FrequencyGHz, SiteHeightM, UserHeightM Range
	// NLOSDistanceM replaces DistanceM out of sight, unless it is zero.
	NLOSDistanceM Range
	// Typical holds the frequency and heights that the model's source uses.
	Typical Path

	losProbability func(groundM float64) float64
	tallUsers      bool
	floorLossDB    func(floors float64) float64
	// ruralBuildings are shallow, and all of low loss.
	ruralBuildings bool
}

// Parameters is channel.Parameters.
type Parameters struct {
	Exponent                      float64
	LossAt1mDB                    *float64
	BuildingHeightM, StreetWidthM float64
}

var models = []struct {
	name  string
	build func(Parameters) Model
}{
	{"free-space", freeSpace},
	{"power-law", powerLaw},
	{"36.814-macro", macro36814},
	{"36.814-pico", pico36814},
	{"uma", urbanMacro},
	{"umi", urbanMicro},
	{"rma", ruralMacro},
	{"inh", mixedOffice},
	{"inh-mixed", mixedOffice},
	{"inh-open", openOffice},
	{"tgax-residential", tgaxResidential},
	{"tgax-enterprise", tgaxEnterprise},
}

// Names returns the names that [New] takes.
func Names() []string {
	names := make([]string, len(models))
	for i, model := range models {
		names[i] = model.name
	}
	return names
}

// New returns the model of a name, in any letter case.
func New(name string, parameters Parameters) (Model, error) {
	if !(parameters.Exponent >= 0 && parameters.BuildingHeightM >= 0 && parameters.StreetWidthM >= 0) {
		return Model{}, errors.New("a model's exponent, building height and street width must be positive")
	}
	for _, entry := range models {
		if strings.EqualFold(name, entry.name) {
			model := entry.build(parameters)
			model.Name = entry.name
			return model, nil
		}
	}
	return Model{}, fmt.Errorf("%q is not a path-loss model%s: use one of %s", name, suggest.Hint(name, Names()), strings.Join(Names(), ", "))
}

// withShadowing returns the model with the same shadowing on every link.
func (m Model) withShadowing(s Shadowing) Model {
	m.LOS, m.NLOS, m.Indoors, m.FarSigmaDB = s, s, s, s.SigmaDB
	return m
}

// LOSProbability returns the probability of line of sight. For a user inside
// a building, groundM is the part outdoors.
func (m *Model) LOSProbability(groundM, userHeightM float64) float64 {
	if m.losProbability == nil {
		return 1
	}
	return min(1, m.losProbability(groundM)*(1+m.tallFactor(groundM, userHeightM)))
}

// FloorLossDB returns the loss through a number of floors.
func (m *Model) FloorLossDB(floors int) float64 {
	if m.floorLossDB == nil || floors == 0 {
		return 0
	}
	return m.floorLossDB(float64(floors))
}
