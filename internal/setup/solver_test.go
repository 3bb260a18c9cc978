package setup

import (
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
)

func TestCheckedRefusesBadMethodsWhereTheyStand(t *testing.T) {
	for list, want := range map[string]string{
		`["auto", "exakt"]`: `c.toml:2: methods: there is no method "exakt"`,
		`["auto", " AUTO"]`: `c.toml:2: methods: "auto" is listed twice`,
		`[]`:                `c.toml:2: methods: the list is empty: name at least one of auto, exact, alg1`,
	} {
		_, err := Checked(config.Parse("c.toml", "seed = 2\nmethods = "+list))
		if err == nil || !strings.HasPrefix(err.Error(), want) || fault.ExitStatus(err) != 2 {
			t.Errorf("methods = %s gives %v, want %s", list, err, want)
		}
	}
	if cfg, err := Checked(config.Load("", "methods=Max-Rate")); err != nil || cfg.Methods[0] != "max-rate" {
		t.Errorf("a method in capitals gives %v", err)
	}
}
