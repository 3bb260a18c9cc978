package vec

import "slices"

// Kinds sorts the users of a block into kinds, so that what depends on the kind
// alone is worked out once. Most blocks have few.
type Kinds[K comparable] struct {
	List []K
	// Of holds each lane's index in List.
	Of     [BlockSize]uint8
	values [BlockSize]float32
}

// Add gives a lane its kind. Lane 0 starts a new block.
func (k *Kinds[K]) Add(lane int, kind K) {
	if lane == 0 {
		k.List = k.List[:0]
	}
	index := slices.Index(k.List, kind)
	if index < 0 {
		index, k.List = len(k.List), append(k.List, kind)
	}
	k.Of[lane] = uint8(index)
}

// Spread fills n lanes with a value that depends on the index of their kind.
func (k *Kinds[K]) Spread(kernels *Kernels, dst *Block, n int, value func(kind int) float64) {
	if len(k.List) == 1 {
		kernels.Fill(dst, n, float32(value(0)))
		return
	}
	for i := range k.List {
		k.values[i] = float32(value(i))
	}
	for lane, index := range k.Of[:n] {
		dst[lane] = k.values[index]
	}
}
