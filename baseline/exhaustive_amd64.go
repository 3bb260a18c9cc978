package baseline

import (
	"math"

	"golang.org/x/sys/cpu"
)

func fastestKernels() *kernels {
	if cpu.X86.HasAVX2 {
		return &avx2Kernels
	}
	return &portableKernels
}

var avx2Kernels = kernels{
	addThroughputsAVX2, lowerToLeastAVX2,
	func(values []float64, head *pack, rows []pack) { addFairBoundsAVX2(values, head, rows, &logConstants) },
	func(values []float64, head *pack, rows []pack, p *power) {
		addPowerBoundsAVX2(values, head, rows, &logConstants, p)
	},
	skipUpToAVX2,
}

var logConstants = [...]float64{1, 1 << 52, math.Ln2, logOffset, logSquare, logCube}

//go:noescape
func addThroughputsAVX2(values []float64, head *pack, rows []pack)

//go:noescape
func lowerToLeastAVX2(values []float64, head *pack, rows []pack)

//go:noescape
func addFairBoundsAVX2(values []float64, head *pack, rows []pack, constants *[6]float64)

//go:noescape
func addPowerBoundsAVX2(values []float64, head *pack, rows []pack, constants *[6]float64, p *power)

//go:noescape
func skipUpToAVX2(values []float64, limit float64) int
