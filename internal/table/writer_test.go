package table_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/testenv/property"
)

func TestWriter(t *testing.T) {
	var text strings.Builder
	w := table.NewWriter(&text, "a", "b")
	w.Text("=1+1", "@x", "+1", "-5", "-x", " =x", `5" disc, old`, "東京").EndRow()
	w.Float(0.1, 1e-7, 1e6, math.Copysign(0, -1), math.NaN(), math.Inf(1)).Int(-3).Empty().EndRow()
	const want = "a,b\n'=1+1,'@x,'+1,-5,'-x,' =x,\"5\"\" disc, old\",東京\n0.1,1e-07,1000000,0,,,-3,\n"
	if err := w.Flush(); err != nil || text.String() != want {
		t.Errorf("got %q, %v; want %q", text.String(), err, want)
	}
}

func TestNumbersReadAsStrconvReadsThem(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		texts := rapid.SliceOfN(rapid.OneOf(
			rapid.StringMatching(`-?[0-9]{1,12}(\.[0-9]{0,12})?([eE]-?[0-9]{1,2})?`),
			rapid.Map(rapid.Float64(), func(x float64) string { return string(table.AppendFloat(nil, x)) }),
			rapid.Map(rapid.Float64Range(1e-3, 1e4), func(x float64) string { return string(table.AppendFloat(nil, x)) }),
			rapid.StringMatching(`[0-9]{0,3}\.[0-9]{15,19}`),
			// Halfway between two float64s, and just beside that.
			rapid.StringMatching(`900719925474[1-9][0-9]{2}[13579](\.00[01])?|450359962738[0-9]{4}\.(5|499|501)`),
		), 50, 50).Draw(t, "numbers")
		r, err := table.NewReader("t.csv", strings.NewReader(fmt.Sprintf("x,y\n%s,\n", strings.Join(texts, ",\n"))), table.Options{Known: []string{"x"}})
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range texts {
			want, _ := strconv.ParseFloat(text, 64)
			r.Next()
			if got, ok, err := r.Number(0); got != want || !ok {
				t.Fatalf("%s read as %v, %v", text, got, err)
			}
		}
	})
}
