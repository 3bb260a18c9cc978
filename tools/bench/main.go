// Command bench measures every figure in docs/performance.md, each beside its
// peer or baseline. Run it from the checkout: go run ./tools/bench [SUITE...].
package main

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
)

// suites holds the benchmarks by name; each suite's file adds its own.
var suites = map[string]suite{}

type suite struct {
	// method says what is measured and how.
	method string
	run    func(*bench) error
}

// The order of docs/performance.md. The other suites judge the optimizer's
// answers for docs/optimizer.md, which takes 25 minutes, or ours in ns-3. They run only when named.
var speedSuites = []string{"paper", "exhaustive", "solve", "gaps", "links", "city", "state", "delivered", "study", "mobility", "env", "plan", "tune", "calibrate", "terrain", "indoors", "people", "page", "interior"}

func main() {
	quick := flag.Bool("quick", false, "small inputs, to check that every suite runs")
	flag.Parse()
	if err := runSuites(flag.Args(), *quick); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func runSuites(names []string, quick bool) (err error) {
	all := slices.Sorted(maps.Keys(suites))
	switch {
	case len(names) > 0:
	case quick:
		names = all
	default:
		names = speedSuites
	}
	for _, name := range names {
		if _, ok := suites[name]; !ok {
			return fmt.Errorf("there is no suite %q: use %s", name, strings.Join(all, ", "))
		}
	}
	b, err := newBench(quick)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	fmt.Println(hardware())
	for _, name := range names {
		fmt.Printf("\n## %s\n\n%s\n\n| figure | measured | beside |\n|---|---|---|\n", name, suites[name].method)
		if failure := suites[name].run(b); failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", name, failure))
		}
	}
	return err
}
