package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
)

func render(t *testing.T, f Figure, format Format) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := f.Write(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// texts parses an SVG, and returns what its text elements say.
func texts(t *testing.T, svg []byte) []string {
	t.Helper()
	var document struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(svg, &document); err != nil {
		t.Fatal(err)
	}
	return document.Texts
}

func awkwardValues(stream *random.Rand) []float64 {
	pool := []float64{0, 1, 1 + 1e-15, 3, 7, -2, 5e-324, 1e-300, 1e-7, 1e18, math.MaxFloat64, -math.MaxFloat64, math.NaN(), math.Inf(1)}
	values := make([]float64, stream.Intn(4))
	for i := range values {
		values[i] = pool[stream.Intn(len(pool))]
	}
	return values
}

func TestEveryAxisHasALabelledTick(t *testing.T) {
	stream := random.Stream(1, 0, "axes")
	for range 5000 {
		values := awkwardValues(stream)
		axis := Axis{Log: stream.Intn(2) == 0, Whole: stream.Intn(2) == 0}
		s := newScale(axis, slices.Clone(values), padding*float64(stream.Intn(2)))
		if !slices.ContainsFunc(s.ticks(stream.Intn(12)), func(mark tick) bool { return mark.text != "" }) {
			t.Fatalf("%+v over %v has no labelled tick", axis, values)
		}
	}
}

func TestAwkwardDataIsDrawn(t *testing.T) {
	testenv.Slow(t, "draws many figures in every format")
	stream := random.Stream(1, 0, "figures")
	next := func() []float64 { return awkwardValues(stream) }
	for i := range 300 {
		panel := Panel{X: Axis{Log: i%2 == 0}, Y: Axis{Log: i%3 == 0, Min: 0, Max: float64(i % 2)}, EqualScale: i%7 == 0}
		panel.Series = []Series{{Label: "a", X: next(), Y: next(), Low: next(), High: next(), Shape: Shape(i % 3), Style: Nth(i)}}
		for _, at := range next() {
			panel.Rules = append(panel.Rules, Rule{At: at, Vertical: i%2 == 0})
		}
		if i%5 == 0 {
			panel.Heat = &Heat{Values: [][]float64{next(), next()}, Annotate: true}
		}
		f := Figure{Panels: slices.Repeat([]Panel{panel}, 1+i%4/3*(1+i%3)), Main: i%8 < 4, DPI: 20}
		if svg := render(t, f, SVG); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Fatalf("%+v gives a number that is not finite", panel)
		}
		render(t, f, PNG)
	}
}

func TestTicks(t *testing.T) {
	for _, test := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{-0.2, 0.3}, "−0.2 −0.1 0 0.1 0.2 0.3"},
		{Axis{Percent: true}, []float64{0, 0.22}, "0% 5% 10% 15% 20%"},
		{Axis{Ticks: []float64{20, 5, 15}}, []float64{5, 20}, "5 15 20"},
		{Axis{Ticks: []float64{0, 1, 2, 3, 4, 10}}, []float64{0, 10}, "0 2 4 6 8 10"},
		{Axis{Whole: true}, []float64{1, 3}, "1 2 3"},
		{Axis{Log: true}, []float64{1e-6, 1e-3}, "10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³"},
		{Axis{Log: true}, []float64{0, 1, 1000}, "0 1 10 100 1000"},
		{Axis{Log: true}, []float64{2, 7}, "2 3 4 5 6 7"},
		{Axis{Log: true}, []float64{-2, 3}, "−2 −1 0 1 2 3"},
	} {
		var got []string
		for _, mark := range newScale(test.axis, slices.Clone(test.values), 0).ticks(5) {
			if mark.text != "" {
				got = append(got, mark.text)
			}
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("%+v over %v: got %v, want %s", test.axis, test.values, got, test.want)
		}
	}
}

func TestCDF(t *testing.T) {
	got := CDF("", []float64{3, math.NaN(), 1, 2, 2}, Style{})
	if !slices.Equal(got.X, []float64{1, 1, 2, 2, 3}) || !slices.Equal(got.Y, []float64{0, 0.25, 0.5, 0.75, 1}) {
		t.Errorf("got %v, %v", got.X, got.Y)
	}
}

func TestUsersTextIsKeptOrSpeltOut(t *testing.T) {
	f := Figure{Title: "λ₀ = 10⁻⁶, ∇f ∈ D", Panels: []Panel{{Series: []Series{{Label: "</text><b>&"}, {Label: "東京"}, {Label: "שלום"}, {Label: "a\x00"}}}}}
	got := texts(t, render(t, f, SVG))
	for _, want := range []string{f.Title, "</text><b>&", "東京", "שלום", "a[U+0000]"} {
		if !slices.Contains(got, want) {
			t.Errorf("the SVG lacks %q: %q", want, got)
		}
	}
	if got, want := f.Undrawable(), []string{"東京", "שלום", "a\x00"}; !slices.Equal(got, want) {
		t.Errorf("undrawable: got %q, want %q", got, want)
	}
	if !bytes.Equal(render(t, Figure{Title: "東", DPI: 50}, PNG), render(t, Figure{Title: "[U+6771]", DPI: 50}, PNG)) {
		t.Error("a missing glyph is not drawn as its code")
	}
}

func TestBytesRepeatAndSizeIsKept(t *testing.T) {
	f := Figure{WidthIn: 4, HeightIn: 3, DPI: 50, Panels: []Panel{{Series: []Series{
		{Label: "λ", X: []float64{1, 2}, Y: []float64{1, 2}, Low: []float64{0, 1}, High: []float64{2, 3}},
	}}}}
	for _, format := range []Format{PNG, SVG, PDF} {
		if !bytes.Equal(render(t, f, format), render(t, f, format)) {
			t.Errorf("two %s files differ", format)
		}
	}
	if !bytes.Contains(render(t, f, PDF), []byte("D:19700101")) {
		t.Error("the PDF carries the time of writing")
	}
	size, err := png.DecodeConfig(bytes.NewReader(render(t, f, PNG)))
	if err != nil || size.Width != 200 || size.Height != 150 {
		t.Errorf("got %d × %d pixels, %v", size.Width, size.Height, err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestRefusals(t *testing.T) {
	for _, f := range []Figure{{WidthIn: -1}, {HeightIn: math.NaN()}, {WidthIn: 1e6}, {DPI: 1e5}, {DPI: -1}} {
		if f.Write(io.Discard, PNG) == nil {
			t.Errorf("%+v was drawn", f)
		}
	}
	if (Figure{}).Write(io.Discard, "gif") == nil {
		t.Error("an unknown format was drawn")
	}
	for _, format := range []Format{PNG, SVG, PDF} {
		if err := (Figure{DPI: 20}).Write(fullDisk{}, format); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s on a full disk: %v", format, err)
		}
	}
}
