package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/suggest"
)

// boundingMethods always prove a bound.
var boundingMethods = []string{"auto", "exact", "exhaustive"}

// listMethods joins the config's methods and the policies, and picks the baseline.
func (j *job) listMethods() error {
	names := slices.Clone(j.cfg.Methods)
	hasBound := slices.ContainsFunc(names, func(name string) bool { return slices.Contains(boundingMethods, name) })
	first, err := j.grid.Config(0)
	if err != nil {
		return err
	}
	if err := j.checkMetrics(first.Mobility, hasBound || len(j.Policies) > 0); err != nil {
		return err
	}
	// Over time, the bound comes with each step.
	if len(j.Policies) > 0 && !hasBound && first.Mobility == nil {
		j.Notice("auto joins the methods, to prove the bound that policies are scored against")
		names = slices.Insert(names, 0, "auto")
	}
	for _, name := range names {
		j.methods = append(j.methods, Policy{Name: name})
	}
	for _, policy := range j.Policies {
		if slices.Contains(names, policy.Name) || slices.Contains(assign.Methods(), policy.Name) {
			return fault.Inputf("there is a method named %q already: give the policy another name", policy.Name)
		}
		names, j.methods = append(names, policy.Name), append(j.methods, policy)
	}
	for _, method := range j.methods {
		j.outline.MethodIDs = append(j.outline.MethodIDs, newID(method.Name, method.Version))
	}
	j.outline.Manifest.Methods = names
	j.outline.Manifest.Baseline = cmp.Or(j.cfg.Baseline, usualBaseline(j.cfg.Methods))
	if err := checkAmong(j.outline.Manifest.Baseline, names); err != nil {
		return j.cfg.Errorf("baseline", "%v", err)
	}
	for _, name := range j.cfg.Figures.Methods {
		if err := checkAmong(name, names); err != nil {
			return j.cfg.Errorf("figures.methods", "%v", err)
		}
	}
	return nil
}

// checkMetrics refuses to wait for, or to draw, a column that no row will have.
func (j *job) checkMetrics(time *config.Mobility, provesBound bool) error {
	if asked := j.cfg.Precision; asked != nil {
		switch metric := Metric(asked.Metric); {
		case time == nil && metric.isOverTime():
			return j.cfg.Errorf("precision.metric", "only a study with a [mobility] table has %s", metric)
		case metric == ServedPowerMeanMbps && !j.mayBeAlphaFair():
			return j.cfg.Errorf("precision.metric", "only a study of the objective alpha has %s", metric)
		case time == nil && metric == Gap && !provesBound:
			return j.cfg.Errorf("precision.metric", "no method proves the bound that a gap needs: add auto to the methods")
		case time != nil && (metric == Gap || metric == Regret) && !time.Bound:
			return j.cfg.Errorf("precision.metric", "%s needs a bound: set mobility.bound = true", metric)
		case time != nil && metric == DelayS && time.FileMbit == 0:
			return j.cfg.Errorf("precision.metric", "only files have a delay: set mobility.file_mbit")
		}
	}
	for _, metric := range j.cfg.Figures.Metrics {
		if time == nil && Metric(metric).isOverTime() {
			return j.cfg.Errorf("figures.metrics", "only a study with a [mobility] table has %s", metric)
		}
		if Metric(metric) == ServedPowerMeanMbps && !j.mayBeAlphaFair() {
			return j.cfg.Errorf("figures.metrics", "only a study of the objective alpha has %s", metric)
		}
	}
	return nil
}

func (j *job) mayBeAlphaFair() bool {
	return j.cfg.Problem.Exponent() > 0 || slices.ContainsFunc(j.grid.Axes, func(a config.Axis) bool { return a.Key == "problem.alpha" })
}

// usualBaseline picks what devices do today, so that no gain is over a straw man.
func usualBaseline(methods []string) string {
	for _, name := range setup.UsualBaselines {
		if slices.Contains(methods, name) {
			return name
		}
	}
	return methods[len(methods)-1]
}

func checkAmong(name string, methods []string) error {
	if slices.Contains(methods, name) {
		return nil
	}
	return fmt.Errorf("the study has no method %q%s: it has %s", name, suggest.Hint(name, methods), strings.Join(methods, ", "))
}
