// Package mip reads a linear, quadratic or mixed-integer model, picks the solver
// that suits it, and checks the answer against the model as it was read.
package mip

import (
	"os"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/optimizer/mps"
)

// The statuses of an answer. Programs read these names.
const (
	Optimal    = "optimal"
	Feasible   = "feasible"
	Infeasible = "infeasible"
	Unbounded  = "unbounded"
	NotFound   = "not-found"
)

// The methods. Programs read these names too.
const (
	InteriorPoint = "interior-point"
	Penalty       = "penalty"
)

// An Answer has the fields of report.ModelSolution, which explains them.
type Answer struct {
	Model                    *model.Model
	X                        []float64
	Status                   string
	Objective, Bound, Gap    float64
	Iterations               int
	Seconds                  float64
	Method, FoundBy, Stopped string
	Explanation              string
	Interrupted              bool
}

// Read reads an MPS or QPS file, or standard input for -.
func Read(path string) (*model.Model, error) {
	file, name, err := table.OpenFile(path, &table.Options{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // Nothing was written to it.
	if info, err := os.Stat(name); err == nil && path != "-" && info.Size() > limits.UnpackedBytes {
		return nil, fault.Inputf("%s: it is larger than the limit of %d MiB", name, limits.UnpackedBytes>>20)
	}
	m, err := mps.Read(file)
	if err != nil {
		return nil, fault.Inputf("%s: %w", name, err)
	}
	return m, nil
}
