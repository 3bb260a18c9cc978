package vec

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/scenario"
)

// Kinds sorts the users of a block by their height, floor and being indoors, so that
// what depends on these alone is worked out once. Most blocks have few kinds.
type Kinds struct {
	// First holds the first user of each kind, and Of each lane's index in it.
	First []*scenario.User
	Of    [BlockSize]uint8

	keys   []uint64
	values [BlockSize]float32
}

// Sort takes in a block's users.
func (k *Kinds) Sort(users []scenario.User) {
	k.First, k.keys = k.First[:0], k.keys[:0]
	index := -1
	for lane := range users {
		user := &users[lane]
		key := uint64(math.Float32bits(user.HeightM))<<32 | uint64(uint16(user.Floor))<<1
		if user.Indoors {
			key++
		}
		if index < 0 || key != k.keys[index] {
			if index = slices.Index(k.keys, key); index < 0 {
				index, k.keys, k.First = len(k.keys), append(k.keys, key), append(k.First, user)
			}
		}
		k.Of[lane] = uint8(index)
	}
}

// Spread fills n lanes with a value that depends on the index of their kind.
func (k *Kinds) Spread(kernels *Kernels, dst *Block, n int, value func(kind int) float64) {
	if len(k.First) == 1 {
		kernels.Fill(dst, n, float32(value(0)))
		return
	}
	for i := range k.First {
		k.values[i] = float32(value(i))
	}
	for lane, index := range k.Of[:n] {
		dst[lane] = k.values[index]
	}
}
