package pathloss

import "math"

// A Penetration is the way into a building, from TR 38.901 Tables 7.4.3-1 and
// 7.4.3-2. Its loss is WallDB + 0.5 dB for each metre indoors + Normal(0, SigmaDB).
type Penetration struct {
	WallDB, SigmaDB float64
	// MaxDepthM bounds the distance indoors, which is the smaller of two
	// numbers that are uniform from 0 to it.
	MaxDepthM float64
}

// Penetration returns the way into a building of low or high loss.
func (m *Model) Penetration(frequencyGHz float64, highLoss bool) Penetration {
	passed := func(lossDB float64) float64 { return math.Pow(10, -lossDB/10) }
	glass, coated, concrete := passed(2+0.2*frequencyGHz), passed(23+0.3*frequencyGHz), passed(5+4*frequencyGHz)
	low := 5 - 10*math.Log10(0.3*glass+0.7*concrete)
	switch {
	case m.ruralBuildings:
		return Penetration{low, 4.4, 10}
	case highLoss:
		return Penetration{5 - 10*math.Log10(0.7*coated+0.3*concrete), 6.5, 25}
	}
	return Penetration{low, 4.4, 25}
}

// LossDB returns the loss of a user at a distance indoors, given its draw from
// the standard normal distribution.
func (p Penetration) LossDB(depthM, normal float64) float64 {
	return p.WallDB + 0.5*depthM + p.SigmaDB*normal
}
