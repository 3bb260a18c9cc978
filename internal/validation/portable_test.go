package validation

import (
	"os"
	"os/exec"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv"
)

// The kernels are chosen when a process starts, so the other path needs a second one.
func TestPortableKernelsPassToo(t *testing.T) {
	testenv.Slow(t, "repeats the others on the portable kernels")
	if os.Getenv("HETSIM_PORTABLE") != "" {
		t.Skip("this run has the portable kernels")
	}
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "HETSIM_PORTABLE=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
