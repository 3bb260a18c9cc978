package table_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/property"
)

var userRate = table.Options{Known: []string{"user", "rate"}}

// readRates returns a table's users and their rates in Mbit/s, as one text.
func readRates(in io.Reader, options table.Options) (string, error) {
	r, err := table.NewReader("t.csv", in, options)
	if err != nil {
		return "", err
	}
	user := r.Find("user")
	rate, err := r.Require("rate")
	if err == nil {
		err = r.SetUnit(rate, table.Mbps)
	}
	var text strings.Builder
	for err == nil && r.Next() {
		var value float64
		value, _, err = r.Number(rate)
		fmt.Fprintf(&text, "%s=%g ", r.Text(user), value)
	}
	if err == nil {
		err = r.Err()
	}
	return text.String(), err
}

const (
	clean     = "user,rate\nZoë,1.5\nu2,56.883\n"
	cleanRead = "Zoë=1.5 u2=56.883 "
)

func encode(e encoding.Encoding, text string) string {
	encoded, _ := e.NewEncoder().String(text)
	return encoded
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return packed.String()
}

func workbook(t testing.TB, sheets map[string][][]any) string {
	t.Helper()
	book := excelize.NewFile()
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
	for name, rows := range sheets {
		_, _ = book.NewSheet(name)
		_ = book.SetColStyle(name, "C", rounded)
		for i, row := range rows {
			_ = book.SetSheetRow(name, fmt.Sprint("B", i+2), &row)
		}
	}
	packed, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, text := range map[string]string{
		"clean":           clean,
		"CRLF, no end":    "user,rate\r\nZoë,1.5\r\nu2,56.883",
		"old Mac":         strings.ReplaceAll(clean, "\n", "\r"),
		"BOM":             "\ufeff" + clean,
		"UTF-16 LE":       encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(clean, ",", "\t")),
		"UTF-16 BE":       encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16, no BOM":  encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"UTF-32":          encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":    encode(charmap.Windows1252, clean),
		"gzip":            gzipped(clean),
		"semicolons":      "user;rate\nZoë;1,5\nu2;56,883\n",
		"; with points":   "user;rate\nZoë;1.5\nu2;56.883\n",
		"tabs and commas": "user\trate\nZoë\t1,5\nu2\t56,883\n",
		"quoted commas":   "user,rate\nZoë,\"1,5\"\nu2,\"56,883\"\n",
		"aligned blanks":  "user   rate\nZoë     1.5  \n u2   56.883\n",
		"bars":            "user|rate\nZoë|1.5\nu2|56.883\n",
		"sep line":        "sep=;\r\nuser;rate\nZoë;1,5\nu2;56,883\n",
		"title":           "Rates, as measured; May\n\nExported:,today\nuser,rate\nZoë,1.5\nu2,56.883\n",
		"padded title":    "User;\n;\nuser;rate\nZoë;1,5\nu2;56,883\n",
		"case and blanks": " USER , \"Rate\" \n\u00a0Zoë\x00 ,  1.5\n \"u2\" ,56.883\t\n",
		"empty rows":      "\nuser,rate,\n,,\nZoë,1.5,\n  \nu2,56.883,\n,,\n\n",
		"comments":        "# made by hand, in May\nuser,rate\nZoë,1.5\n# later, more\nu2,56.883\n",
		"numpy":           "# user,rate\nZoë,1.5e+00\nu2,5.6883e+01\n",
		"Markdown fence":  "```csv\n" + clean + "```\n",
		"totals":          clean + "Total,58.383\n\n",
		"pandas":          "Unnamed: 0,user,rate\n0,Zoë,1.5\n1,u2,56.883\n",
		"R":               "\"user\",\"rate\"\n\"1\",\"Zoë\",1.5\n\"2\",\"u2\",56.883\n",
		"unit in title":   "user,Rate (kbit/s)\nZoë,1500\nu2,56883\n",
		"wide brackets":   "user,Rate（ｋｂｐｓ）\nZoë,1500\nu2,56883\n",
		"unit as suffix":  "user,RATE_KBPS\nZoë,1500\nu2,56883\n",
		"bytes":           "user,rate [MB/s]\nZoë,0.1875\nu2,7.110375\n",
		"units row":       "user,rate\n-,kbit/s\nZoë,1500\nu2,56883\n",
		"unit on values":  "user,rate\nZoë,1500 kbps\nu2,56.883Mbit/s\n",
		"thousands":       "user;rate_bps\nZoë;1.500.000\nu2;56\u00a0883\u00a0000,0\n",
		"full width":      "user,rate\nZoë,１.５\nu2,+56.883\n",
		"workbook":        workbook(t, map[string][][]any{"notes": {{"read me", "first"}}, "data": {{"Rates"}, {}, {"user", "rate"}, {"Zoë", "1,5"}, {"u2", 56.883, "a remark"}}}),
	} {
		got, err := readRates(iotest.OneByteReader(strings.NewReader(text)), userRate)
		if got != cleanRead || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestRowsThatOnlyLookSpecialAreData(t *testing.T) {
	got, err := readRates(strings.NewReader("user,rate\nm,-\nTotal,1\n#2,2\n5\" disc,3\n\"Sum\",4\n"), userRate)
	if want := `m=0 Total=1 #2=2 5" disc=3 Sum=4 `; got != want || err != nil {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestARowIsOneOfUnitsOnlyAboveNumbers(t *testing.T) {
	for text, want := range map[string]struct{ rows, notes int }{
		"user,cell\nm,w\n":                       {rows: 1},
		"user,cell\nm,W\nn,E\n":                  {rows: 2},
		"user,cell\nunit7,KM\nunit8,c1\n":        {rows: 2},
		"user,cell\nm,W\nn,2\n":                  {rows: 2},
		"user,cell,rate\nunit1,M,\nunit2,N,3\n":  {rows: 2},
		"x,y\nkm,km\n-1.5,.2\n":                  {rows: 1, notes: 1},
		"user,rate,limit\nUnits,kbps,Mbps\na,1,": {rows: 1, notes: 1},
		"x,y\n(km),(km)\n1,2\n":                  {rows: 1, notes: 1},
		"user,rate\n-,kbps\na,fast\n":            {rows: 1, notes: 1},
	} {
		r, err := table.NewReader("t.csv", strings.NewReader(text), userRate)
		if err != nil {
			t.Fatal(err)
		}
		rows := 0
		for r.Next() {
			rows++
		}
		if rows != want.rows || len(r.Notes()) != want.notes || r.Err() != nil {
			t.Errorf("%q: got %d rows, %q, %v; want %+v", text, rows, r.Notes(), r.Err(), want)
		}
	}
}

func TestValuesThatCouldBeReadTwoWays(t *testing.T) {
	for _, c := range []struct {
		text    string
		decimal byte
		want    string
	}{
		{"user;rate\na;56,883\n", 0, "a=56.883 "},
		{"user;rate\na;56.883\nb;1.234\n", 0, "a=56.883 b=1.234 "},
		{"user,rate\na,1.000\nb,20\n", 0, "a=1 b=20 "},
		{"user,rate\na,\"1,234.5\"\nb,\"1,234\"\n", 0, "a=1234.5 b=1234 "},
		{"user,rate\na,\"0,123\"\n", 0, "a=0.123 "},
		{"user,rate\na,\"1,234\"\n", '.', "a=1234 "},
		{"user,rate\na,\"1,234\"\n", ',', "a=1.234 "},
		{"user;rate\na;1.234\nb;2,5\n", ',', "a=1234 b=2.5 "},
		{"user,rate\na,7\nb,\"1,234\"\n", 0, `t.csv:3: column "rate": "1,234" could be read two ways`},
		{"user\trate\na\t1,234\nb\t2.5\n", 0, `t.csv:2: column "rate": "1,234" could be read two ways`},
		{"user;rate\na;1.234\nb;2,5\n", 0, `t.csv:2: column "rate": "1.234" could be read two ways`},
		{"user;rate\na;500\nb;1.250\n", 0, `t.csv:3: column "rate": "1.250" could be read two ways`},
		{"user;rate\na;1.000\n", 0, "could be read two ways"},
	} {
		got, err := readRates(strings.NewReader(c.text), table.Options{Decimal: c.decimal})
		if err != nil {
			got = err.Error()
		}
		if got != c.want && (err == nil || !strings.Contains(got, c.want)) {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func zipped(header zip.FileHeader) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	_, _ = w.CreateRaw(&header)
	_ = w.Close()
	return packed.String()
}

func TestBadFilesNameThePlaceAndTheCause(t *testing.T) {
	book := workbook(t, map[string][][]any{"data": {{"user", "rate"}, {"a", "fast"}}})
	for _, c := range [][2]string{
		{"", "t.csv: the file is empty"},
		{"user,rte\na,1\n", `t.csv:1: there is no column "rate" (did you mean "rte"?)`},
		{"user,rate,Rate\na,1,2\n", "t.csv:1: columns 2 and 3 are both"},
		{"user,rate\n\"two\nlines\",1\nb,#DIV/0!\n", `t.csv:4: column "rate": "#DIV/0!" is not a number`},
		{"user,rate\na,1.2.3\n", "is not a number"},
		{"user,rate\na,5 dBm\n", "is not a number"},
		{"user,rate\na,0x10\n", "is not a number"},
		{"user,rate\na,1e999\n", "is out of range"},
		{"user,rate\na,1,5\n", "t.csv:2: the row has 3 fields but the header has 2"},
		{"user,rate\na,1\n\"b,2\nc,3\n", "t.csv:3: a quote opens here and is never closed"},
		{"user,rate\n\"a,1\n\"b,2\n", "t.csv:2: a quote opens here and is not closed"},
		{clean + strings.Repeat("x", limits.LineBytes+10), "t.csv:4: the line is longer than the limit"},
		{clean + strings.Repeat(",", limits.Columns), "t.csv:4: the row has more than the limit"},
		{gzipped(strings.Repeat(clean, 100))[:50], "the gzip file is damaged"},
		{book, `t.csv#data, row 3: column "rate": "fast" is not a number`},
		{book[:len(book)/2], "the workbook is damaged"},
		{zipped(zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: limits.UnpackedBytes + 1}), "unpacks to more than the limit"},
		{zipped(zip.FileHeader{Name: "content.xml"}), "a zip archive or a spreadsheet of another kind"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an old .xls workbook"},
		{"<!DOCTYPE html><title>404</title>", "a web page"},
		{"\x7fELF\x02\x01\x01", "binary data"},
	} {
		_, err := readRates(strings.NewReader(c[0]), userRate)
		if err == nil || !strings.Contains(err.Error(), c[1]) || fault.ExitStatus(err) != fault.ExitBadInput {
			t.Errorf("%.40q: got %v, want an input error with %s", c[0], err, c[1])
		}
	}
}

func TestAGzipFilePastTheLimitIsRefusedBeforeItsFirstRow(t *testing.T) {
	testenv.Slow(t, "unpacks a file up to the size limit")
	const memberMiB = 16
	members := gzipped(clean) + strings.Repeat(gzipped(strings.Repeat("\n", memberMiB<<20)), limits.UnpackedBytes/(memberMiB<<20))
	// The last member is empty, so the trailer understates the size.
	path := filepath.Join(t.TempDir(), "t.csv.gz")
	if err := os.WriteFile(path, []byte(members+gzipped("")), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := table.Open(path, userRate); err == nil || !strings.Contains(err.Error(), "unpacks to more than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestNamedSheet(t *testing.T) {
	book := workbook(t, map[string][][]any{"May": {{"user", "rate"}, {"a", 1}}, "June": {{"user", "rate"}, {"a", 2}}})
	if got, err := readRates(strings.NewReader(book), table.Options{Sheet: "june"}); got != "a=2 " {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := readRates(strings.NewReader(book), table.Options{Sheet: "Juni"}); err == nil || !strings.Contains(err.Error(), `did you mean "June"`) {
		t.Errorf("got %v", err)
	}
}

// The standard library's writer is the independent source of valid CSV. The rows are
// repeated until they cross the reader's buffer at every kind of place.
func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	field := rapid.StringMatching(`[a-zé]([a-z,;" \n]{0,6}[a-z"])?`)
	property.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(field, 2, 2), 1, 5).Draw(t, "rows")
		want := [][]string{{"user", "rate"}}
		for range rapid.SampledFrom([]int{1, 1, 1, 1, 1, 1, 1, 1, 1, 15_000}).Draw(t, "repeats") {
			want = append(want, rows...)
		}
		var text bytes.Buffer
		w := csv.NewWriter(&text)
		w.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator")
		if err := w.WriteAll(want); err != nil {
			t.Fatal(err)
		}
		r, err := table.NewReader("t.csv", &text, userRate)
		if err != nil {
			t.Fatal(err)
		}
		got := [][]string{r.Header()}
		for r.Next() {
			got = append(got, []string{r.Text(0), r.Text(1)})
		}
		if r.Err() != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("read %d of %d rows: %v", len(got), len(want), r.Err())
		}
	})
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{clean, "sep=;\na;b\n1,5;\"x\"\"\"\r", "\xff\xfea\x00\t\x00", "a b\n-,m\nTotal 1'000", gzipped(clean)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := table.NewReader("t.csv", strings.NewReader(text), table.Options{Known: userRate.Known, Headerless: true})
		if err == nil {
			_ = r.SetUnit(0, table.DBm)
			for r.Next() {
				for column := range r.Header() {
					if value, _, _ := r.Number(column); math.IsNaN(value) || math.IsInf(value, 0) || strings.ToValidUTF8(r.Text(column), "") != r.Text(column) {
						t.Fatalf("field %q gave %g", r.Text(column), value)
					}
				}
			}
			err = r.Err()
		}
		if err != nil && fault.ExitStatus(err) != fault.ExitBadInput {
			t.Fatalf("%v is not an input error", err)
		}
	})
}
