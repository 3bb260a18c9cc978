// Package pacer suits Go's garbage collector to a simulation. It acts on the whole process.
package pacer

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Tune keeps the garbage collector to a study's cores, and paces it.
func Tune(cores int) { tune(cores, true) }

// TuneForOne is Tune for one problem, whose data stay live: collecting early would free nothing.
func TuneForOne(cores int) { tune(cores, false) }

func tune(cores int, startsFull bool) {
	cores = max(min(cores, runtime.GOMAXPROCS(0)), 1)
	runtime.GOMAXPROCS(cores)
	if os.Getenv("GOGC") == "" {
		const heapPerCoreBytes = 16 << 20
		room := uint64(min(cores, 16)) * heapPerCoreBytes
		p := pacer{roomBytes: room}
		if startsFull {
			p.liveBytes = room
		}
		p.adjust()
	}
}

// A pacer suits the garbage collector to the size of the drops. At Go's own pace,
// small ones start a collection every few milliseconds, which holds up all workers;
// and large ones, whose flat arrays cost little to collect, double the memory.
type pacer struct {
	// roomBytes is how far the heap may grow, however little is live.
	roomBytes uint64
	// liveBytes falls by a quarter at most, as little is live between two large drops.
	liveBytes uint64
}

// adjust sets the pace now, and again after each collection.
func (p pacer) adjust() {
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(heap)
	p.liveBytes = max(heap[0].Value.Uint64(), p.liveBytes-p.liveBytes/4, goFloorBytes)
	debug.SetGCPercent(p.percent(min(heap[0].Value.Uint64(), heap[1].Value.Uint64())))
	runtime.AddCleanup(new(*int), pacer.adjust, p)
}

// goFloorBytes is the least heap that Go paces for, which it scales by the percentage too.
const goFloorBytes = 4 << 20

// percent returns by how much the heap may grow before the next collection. That
// costs as much as there is to scan, which in a long sweep is most of the heap.
func (p pacer) percent(scanBytes uint64) int {
	const leastPercent, mostSlackBytes = 20, 32 << 20
	slackBytes := min(max(2*scanBytes, p.liveBytes*2/5), mostSlackBytes)
	growthBytes := max(p.roomBytes-min(p.liveBytes, p.roomBytes), slackBytes)
	return max(int(100*growthBytes/p.liveBytes), leastPercent)
}
