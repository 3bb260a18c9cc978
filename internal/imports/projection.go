package imports

import (
	"math"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/hetsim/hetsim/scenario"
)

const (
	earthRadiusM = 6_371_000
	radian       = 180 / math.Pi
)

// A Projection is the azimuthal equidistant map of a sphere about a centre:
// distances and bearings from the centre are true. It has no seam at 180°.
type Projection struct {
	up, east, north r3.Vec
	// origin is the centre as [ProjectionAt] got it.
	origin orb.Point
}

func newProjection(centre r3.Vec) *Projection {
	lon := math.Atan2(centre.Y, centre.X)
	p := &Projection{up: r3.Unit(centre), east: r3.Vec{X: -math.Sin(lon), Y: math.Cos(lon)}}
	p.north = r3.Cross(p.up, p.east)
	return p
}

// ProjectionAt returns the map about a latitude and longitude.
func ProjectionAt(lat, lon float64) *Projection {
	p := newProjection(onSphere(orb.Point{lon, lat}))
	p.origin = orb.Point{lon, lat}
	return p
}

// Metres returns the place of a latitude and longitude on the plane.
func (p *Projection) Metres(lat, lon float64) scenario.Point {
	v := onSphere(orb.Point{lon, lat})
	x, y := r3.Dot(v, p.east), r3.Dot(v, p.north)
	sine := math.Hypot(x, y)
	if sine == 0 {
		return scenario.Point{Y: arcM(v, p.up)}
	}
	scale := arcM(v, p.up) / sine
	return scenario.Point{X: x * scale, Y: y * scale}
}

// LatLon returns the latitude and longitude of a place on the plane.
func (p *Projection) LatLon(at scenario.Point) (lat, lon float64) {
	v := p.up
	if distanceM := math.Hypot(at.X, at.Y); distanceM > 0 {
		sine, cosine := math.Sincos(distanceM / earthRadiusM)
		along := r3.Add(r3.Scale(at.X/distanceM, p.east), r3.Scale(at.Y/distanceM, p.north))
		v = r3.Add(r3.Scale(cosine, p.up), r3.Scale(sine, along))
	}
	return math.Atan2(v.Z, math.Hypot(v.X, v.Y)) * radian, math.Atan2(v.Y, v.X) * radian
}

func onSphere(p orb.Point) r3.Vec {
	sinLon, cosLon := math.Sincos(p[0] / radian)
	sinLat, cosLat := math.Sincos(p[1] / radian)
	return r3.Vec{X: cosLat * cosLon, Y: cosLat * sinLon, Z: sinLat}
}

// arcM is the great-circle distance between two unit vectors.
func arcM(a, b r3.Vec) float64 {
	return earthRadiusM * math.Atan2(r3.Norm(r3.Cross(a, b)), r3.Dot(a, b))
}

// stretch is the most by which the map overstates a distance within a radius.
func stretch(radiusM float64) float64 {
	angle := max(radiusM, 1) / earthRadiusM
	return angle/math.Sin(angle) - 1
}
