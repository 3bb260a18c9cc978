// Package hugepage makes long lists that are quick to fill and to look up at random.
// With pages of 4 KiB, a fifth of a large solve goes to page faults.
package hugepage

import "unsafe"

const pageBytes = 2 << 20

// Make is make([]T, n). It asks the system for huge pages where the list would fill one.
func Make[T any](n int) []T {
	list := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(*new(T)); size >= pageBytes {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(list))), size))
	}
	return list
}
