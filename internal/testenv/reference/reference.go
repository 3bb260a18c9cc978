// Package reference reads published radio results, and simulates TR 38.901's calibration beside them.
package reference

import (
	"testing"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/testenv"
)

// A Row holds a scenario's name and some of its values.
type Row struct {
	Scenario string
	Values   []float64
}

// Rows returns some columns of a table in ../shared/radio.
func Rows(t testing.TB, file string, columns ...string) (rows []Row) {
	t.Helper()
	r, err := table.Open(testenv.Shared(t, "radio", file), table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	for r.Next() {
		row := Row{Scenario: r.Text(r.Find("scenario"))}
		for _, column := range columns {
			value, _, err := r.Number(r.Find(column))
			if err != nil {
				t.Fatal(err)
			}
			row.Values = append(row.Values, value)
		}
		rows = append(rows, row)
	}
	if err := r.Err(); err != nil || len(rows) == 0 {
		t.Fatalf("%s has %d rows: %v", file, len(rows), err)
	}
	return rows
}
