package channel

import (
	"math"
	"sync"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
)

// A field is a random function of position with mean 0 and variance 1: a sum of
// plane waves, which is close to normal. Its value at a place does not depend
// on who else asks.
type field = [vec.NumWaves]vec.Wave

// fieldSteps is the number of a field's whole positions in a decorrelation distance.
const fieldSteps = 256

// siteFields holds a field for each site, drawn when it is first needed.
type siteFields struct {
	key   random.Key
	drawn sync.Map
}

func (f *siteFields) of(siteID uint64) *field {
	if known, ok := f.drawn.Load(siteID); ok {
		return known.(*field)
	}
	own := drawField(f.key.Sub(siteID))
	f.drawn.Store(siteID, own)
	return own
}

// drawField returns a field that correlates as exp(-distance). In the plane
// that correlation has wavenumbers k with the distribution 1 - 1/√(1 + k²), of
// which each wave takes one stratum.
func drawField(key random.Key) *field {
	const turn = 1 << 32
	f, draws := new(field), key.Sequence()
	for i := range f {
		tail := (float64(i) + draws.Float64()) / vec.NumWaves
		wavenumber := min(math.Sqrt(1/(tail*tail)-1), math.Pi*fieldSteps)
		perStep := wavenumber / (2 * math.Pi) * turn / fieldSteps
		sin, cos := math.Sincos(2 * math.Pi * draws.Float64())
		f[i] = vec.Wave{X: int32(int64(perStep * cos)), Y: int32(int64(perStep * sin)), Phase: int32(int64(turn * draws.Float64()))}
	}
	return f
}
