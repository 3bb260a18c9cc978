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
	lock  sync.RWMutex
	drawn map[uint64]*field
}

func (f *siteFields) of(siteID uint64) *field {
	f.lock.RLock()
	own := f.drawn[siteID]
	if f.lock.RUnlock(); own != nil {
		return own
	}
	own = drawField(f.key.Sub(siteID))
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.drawn == nil {
		f.drawn = map[uint64]*field{}
	}
	f.drawn[siteID] = own
	return own
}

// recentFields spares a tracer the lock for most sites. A field follows from its key and site alone.
type recentFields [1024]struct {
	key    random.Key
	siteID uint64
	field  *field
}

func (r *recentFields) of(all *siteFields, siteID uint64) *field {
	recent := &r[siteID%uint64(len(r))]
	if recent.field == nil || recent.key != all.key || recent.siteID != siteID {
		recent.key, recent.siteID, recent.field = all.key, siteID, all.of(siteID)
	}
	return recent.field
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
