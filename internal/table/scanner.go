package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/hetsim/hetsim/internal/limits"
)

const bufferBytes = 256 << 10

// A scanner splits delimited text into records without copying it. Unlike
// encoding/csv it takes any line end, blanks around quotes, and Windows-1252.
type scanner struct {
	in     io.Reader
	buffer []byte
	start  int // of the next record in buffer
	atEnd  bool
	lines  int
	// dropped counts the bytes before buffer.
	dropped int64

	// separator ' ' stands for any run of blanks.
	separator byte
	ends      [256]bool
	unquoted  []byte
	legacy    bool
	// strayQuotes is as in Options.
	strayQuotes bool
}

func (s *scanner) setSeparator(separator byte) {
	s.separator, s.ends = separator, [256]bool{'\n': true, '\r': true}
	s.ends[separator] = true
	s.ends['\t'] = separator == '\t' || separator == ' '
}

// errShort says that the buffer ends inside the record.
var errShort = errors.New("more text is needed")

func (s *scanner) read(into *record) error {
	for {
		if s.atEnd && s.start == len(s.buffer) {
			return io.EOF
		}
		if s.splitPlain(into) {
			return nil
		}
		if err := s.split(into); err == nil || !errors.Is(err, errShort) {
			return err
		}
		if err := s.fill(); err != nil {
			return err
		}
	}
}

// fill drops the records that were read, and reads until the buffer is full.
func (s *scanner) fill() error {
	rest := s.buffer[s.start:]
	if len(rest) > limits.LineBytes {
		return lineError{s.lines + 1, fmt.Sprintf("the line is longer than the limit of %d MiB, or a quote on it is never closed", limits.LineBytes>>20)}
	}
	if len(rest) >= cap(s.buffer)/2 {
		s.buffer = make([]byte, min(max(2*cap(s.buffer), bufferBytes), limits.LineBytes+2))
	}
	s.dropped += int64(s.start)
	s.buffer, s.start = append(s.buffer[:0], rest...), 0
	for len(s.buffer) < cap(s.buffer) && !s.atEnd {
		n, err := s.in.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		if s.atEnd = errors.Is(err, io.EOF); err != nil && !s.atEnd {
			return err
		}
	}
	return nil
}

// splitPlain is split, eight bytes at a time, for a line of ASCII without blanks or
// quotes. It reports false for any other, and near the buffer's end.
func (s *scanner) splitPlain(into *record) bool {
	if s.separator == ' ' {
		return false
	}
	text, fields, from := s.buffer[s.start:], into.fields[:0], 0
	for next := 0; next+8 < len(text); next += 8 {
		for stops := stopsIn(binary.LittleEndian.Uint64(text[next:]), s.separator); stops != 0; stops &= stops - 1 {
			at := next + bits.TrailingZeros64(stops)/8
			fields, from = append(fields, text[from:at]), at+1
			switch stop := text[at]; {
			case stop == s.separator && len(fields) < limits.Columns:
				continue
			case stop == '\r' && text[from] == '\n':
				from++
			case stop != '\n':
				return false
			}
			s.start, s.lines = s.start+from, s.lines+1
			into.fields, into.line, into.quoted, into.unended = fields, s.lines, false, false
			return true
		}
	}
	return false
}

func (s *scanner) split(into *record) error {
	text := s.buffer[s.start:]
	fields := into.fields[:0]
	s.unquoted, into.quoted = s.unquoted[:0], false
	at, innerLines := 0, 0
	var allBits byte
	for {
		at = s.skipBlanks(text, at)
		from := at
		if at < len(text) && text[at] == '"' && !s.isStray(text, at) {
			field, end, err := s.unquote(text, at)
			if err != nil {
				return err
			}
			into.quoted = into.quoted || len(fields) == 0
			fields, at, allBits = append(fields, field), end, 0xff
			innerLines += bytes.Count(field, []byte{'\n'})
		} else {
			for ; at < len(text) && !s.ends[text[at]]; at++ {
				allBits |= text[at]
			}
			end := at
			for end > from && text[end-1] <= ' ' {
				end--
			}
			fields = append(fields, text[from:end])
		}
		if s.separator == ' ' {
			at = s.skipBlanks(text, at)
		}
		if at == len(text) || text[at] == '\n' || text[at] == '\r' {
			break
		}
		if len(fields) == limits.Columns {
			return lineError{s.lines + 1, fmt.Sprintf("the row has more than the limit of %d columns", limits.Columns)}
		}
		if s.separator != ' ' {
			at++
		}
	}
	if at+1 >= len(text) && !s.atEnd {
		return errShort
	}
	if allBits >= utf8.RuneSelf {
		s.decode(fields, text[:at])
	}
	if at+1 < len(text) && text[at] == '\r' && text[at+1] == '\n' {
		at++
	}
	into.fields, into.line, into.unended = fields, s.lines+1, at == len(text)
	s.start += min(at+1, len(text))
	s.lines += 1 + innerLines
	return nil
}

func (s *scanner) skipBlanks(text []byte, at int) int {
	for at < len(text) && text[at] <= ' ' && text[at] != '\n' && text[at] != '\r' && (text[at] != s.separator || s.separator == ' ') {
		at++
	}
	return at
}

// longestQuote is how far a quote that may be a stray one is followed.
const longestQuote = 64 << 10

// isStray reports whether the quote at text[at] opens no field.
func (s *scanner) isStray(text []byte, at int) bool {
	if !s.strayQuotes {
		return false
	}
	kept := len(s.unquoted)
	_, _, err := s.unquote(text[:min(len(text), at+longestQuote)], at)
	s.unquoted = s.unquoted[:kept]
	return err != nil && (!errors.Is(err, errShort) || len(text) > at+longestQuote)
}

// unquote reads the field whose opening quote is at text[at], up to its separator.
func (s *scanner) unquote(text []byte, at int) (field []byte, end int, err error) {
	from := len(s.unquoted)
	for {
		length := bytes.IndexByte(text[at+1:], '"')
		if length < 0 && s.atEnd {
			return nil, 0, lineError{s.lines + 1, "a quote opens here and is never closed"}
		}
		if length < 0 {
			return nil, 0, errShort
		}
		s.unquoted = append(s.unquoted, text[at+1:at+1+length]...)
		if at += length + 2; at == len(text) || text[at] != '"' {
			break
		}
		s.unquoted = append(s.unquoted, '"')
	}
	for end = at; end < len(text) && !s.ends[text[end]]; {
		end++
	}
	if len(trim(text[at:end])) > 0 {
		if bytes.ContainsAny(s.unquoted[from:], "\r\n") {
			return nil, 0, lineError{s.lines + 1, "a quote opens here and is not closed where its field ends"}
		}
		s.unquoted = append(s.unquoted, text[at:end]...)
	}
	return s.unquoted[from:], end, nil
}

// decode makes the fields of a line that may go beyond ASCII trimmed UTF-8.
func (s *scanner) decode(fields [][]byte, line []byte) {
	valid := utf8.Valid(line)
	s.legacy = s.legacy || !valid
	for i, field := range fields {
		if !valid {
			field = ValidUTF8(field)
		}
		fields[i] = trim(field)
	}
}

// ValidUTF8 reads a text that is not UTF-8 as Windows-1252.
func ValidUTF8(text []byte) []byte {
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // Every byte decodes.
	}
	return text
}

// trim takes off what cannot be seen: blanks of any script, NULs and stray BOMs.
func trim(field []byte) []byte {
	if n := len(field); n == 0 || (isVisibleASCII(field[0]) && isVisibleASCII(field[n-1])) {
		return field
	}
	return bytes.TrimFunc(field, func(r rune) bool { return r <= ' ' || unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

func isVisibleASCII(b byte) bool { return ' ' < b && b < utf8.RuneSelf }
