package study

import (
	"hash/crc32"
	"strings"
)

// A Shard is part Index, from 0, of Count parts. The zero value is the whole.
type Shard struct{ Index, Count int }

// A sharding says which shard computes each drop. A point's drops go to the shards
// in turn, so that each gets its share of the cheap and the costly points.
type sharding struct {
	shards int
	// first holds the shard of each point's drop 0.
	first []int
	// wholePoints is set where drops run to a precision, which a shard can only
	// judge if it has them all.
	wholePoints bool
}

func (o *outline) sharding(shards int) sharding {
	d := sharding{shards, make([]int, len(o.Points)), o.Precision != nil}
	next := 0
	for i, point := range o.Points {
		switch {
		case d.wholePoints:
			d.first[i] = i % shards
		case point.Drops < shards:
			// With too few drops to go round, only taking turns keeps the shards even.
			d.first[i], next = next, (next+point.Drops)%shards
		default:
			// This start stays the same when the study gains drops or points.
			d.first[i] = int(crc32.ChecksumIEEE([]byte(strings.Join(point.Values, "\x00"))) % uint32(shards))
		}
	}
	return d
}

func (d sharding) shardOf(point, drop int) int {
	if d.wholePoints {
		return d.first[point]
	}
	return (d.first[point] + drop) % d.shards
}
