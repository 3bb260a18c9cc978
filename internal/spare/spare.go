// Package spare hands the memory of a finished drop's links to the next drop. Fresh memory
// must be cleared first, and in a small heap each large list starts a garbage collection.
package spare

import "context"

// Links holds lists that nothing reads any more.
type Links struct {
	First, Cell     []int32
	Mbps, SignalDBm []float64
	SINRdB          []float32
}

type key struct{}

// Offer returns a context under which the next links to be worked out take over some lists.
// Only one goroutine may work out links under it.
func Offer(ctx context.Context, lists *Links) context.Context {
	return context.WithValue(ctx, key{}, lists)
}

// Take returns the lists on offer, once, and else empty ones.
func Take(ctx context.Context) (taken Links) {
	if lists, ok := ctx.Value(key{}).(*Links); ok {
		taken, *lists = *lists, Links{}
	}
	return taken
}
