package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hetsim/hetsim/internal/testenv"
)

const ownClusterVariable = "HETSIM_TEST_CLUSTER"

// TestMain puts a real hetsim on the PATH of every test in this package.
func TestMain(m *testing.M) {
	// An empty config keeps Slurm's programs from any real cluster. A test's own
	// cluster sets another for the hetsim that it starts, which also comes here.
	if os.Getenv(ownClusterVariable) == "" {
		_ = os.Setenv("SLURM_CONF", os.DevNull) // The name is valid.
	}
	testscript.Main(m, map[string]func(){"hetsim": mainWithFaults})
}

// TestScripts runs the command lines in testdata/script. Beside testscript's
// own commands there are "status N PROGRAM ARGS…", which expects exit status N,
// and "shared", which sets $SHARED or skips. $ROOT is the checkout.
// Under -short a slow script ends at its "[short] stop", after its first commands.
func TestScripts(t *testing.T) {
	root := testenv.Root(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Values["test"] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": expectStatus,
			"shared": func(ts *testscript.TestScript, _ bool, _ []string) {
				ts.Setenv("SHARED", testenv.Shared(ts.Value("test").(testing.TB)))
			},
		},
	})
}

func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}
