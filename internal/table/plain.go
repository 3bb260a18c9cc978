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

// plainNames is the number of names that start a row of TakePlain.
const plainNames = 2

// TakePlain hands over the coming rows while each holds two plain names and then only
// plain numbers, as Field and Number would read them, but faster. It
// stops before any other row, or one that take refuses, and leaves that to Next.
func (r *Reader) TakePlain(take func(first, second []byte, numbers []float64, line int) bool) {
	s, isText := r.source.(*scanner)
	if !isText || strings.IndexByte(",;\t|", s.separator) < 0 || len(r.pending) > 0 || r.err != nil || r.opensSection != nil || len(r.titles) <= plainNames {
		return
	}
	if r.marks.point.grouping || r.marks.comma.grouping { // A value then depends on what was read before it.
		return
	}
	if r.numbers == nil {
		r.numbers = make([]float64, len(r.columns)-plainNames)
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
		end := r.scanNumbers(text, len(first)+1+len(second), s.separator)
		if end == 0 || !take(first, second, r.numbers, s.lines+1) {
			return
		}
		s.start, s.lines, r.lastWidth = s.start+end, s.lines+1, len(r.columns)
		r.Count(s.lines)
	}
}

// scanNumbers fills r.numbers from the separator at text[at] on. It returns the
// start of the next line, or 0 where this one holds anything else.
func (r *Reader) scanNumbers(text []byte, at int, separator byte) int {
	for i := range r.numbers {
		if text[at] != separator {
			return 0
		}
		n, length := scanDecimal(text[at+1:], separator)
		if at += 1 + length; length == 0 || at+1 >= len(text) || (text[at] != separator && text[at] != '\n' && text[at] != '\r') {
			return 0
		}
		if n.twoWays && r.marks.stated == 0 && r.marks.use(n.mark).doubt.text == "" { // The first doubt is quoted from its row.
			return 0
		}
		value := r.settle(n, plainNames+i)
		if by := &r.columns[plainNames+i].scale; by.times != 0 && *by != same {
			if value = by.apply(value); math.IsInf(value, 0) {
				return 0
			}
		}
		r.numbers[i] = value
	}
	if text[at] == '\r' {
		at++
	}
	if text[at] != '\n' {
		return 0
	}
	return at + 1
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
