// Package testenv finds the outside data and programs that tests need. Where
// one is absent the test skips, except in CI, where it fails. It also shortens
// slow tests under -short.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above %s", startDir)
	return ""
}

// startDir is taken before any test changes the working directory.
var startDir, _ = os.Getwd()

// Shared returns the path of a file or folder in ../shared.
func Shared(t testing.TB, parts ...string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", filepath.Join(parts...))
	if _, err := os.Stat(path); err != nil {
		Missing(t, "the data in ../shared/"+filepath.Join(parts...))
	}
	return path
}

// Program returns the path of a program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name+" on PATH")
	}
	return path
}

// Missing ends a test that lacks something from outside.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("this test needs %s, which CI must provide", what)
	}
	t.Skipf("this test needs %s", what)
}
