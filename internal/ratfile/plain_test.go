package ratfile_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/testenv/property"
)

// Plain lines take shortcuts through the reader, and a blank at its end keeps a line from them all.
func TestPlainLinesReadAsAnyOthers(t *testing.T) {
	cells := save(t, "cells.csv", twoCells)
	t.Chdir(t.TempDir())
	outcome := func(t *rapid.T, text string, decimal byte) string {
		if err := os.WriteFile("rates.csv", []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		p, notes, err := ratfile.Read(ratfile.Files{Rates: "rates.csv", Cells: cells, Decimal: decimal})
		if err != nil {
			return err.Error()
		}
		return fmt.Sprint(describe(p), notes)
	}
	// oneOf gives its first choice three times in four.
	oneOf := func(t *rapid.T, usual string, odd ...string) string {
		if rapid.IntRange(0, 3).Draw(t, "kind") < 3 {
			return usual
		}
		return rapid.SampledFrom(odd).Draw(t, "odd")
	}
	property.Check(t, func(t *rapid.T) {
		header := strings.Fields(oneOf(t, "user cell rate", "user cell kbps") + oneOf(t, " weight", "", " x", " x weight"))
		separator, end := oneOf(t, ",", ";", "\t"), oneOf(t, "\n", "\r\n", "\r")
		decimal := oneOf(t, "\x00", ".", ",")[0]
		lines := []string{strings.Join(header, separator)}
		add := func(fields ...string) { lines = append(lines, strings.Join(fields[:len(header)], separator)) }
		const beyondTheHeadersSample = 70
		for user := range beyondTheHeadersSample {
			add(fmt.Sprint("u", user), "ap1", "5", "2", "2")
		}
		number := func() string {
			return oneOf(t, "2", "1.5", "1,5", "1.234", "1.200", "1,234", "1.234.567", "0", "-1", "", "NA", "1e3", "3x", "0.12345678901234567", "7.", ".", "\"4\"")
		}
		for row := range rapid.IntRange(1, 6).Draw(t, "rows") {
			add(oneOf(t, fmt.Sprint("u", 69+row), "u3", "a-rather-long-name", "", "user", "#1", "#REF!", "Err:502", "'=x", "Total", "é", "a b", "```"),
				oneOf(t, "bs2", "ap1", "BS2", "", "NA", "bs3", "#N/A"), number(), number(), number())
		}
		last := oneOf(t, end, "")
		plain, padded := outcome(t, strings.Join(lines, end)+last, decimal), outcome(t, strings.Join(lines, " "+end)+" "+last, decimal)
		if plain != padded {
			t.Fatalf("plain lines gave\n%s\nand padded ones\n%s", plain, padded)
		}
	})
}

func TestAnUnusedColumnSettlesNoDecimalMark(t *testing.T) {
	text := "user;cell;rate;x\n"
	for user := range 100 {
		text += fmt.Sprintf("u%d;ap1;1.200;1.5\n", user)
	}
	if _, _, err := read(t, text, twoCells); err == nil || !strings.Contains(err.Error(), "could be read two ways") {
		t.Errorf("got %v", err)
	}
}
