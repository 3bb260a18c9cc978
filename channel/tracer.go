package channel

import (
	"math"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
)

// A slope for each decade, times log10Of2, is one for each octave.
const log10Of2 = math.Ln2 / math.Ln10

func block(lanes *[BlockSize]float32) *vec.Block { return (*vec.Block)(lanes) }

// Trace implements [Tracer].
func (t *tracer) Trace(from *Mast, paths *Paths) {
	lossDB := block(&paths.LossDB)
	if t.hasShadow = false; t.n == 0 {
		return
	}
	if !t.use(from) {
		t.Fill(lossDB, t.n, float32(math.NaN())) // Only a wrapper that hides Check gets here.
		return
	}
	if t.model.losLimit != nil {
		t.findLOSLimits(from, paths)
	}
	t.pathLoss(from, paths)
	if t.hasShadow = t.model.isShadowed() && !t.Median; t.hasShadow {
		t.addShadowing(from, paths)
	}
	if t.hasBuildingLoss {
		t.AddScaled(lossDB, lossDB, &t.buildingLossDB, t.n, 1)
	}
	if t.hasWalls {
		t.addWalls(from, lossDB)
	}
}

// shadowDB returns the shadowing that the last Trace added to each lane's loss, or nil if it added none.
func (t *tracer) shadowDB() *vec.Block {
	if !t.hasShadow {
		return nil
	}
	return &t.shadow
}

// sample evaluates a field at positions in metres, given its steps in a metre.
func (t *tracer) sample(dst, x, y, stepsPerM *vec.Block, f *field) {
	if t.Uncorrelated {
		t.Field(dst, &t.scatterX, &t.scatterY, t.n, f)
		return
	}
	t.Mul(&t.spare[2], x, stepsPerM, t.n)
	t.Mul(dst, y, stepsPerM, t.n)
	t.Field(dst, &t.spare[2], dst, t.n, f)
}

func (t *tracer) fillNormal(dst *vec.Block, uniform float64) {
	t.Fill(dst, t.n, float32(random.NormalQuantile(uniform)))
}

// findLOSLimits fills losDraw and losLimit.
func (t *tracer) findLOSLimits(from *Mast, paths *Paths) {
	m, outdoorsM := t.model, block(&paths.GroundM)
	switch {
	case t.Median:
		t.Fill(&t.losDraw, t.n, -math.MaxFloat32) // So every tall user gets its own limit.
	case t.Strata > 0:
		t.fillNormal(&t.losDraw, t.draws().strata.ofSite(from.SiteID)[1])
	default:
		t.Fill(&t.losDraw, t.n, float32(fieldSteps/m.formulas.LOSDecorrelationM))
		t.sample(&t.losDraw, block(&paths.EastM), block(&paths.NorthM), &t.losDraw, t.recentLOS.of(&t.draws().los, from.SiteID))
	}
	if t.hasDepth {
		outdoorsM = &t.spare[0]
		t.AddScaled(outdoorsM, block(&paths.GroundM), &t.depthM, t.n, -1)
	}
	t.Lookup(&t.losLimit, outdoorsM, t.n, m.losLimit)
	t.findTallLOSLimits(outdoorsM)
}

// byState returns, in dst or in one of its arguments, each link's value for LOS or NLOS.
func (t *tracer) byState(dst, los, nlos *vec.Block) *vec.Block {
	switch {
	case t.model.isNLOS:
		return nlos
	case t.model.losLimit == nil:
		return los
	}
	t.Select(dst, &t.losDraw, &t.losLimit, los, nlos, t.n)
	return dst
}

// pathLoss is pathloss.Curve.LossDB for a block.
func (t *tracer) pathLoss(from *Mast, paths *Paths) {
	lossDB, distanceM, octaves, levelM := block(&paths.LossDB), &t.spare[0], &t.spare[1], &t.lines.BreakM // No user is then past the break.
	t.Clamp(distanceM, block(&paths.DirectM), t.n, float32(t.minDistanceM()), math.MaxFloat32)
	t.Log2(octaves, distanceM, t.n)
	if t.hasFarLine {
		t.drawClutter(from, paths)
		levelM = block(&paths.GroundM)
	}
	losDB, nlosDB, isMixed := lossDB, octaves, t.Median && t.model.losLimit != nil
	if t.model.isNLOS && !isMixed {
		losDB, nlosDB = nlosDB, losDB
	}
	t.Loss(losDB, nlosDB, distanceM, octaves, levelM, &t.lines, t.n, t.slopes)
	if isMixed {
		t.mixStates(paths, nlosDB)
	} else {
		t.byState(lossDB, losDB, nlosDB)
	}
}

func (t *tracer) addShadowing(from *Mast, paths *Paths) {
	formulas, normal, sigmaDB := &t.model.formulas, &t.spare[0], &t.losShadow.sigmaDB
	if t.Strata > 0 {
		t.fillNormal(normal, t.draws().strata.ofSite(from.SiteID)[0])
	} else {
		own := t.recentShadow.of(&t.draws().shadow, from.SiteID)
		t.sample(normal, block(&paths.EastM), block(&paths.NorthM), t.byState(normal, &t.losShadow.stepsPerM, &t.nlosShadow.stepsPerM), own)
	}
	if shared := formulas.SiteCorrelation; shared > 0 {
		if t.Strata > 0 {
			t.fillNormal(&t.common, t.draws().strata.ofAllSites(commonSource)[0])
		} else if t.commonFor != t.model {
			t.commonFor = t.model
			t.needPlaces()
			t.sample(&t.common, &t.x, &t.y, &t.nlosShadow.stepsPerM, t.draws().commonShadow())
		}
		t.Affine(normal, normal, t.n, float32(math.Sqrt(1-shared)), 0)
		t.AddScaled(normal, normal, &t.common, t.n, float32(math.Sqrt(shared)))
	}
	if formulas.FarSigmaDB != formulas.LOS.SigmaDB {
		sigmaDB = &t.spare[1]
		t.Select(sigmaDB, block(&paths.GroundM), &t.lines.BreakM, &t.losShadow.sigmaDB, &t.farSigmaDB, t.n)
	}
	t.Mul(&t.shadow, normal, t.byState(&t.spare[1], sigmaDB, &t.nlosShadow.sigmaDB), t.n)
	t.AddScaled(block(&paths.LossDB), block(&paths.LossDB), &t.shadow, t.n, 1)
}
