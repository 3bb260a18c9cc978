package project

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"go/types"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/optimizer/interior"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
	"github.com/hetsim/hetsim/study"
)

// handles are made from data, or from a config or a folder, which is their saved form.
var handles = []string{
	"scenario.Generator", "channel.Model", "channel.Rates", "channel.Statistical", "channel.Survey", "radio.Deployment", "radio.State", "radio.Traffic", "radio.Delivery",
	"scenario.Spec", "scenario.Footprints", "channel.Terrain", "report.ComparisonFolder", "report.TuningFolder",
	"interior.Solver", "plan.Plan", "report.PlanFolder", "study.Study", "study.Results", "study.Summary",
}

// JSON skips unexported fields without a word, so a type with any must write itself.
func TestNoPublicTypeHidesFieldsFromJSON(t *testing.T) {
	for _, p := range allPackages(t) {
		if p.Name == "main" || strings.Contains(p.PkgPath, "/internal/") {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			object, isType := p.Types.Scope().Lookup(name).(*types.TypeName)
			if !isType || !object.Exported() || slices.Contains(handles, p.Name+"."+name) {
				continue
			}
			fields, isStruct := object.Type().Underlying().(*types.Struct)
			if !isStruct || !slices.ContainsFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return !f.Exported() }) {
				continue
			}
			methods := types.NewMethodSet(types.NewPointer(object.Type()))
			if methods.Lookup(nil, "MarshalJSON") == nil && methods.Lookup(nil, "MarshalText") == nil {
				t.Errorf("%s.%s would lose its unexported fields in JSON", p.Name, name)
			}
		}
	}
}

// A filler gives every field of a value a random content.
type filler struct {
	*random.Rand
	// infinite allows numbers that are not finite, and pointedZero a pointer to 0.
	infinite, pointedZero bool
}

func (f filler) number() float64 {
	if f.infinite && f.Intn(8) == 0 {
		return []float64{math.Inf(1), math.Inf(-1), math.NaN()}[f.Intn(3)]
	}
	return []float64{0, 1, f.NormFloat64(), math.Pow(10, 600*f.Float64()-300)}[f.Intn(4)]
}

func (f filler) fill(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[rat.Limit]():
		v.Set(reflect.ValueOf([]rat.Limit{{}, rat.AtMost(math.Inf(1)), rat.AtMost(f.number())}[f.Intn(3)]))
	case kind == reflect.Float32:
		v.SetFloat(f.NormFloat64())
	case v.CanFloat():
		v.SetFloat(f.number())
	case v.CanInt():
		v.SetInt(int64(f.Uint64()) >> f.Intn(64))
	case v.CanUint():
		v.SetUint(f.Uint64() >> f.Intn(64))
	case kind == reflect.Bool:
		v.SetBool(f.Intn(2) == 0)
	case kind == reflect.String:
		v.SetString([]string{"", "macro", "<\"é\"\n\x00>"}[f.Intn(3)])
	case kind == reflect.Pointer && f.Intn(3) > 0:
		to := reflect.New(v.Type().Elem())
		if f.fill(to.Elem()); f.pointedZero || !to.Elem().IsZero() {
			v.Set(to)
		}
	case kind == reflect.Map && f.Intn(3) > 0:
		v.Set(reflect.MakeMap(v.Type()))
		for range f.Intn(3) {
			key, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
			f.fill(key)
			f.fill(item)
			v.SetMapIndex(key, item)
		}
	case kind == reflect.Slice && f.Intn(4) > 0, kind == reflect.Array:
		if length := 1 + f.Intn(3); kind == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), length, length))
		}
		for i := range v.Len() {
			f.fill(v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			f.fill(v.Field(i))
		}
	}
}

func throughJSON(from, to any) error {
	text, err := json.Marshal(from)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, to)
}

func throughGob(from, to any) error {
	var wire bytes.Buffer
	if err := gob.NewEncoder(&wire).Encode(from); err != nil {
		return err
	}
	return gob.NewDecoder(&wire).Decode(to)
}

// alike is reflect.DeepEqual, or equal printing, for which NaN equals itself.
func alike(a, b any) bool {
	return reflect.DeepEqual(a, b) || fmt.Sprintf("%#v", a) == fmt.Sprintf("%#v", b)
}

func TestDataComesBackEqualOrIsRefused(t *testing.T) {
	for _, zero := range []any{
		scenario.Drop{}, radio.Loads{}, radio.Setting{},
		rat.Problem{}, rat.Limit{}, rat.Link{}, rat.Statistics{}, assign.Settings{}, assign.Result{},
		scenario.Disc{}, scenario.Rectangle{}, scenario.Hexagons{}, scenario.Wall{},
		channel.Antenna{}, channel.Link{}, channel.Parameters{}, channel.Radio{},
		model.Model{}, interior.Settings{}, interior.Result{}, optimizer.Result{},
		study.Estimate{}, study.Forecast{}, study.Row{}, study.Shard{},
	} {
		kind := reflect.TypeOf(zero)
		hasPointers := slices.ContainsFunc(reflect.VisibleFields(kind), func(f reflect.StructField) bool { return f.Type.Kind() == reflect.Pointer })
		for seed := range 100 {
			for name, through := range map[string]func(from, to any) error{"JSON": throughJSON, "gob": throughGob} {
				// Gob reads a pointer to 0 as nil, as docs/policies.md warns. Pointers print as addresses, so they get no NaN.
				f := filler{random.Stream(1, seed, "encoding"), seed%2 == 0 && !hasPointers, name == "JSON"}
				from, to := reflect.New(kind), reflect.New(kind)
				f.fill(from.Elem())
				err := through(from.Interface(), to.Interface())
				refused := err != nil && name == "JSON" && f.infinite && strings.Contains(err.Error(), "unsupported value")
				if !refused && (err != nil || !alike(from.Elem().Interface(), to.Elem().Interface())) {
					t.Fatalf("%v through %s, seed %d: %v\n%#v\n%#v", kind, name, seed, err, from.Elem(), to.Elem())
				}
			}
		}
	}
}
