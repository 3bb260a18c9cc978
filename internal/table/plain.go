package table

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strings"
)

// eachByte times a byte fills a word with it.
const eachByte = 0x0101010101010101

// stopsIn sets the top bit of each byte that no plain field holds: a separator, a
// blank, a line end, a quote or what is not ASCII.
func stopsIn(word uint64, separator byte) uint64 {
	const low, high = 0x7f * eachByte, 0x80 * eachByte
	aboveQuote, noSeparator := word&low+(0x7f-'"')*eachByte, (word^uint64(separator)*eachByte)&low+low
	return (word | ^(aboveQuote & noSeparator)) & high
}

// TakePlain hands over the coming rows while each holds two plain names and then only
// plain numbers, as Field and Number would read them, in a third of their time. It
// stops before any other row, or one that take refuses, and leaves that to Next.
func (r *Reader) TakePlain(take func(first, second []byte, numbers []float64, line int) bool) {
	const names = 2
	s, isText := r.source.(*scanner)
	if !isText || len(r.pending) > 0 || r.err != nil || r.opensSection != nil || len(r.titles) <= names || strings.IndexByte(",;\t|", s.separator) < 0 {
		return
	}
	if r.numbers == nil {
		r.numbers = make([]float64, len(r.columns)-names)
	}
	for {
		text := s.buffer[s.start:]
		first := plainName(text, s.separator)
		if first == nil || r.mayBeSpecial(first) {
			return
		}
		second := plainName(text[len(first)+1:], s.separator)
		if second == nil {
			return
		}
		at := len(first) + 1 + len(second)
		for i := range r.numbers {
			if text[at] != s.separator {
				return
			}
			n, length := scanDecimal(text[at+1:], s.separator)
			// The first value that could be read two ways is quoted from its row.
			if at += 1 + length; length == 0 || at+1 >= len(text) || (n.twoWays && r.marks.stated == 0 && r.marks.use(n.mark).doubt.text == "") ||
				(text[at] != s.separator && text[at] != '\n' && text[at] != '\r') {
				return
			}
			value := r.settle(n, names+i)
			if by := &r.columns[names+i].scale; by.times != 0 && *by != same {
				if value = by.apply(value); math.IsInf(value, 0) {
					return
				}
			}
			r.numbers[i] = value
		}
		if text[at] == '\r' {
			at++
		}
		if text[at] != '\n' || !take(first, second, r.numbers, s.lines+1) {
			return
		}
		s.start, s.lines, r.lastWidth = s.start+at+1, s.lines+1, len(r.columns)
		r.Count(s.lines)
	}
}

// plainName returns the name before a separator at the start of a text, or nil
// where there is none or Field might have something to say.
func plainName(text []byte, separator byte) []byte {
	for at := 0; at+8 <= len(text); at += 8 {
		if stops := stopsIn(binary.LittleEndian.Uint64(text[at:]), separator); stops != 0 {
			at += bits.TrailingZeros64(stops) / 8
			if first := text[0]; at == 0 || text[at] != separator || first == '\'' || first == '=' || first == '#' || (first == 'E' && text[1] == 'r') {
				return nil
			}
			return text[:at]
		}
	}
	return nil
}
