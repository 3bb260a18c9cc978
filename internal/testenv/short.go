package testenv

import "testing"

// Cases returns n, or a tenth of it under -short. Use it for a number of random
// cases, and for any count that a test expects in proportion to that.
func Cases(n int) int {
	if testing.Short() {
		return (n + 9) / 10
	}
	return n
}

// Slow skips a test under -short. The reason completes "this test …".
func Slow(t testing.TB, reason string) {
	t.Helper()
	if testing.Short() {
		t.Skipf("-short leaves this test out: it %s", reason)
	}
}
