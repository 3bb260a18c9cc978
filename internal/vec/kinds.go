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
	if areAlike(users) {
		k.First, k.Of = append(k.First, &users[0]), [BlockSize]uint8{}
		return
	}
	// recent holds, by a key's hash, one more than its index. Where kinds are mixed, a search would mispredict at every user.
	var recent [256]uint16
	for lane := range users {
		user := &users[lane]
		key := kindOf(user)
		slot := &recent[key*0x9e3779b97f4a7c15>>56]
		if *slot == 0 || k.keys[*slot-1] != key {
			index := slices.Index(k.keys, key)
			if index < 0 {
				index, k.keys, k.First = len(k.keys), append(k.keys, key), append(k.First, user)
			}
			*slot = uint16(index + 1)
		}
		k.Of[lane] = uint8(*slot - 1)
	}
}

func kindOf(user *scenario.User) uint64 {
	var indoors uint64
	if user.Indoors {
		indoors = 1
	}
	return uint64(math.Float32bits(user.HeightM))<<32 | uint64(uint16(user.Floor))<<1 | indoors
}

// areAlike reports whether there are users, all of one kind.
func areAlike(users []scenario.User) bool {
	if len(users) == 0 {
		return false
	}
	first := kindOf(&users[0])
	for i := range users {
		if kindOf(&users[i]) != first {
			return false
		}
	}
	return true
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
