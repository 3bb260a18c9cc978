package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// releaseCommit is the release beside which the suites links and state measure.
const releaseCommit = "71c5d26"

// A build is hetsim, and the program that times its drops, from one version of the source.
type build struct{ hetsim, drop string }

// builds returns those of the checkout and of the release. A quick run, which may
// lack the history, sets the checkout beside itself.
func (b *bench) builds() (now, release build, err error) {
	const dropSource = "./tools/bench/testdata/drop"
	run := func(dir string, command ...string) {
		if err != nil {
			return
		}
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir = dir
		if out, failure := cmd.CombinedOutput(); failure != nil {
			err = fmt.Errorf("%v: %w\n%s", command, failure, out)
		}
	}
	now = build{b.hetsim, filepath.Join(b.dir, "drop")}
	if run(".", "go", "build", "-o", now.drop, dropSource); err != nil || b.quick {
		return now, now, err
	}
	source, err := os.ReadFile(filepath.Join(dropSource, "main.go"))
	if err != nil {
		return now, release, err
	}
	tree, archive := filepath.Join(b.dir, "release"), filepath.Join(b.dir, "release.tar")
	release = build{filepath.Join(b.dir, "release-hetsim"), filepath.Join(b.dir, "release-drop")}
	if err = os.MkdirAll(filepath.Join(tree, "drop"), 0o777); err == nil {
		err = os.WriteFile(filepath.Join(tree, "drop", "main.go"), bytes.Replace(source, []byte("internal/setup"), []byte("internal/network"), 1), 0o666)
	}
	run(".", "git", "archive", "-o", archive, releaseCommit)
	run(tree, "tar", "-xf", archive)
	run(tree, "go", "build", "-o", release.hetsim, "./cmd/hetsim")
	run(tree, "go", "build", "-o", release.drop, "./drop")
	return now, release, err
}
