// Package random derives every random stream from a seed, a drop and a purpose,
// so that results never depend on workers or on the order of work.
package random

import (
	"math"

	"golang.org/x/exp/rand" //nolint:staticcheck // Pinned: stored results depend on its exact streams.
)

// Rand is a random stream. It is not safe for concurrent use.
type Rand = rand.Rand

// A Key identifies a stream.
type Key uint64

// NewKey returns the key for one purpose, such as "users", in one drop.
func NewKey(seed uint64, drop int, purpose string) Key {
	// Mixed just once, the seed and the drop could trade places.
	key := Key(mix(mix(seed))).Sub(uint64(drop))
	for i := range len(purpose) {
		key = key.Sub(uint64(purpose[i]))
	}
	return key
}

// Sub returns the independent key of one item, such as a user or a site.
func (k Key) Sub(item uint64) Key { return Key(mix(uint64(k) ^ mix(item))) }

// Uniform returns the key's own number, uniform on the open interval (0, 1).
func (k Key) Uniform() float64 {
	const one = 0x3ff << 52 // With the key's top 52 bits as its fraction, this gives (those + ½)/2⁵² exactly.
	return math.Float64frombits(one|uint64(k>>12)) - (1 - 0x1p-53)
}

// Stream returns the key's stream, from its start.
func (k Key) Stream() *Rand { return rand.New(rand.NewSource(uint64(k))) }

// Stream returns the stream for one purpose in one drop.
func Stream(seed uint64, drop int, purpose string) *Rand {
	return NewKey(seed, drop, purpose).Stream()
}

// mix is one step of SplitMix64 (Steele, Lea and Flood, 2014).
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
