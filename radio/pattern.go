package radio

import (
	"math"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/vec"
)

// aimPattern is aim for a measured pattern. The angles of one that leans depend on its azimuth.
func (r *receiver) aimPattern(a *channel.Antenna) {
	if p := &r.paths; a.MechanicalTiltDeg == 0 {
		r.Atan2Deg(&r.bearingDeg, block(&p.EastM), block(&p.NorthM), r.n)
		r.Atan2Deg(&r.depressionDeg, block(&p.RiseM), block(&p.GroundM), r.n)
		r.readVerticalCut(a)
	}
}

// readVerticalCut sets verticalDB to the loss ahead, and behindDB to how much more is lost behind.
func (r *receiver) readVerticalCut(a *channel.Antenna) {
	p, angleDeg, share := a.Pattern, &r.spare[0], a.VerticalWeight/a.Weight
	r.Interpolate(&r.verticalDB, &r.depressionDeg, r.n, p.VerticalDB, float32(a.TiltDeg))
	r.Affine(&r.verticalDB, &r.verticalDB, r.n, float32(share), float32(-share*p.FrontDB))
	r.Affine(angleDeg, &r.depressionDeg, r.n, -1, 180)
	r.Interpolate(&r.behindDB, angleDeg, r.n, p.VerticalDB, float32(-a.TiltDeg))
	r.Affine(&r.behindDB, &r.behindDB, r.n, float32(share), float32(-share*p.BackDB))
	r.AddScaled(&r.behindDB, &r.behindDB, &r.verticalDB, r.n, -1)
}

// lean finds the paths' angles as an antenna with a mechanical tilt sees them.
func (r *receiver) lean(azimuthDeg, tiltDeg float64) {
	p, levelM, rightM, aheadM, downM := &r.paths, &r.spare[0], &r.spare[1], &r.spare[2], &r.depressionDeg
	combine := func(dst, x, y *vec.Block, ofX, ofY float64) {
		r.Affine(dst, x, r.n, float32(ofX), 0)
		r.AddScaled(dst, dst, y, r.n, float32(ofY))
	}
	sin, cos := math.Sincos(azimuthDeg * math.Pi / 180)
	combine(levelM, block(&p.EastM), block(&p.NorthM), sin, cos)
	combine(rightM, block(&p.EastM), block(&p.NorthM), cos, -sin)
	sin, cos = math.Sincos(tiltDeg * math.Pi / 180)
	combine(aheadM, levelM, block(&p.RiseM), cos, sin)
	combine(downM, levelM, block(&p.RiseM), -sin, cos)
	r.Atan2Deg(&r.bearingDeg, rightM, aheadM, r.n)
	r.Hypot(levelM, rightM, aheadM, r.n)
	r.Atan2Deg(&r.depressionDeg, downM, levelM, r.n)
}

// sendPattern sets receivedMW for a measured pattern.
func (r *receiver) sendPattern(radio *radio) {
	a, azimuthDeg := radio.antenna, radio.azimuthDeg
	if a.MechanicalTiltDeg != 0 {
		r.lean(float64(azimuthDeg), a.MechanicalTiltDeg)
		r.readVerticalCut(a)
		azimuthDeg = 0
	}
	lossDB := r.receivedMW
	r.Interpolate(lossDB, &r.bearingDeg, r.n, a.Pattern.HorizontalDB, azimuthDeg)
	r.JoinCuts(lossDB, &r.verticalDB, &r.behindDB, &r.bearingDeg, r.n, azimuthDeg, float32(a.Pattern.MaxLossDB))
	r.AddScaled(lossDB, block(&r.paths.LossDB), lossDB, r.n, float32(a.Weight))
	r.Affine(lossDB, lossDB, r.n, -vec.OctavesPerDB, float32(radio.peakDBm*vec.OctavesPerDB))
	r.Exp2(r.receivedMW, lossDB, r.n)
}
