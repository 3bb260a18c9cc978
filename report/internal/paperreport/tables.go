package paperreport

import (
	"bufio"
	"io"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/table"
)

// A paperColumn is one column of a table whose rows are Ts. Its field is a
// *string, an *int or a *float64; a derived column has a function instead.
type paperColumn[T any] struct {
	name    string
	text    func(*T) *string
	whole   func(*T) *int
	number  func(*T) *float64
	derived func(T) float64
}

// A paperTable is the CSV file behind one of the paper's figures.
type paperTable[T any] struct {
	name    string
	columns []paperColumn[T]
}

var lossTable = paperTable[paper.Loss]{"cdf", []paperColumn[paper.Loss]{
	{name: "users", whole: func(r *paper.Loss) *int { return &r.Users }},
	{name: "drop", whole: func(r *paper.Loss) *int { return &r.Drop }},
	{name: "method", text: func(r *paper.Loss) *string { return &r.Method }},
	{name: "objective", number: func(r *paper.Loss) *float64 { return &r.Objective }},
	{name: "optimum", number: func(r *paper.Loss) *float64 { return &r.Optimum }},
	{name: "loss", derived: paper.Loss.Loss},
	{name: "chi", derived: paper.Loss.Chi},
}}

var lambdaTable = paperTable[paper.LambdaPoint]{"lambda", []paperColumn[paper.LambdaPoint]{
	{name: "method", text: func(r *paper.LambdaPoint) *string { return &r.Method }},
	{name: "users", whole: func(r *paper.LambdaPoint) *int { return &r.Users }},
	{name: "lambda", number: func(r *paper.LambdaPoint) *float64 { return &r.Lambda }},
	{name: "objective", number: func(r *paper.LambdaPoint) *float64 { return &r.Objective }},
	{name: "distance", number: func(r *paper.LambdaPoint) *float64 { return &r.Distance }},
	{name: "lipschitz", number: func(r *paper.LambdaPoint) *float64 { return &r.Lipschitz }},
	{name: "valid_lipschitz", number: func(r *paper.LambdaPoint) *float64 { return &r.ValidLipschitz }},
	{name: "peak_distance", number: func(r *paper.LambdaPoint) *float64 { return &r.PeakDistance }},
	{name: "iterations", whole: func(r *paper.LambdaPoint) *int { return &r.Iterations }},
}}

var convergenceTable = paperTable[paper.ConvergenceStep]{"convergence", []paperColumn[paper.ConvergenceStep]{
	{name: "method", text: func(r *paper.ConvergenceStep) *string { return &r.Method }},
	{name: "rho", number: func(r *paper.ConvergenceStep) *float64 { return &r.Rho }},
	{name: "epsilon", number: func(r *paper.ConvergenceStep) *float64 { return &r.Epsilon }},
	{name: "iteration", whole: func(r *paper.ConvergenceStep) *int { return &r.Iteration }},
	{name: "lambda", number: func(r *paper.ConvergenceStep) *float64 { return &r.Lambda }},
	{name: "objective", number: func(r *paper.ConvergenceStep) *float64 { return &r.Objective }},
	{name: "distance", number: func(r *paper.ConvergenceStep) *float64 { return &r.Distance }},
	{name: "iteration_bound", number: func(r *paper.ConvergenceStep) *float64 { return &r.IterationBound }},
	{name: "valid_iteration_bound", number: func(r *paper.ConvergenceStep) *float64 { return &r.ValidBound }},
}}

var smallStartTable = paperTable[paper.ConvergenceStep]{"convergence-small-lambda0", convergenceTable.columns}

// These have the same columns for each drop of the figures.
var (
	lambdaDropsTable = paperTable[paper.LambdaPoint]{"lambda-drops", slices.Concat([]paperColumn[paper.LambdaPoint]{
		{name: "drop", whole: func(r *paper.LambdaPoint) *int { return &r.Drop }},
	}, lambdaTable.columns)}
	convergenceDropsTable = paperTable[paper.ConvergenceStep]{"convergence-drops", slices.Concat([]paperColumn[paper.ConvergenceStep]{
		{name: "drop", whole: func(r *paper.ConvergenceStep) *int { return &r.Drop }},
		{name: "lambda0", number: func(r *paper.ConvergenceStep) *float64 { return &r.Lambda0 }},
	}, convergenceTable.columns)}
)

func (t paperTable[T]) file() string { return t.name + ".csv" }

func (t paperTable[T]) stage(change *folder.Change, rows []T) error {
	return change.Write(t.file(), func(w *bufio.Writer) error { return t.write(w, rows) })
}

func (t paperTable[T]) write(out io.Writer, rows []T) error {
	w := table.NewWriter(out)
	for _, column := range t.columns {
		w.Text(column.name)
	}
	w.EndRow()
	for i := range rows {
		for _, column := range t.columns {
			switch row := &rows[i]; {
			case column.text != nil:
				w.Text(*column.text(row))
			case column.whole != nil:
				w.Int(*column.whole(row))
			case column.number != nil:
				w.Float(*column.number(row))
			default:
				w.Float(column.derived(*row))
			}
		}
		w.EndRow()
	}
	return w.Flush()
}

func (t paperTable[T]) read(change *folder.Change, rows *[]T) error {
	r, err := table.Open(change.Path(t.file()), table.Options{Known: []string{"method", "objective"}})
	if err != nil {
		return err
	}
	defer r.Close()
	places := make([]int, len(t.columns))
	for i, column := range t.columns {
		if places[i], err = r.Require(column.name); err != nil {
			return err
		}
	}
	for r.Next() {
		var row T
		for i, column := range t.columns {
			if err := column.read(r, places[i], &row); err != nil {
				return err
			}
		}
		*rows = append(*rows, row)
	}
	return r.Err()
}

func (c paperColumn[T]) read(r *table.Reader, place int, row *T) error {
	if c.text != nil {
		*c.text(row) = r.Text(place)
		return nil
	}
	value, present, err := r.Number(place)
	switch {
	case err != nil:
		return err
	case c.whole != nil && (!present || value != float64(int32(value))):
		return r.Errorf(place, "%s must be a whole number", table.Quote(r.Text(place)))
	case c.whole != nil:
		*c.whole(row) = int(value)
	case c.number != nil && present:
		*c.number(row) = value
	case c.number != nil:
		*c.number(row) = math.NaN()
	}
	return nil
}
