package validation

import (
	"testing"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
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
