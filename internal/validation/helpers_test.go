package validation

import (
	"testing"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func prepare(t *testing.T, text string, inputs setup.Inputs, keys ...string) *setup.Network {
	t.Helper()
	cfg, err := config.Parse("validation.toml", text, keys...)
	check(t, err)
	net, err := setup.PrepareWith(cfg, inputs)
	check(t, err)
	return net
}

func drop(t *testing.T, net *setup.Network, number int) *setup.Drop {
	t.Helper()
	d, err := net.Drop(t.Context(), number)
	check(t, err)
	return d
}

// shipped returns the first drop of a built-in config.
func shipped(t *testing.T, name string, keys ...string) *setup.Drop {
	t.Helper()
	cfg, err := config.Load(name, keys...)
	check(t, err)
	net, err := setup.Prepare(cfg)
	check(t, err)
	return drop(t, net, 0)
}

type referenceRow struct {
	scenario string
	values   []float64
}

// referenceRows returns some columns of a table of reference values.
func referenceRows(t *testing.T, file string, columns ...string) (rows []referenceRow) {
	t.Helper()
	r, err := table.Open(testenv.Shared(t, "radio", file), table.Options{})
	check(t, err)
	defer r.Close()
	for r.Next() {
		row := referenceRow{scenario: r.Text(r.Find("scenario"))}
		for _, column := range columns {
			value, _, err := r.Number(r.Find(column))
			check(t, err)
			row.values = append(row.values, value)
		}
		rows = append(rows, row)
	}
	if check(t, r.Err()); len(rows) == 0 {
		t.Fatal(file, " has no rows")
	}
	return rows
}
