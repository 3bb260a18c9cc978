package vec

import "unsafe"

// A Fetcher brings memory that will soon be used into the cache. It takes small
// steps, between which the CPU has other work to do while it waits.
type Fetcher struct {
	wanted [][]byte
	next   int
}

// stepBytes is about as much as a core can have on its way at once.
const stepBytes = 2560

// Reset forgets all that was wanted.
func (f *Fetcher) Reset() {
	clear(f.wanted)
	f.wanted, f.next = f.wanted[:0], 0
}

// Want adds the memory of a list's next entries, as far as it has room for them.
func Want[T any](f *Fetcher, list []T, entries int) {
	if room := list[len(list):min(len(list)+entries, cap(list))]; len(room) > 0 {
		f.wanted = append(f.wanted, unsafe.Slice((*byte)(unsafe.Pointer(&room[0])), len(room)*int(unsafe.Sizeof(room[0]))))
	}
}

// Step asks for some more of it.
func (f *Fetcher) Step(kernels *Kernels) {
	for left := stepBytes; left > 0 && f.next < len(f.wanted); {
		part := &f.wanted[f.next]
		size := min(len(*part), left)
		kernels.Prefetch((*part)[:size])
		if *part, left = (*part)[size:], left-size; len(*part) == 0 {
			f.next++
		}
	}
}
