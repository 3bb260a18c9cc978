package channel

import (
	"math"

	"github.com/hetsim/hetsim/channel/internal/pathloss"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
)

// In TR 38.901's urban macro model, a user above 13 m has its own chance of line of sight, and each of its links
// a clutter height. Both are slow to work out, so they are left out wherever they cannot change a loss.

func (t *tracer) findTallUsers() {
	var isTall [BlockSize]bool
	hasTall := false
	for i, k := range t.kinds.First {
		isTall[i] = t.model.isTall(k.HeightM)
		hasTall = hasTall || isTall[i]
	}
	t.tall = t.tall[:0]
	for lane := 0; hasTall && lane < t.n; lane++ {
		if isTall[t.kinds.Of[lane]] {
			t.tall = append(t.tall, lane)
		}
	}
}

// shortcutsM is the distance up to which the shortcuts are known to hold.
const shortcutsM = 50_000

// findTallLOSLimits raises losLimit for the tall users, as far as their draws need it.
func (t *tracer) findTallLOSLimits(outdoorsM *vec.Block) {
	if len(t.tall) == 0 {
		return
	}
	// Most links are NLOS at any height.
	m, highest := t.model, &t.spare[1]
	t.Lookup(highest, outdoorsM, t.n, m.tallLOSLimit)
	for _, lane := range t.tall {
		draw, distanceM, heightM := t.losDraw[lane], outdoorsM[lane], t.users[lane].HeightM
		if draw > highest[lane] {
			continue
		}
		if !t.Median && distanceM < shortcutsM {
			low, high := m.losLimitsAround[int(min(heightM, pathloss.HighestUserM))]()
			if draw > high.At(distanceM) {
				continue
			}
			if t.losLimit[lane] = low.At(distanceM); draw <= t.losLimit[lane] {
				continue
			}
		}
		t.losLimit[lane] = float32(random.NormalQuantile(m.SightProbability(float64(distanceM), float64(heightM))))
	}
}

// findWhereClutterIsMoot looks for where the NLOS line lies above both lines of sight, even with the highest clutter.
func (t *tracer) findWhereClutterIsMoot(from *Mast) {
	const marginDB = 0.01
	t.mootFromM = t.mootFromM[:0]
	for i := 0; len(t.tall) > 0 && i < len(t.curves); i++ {
		fromM, path, formulas := math.Inf(1), from.pathTo(float64(t.kinds.First[i].HeightM)), &t.model.formulas
		if path.ClutterHeightM = formulas.ClutterHeightM(100, path.UserHeightM, 1); path.ClutterHeightM > 1 && !t.Median {
			worst := formulas.Curve(path)
			lead := func(over pathloss.Line, decades float64) float64 {
				return worst.NLOS.InterceptDB - over.InterceptDB + (worst.NLOS.SlopeDB-over.SlopeDB)*decades - marginDB
			}
			decades, most := max(-lead(worst.Near, 0)/(worst.NLOS.SlopeDB-worst.Near.SlopeDB), 0), math.Log10(max(shortcutsM, t.minDistanceM()))
			if worst.NLOS.SlopeDB > worst.Near.SlopeDB && min(lead(worst.Far, decades), lead(worst.Far, most)) > 0 {
				fromM = math.Exp(math.Ln10 * decades)
			}
		}
		t.mootFromM = append(t.mootFromM, float32(fromM))
	}
}

// drawClutter gives each tall user the breakpoint of its link's own clutter height.
func (t *tracer) drawClutter(from *Mast, paths *Paths) {
	if len(t.tall) == 0 {
		return
	}
	m, key := t.model, t.draws().clutterKey.Sub(from.SiteID)
	for _, lane := range t.tall {
		user, kind, directM := &t.users[lane], t.kinds.Of[lane], paths.DirectM[lane]
		if isNLOS := m.isNLOS || m.losLimit != nil && t.losDraw[lane] > t.losLimit[lane]; isNLOS && directM > t.mootFromM[kind] && directM < shortcutsM {
			continue
		}
		path, curve := from.pathTo(float64(user.HeightM)), t.curves[kind]
		uniform := key.Sub(user.ID).Uniform()
		if t.Median {
			uniform = 0.5
		} else if t.Strata > 0 {
			uniform = t.draws().strata.ofSite(from.SiteID)[2]
		}
		if path.ClutterHeightM = m.formulas.ClutterHeightM(float64(paths.GroundM[lane]), path.UserHeightM, uniform); path.ClutterHeightM > 1 {
			curve = m.formulas.Curve(path)
		}
		t.lines.BreakM[lane], t.lines.FarDB[lane] = float32(curve.BreakM), float32(curve.Far.InterceptDB)
	}
}
