package ratfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
	"codeberg.org/sbinet/npyio/npy/float16"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
)

// IsArray reports whether a file is named as numpy.save names its own.
func IsArray(path string) bool { return strings.EqualFold(filepath.Ext(path), ".npy") }

// ArrayDrops returns the length of the first axis of an array of drops × users × cells,
// and 0 for one of users × cells.
func ArrayDrops(path string) (int, error) {
	a, err := openArray(path)
	if err != nil {
		return 0, err
	}
	if !a.isStack {
		a.drops = 0
	}
	return a.drops, a.file.Close()
}

// An array is an open .npy file, which is read one drop at a time.
type array struct {
	file                *os.File
	drops, users, cells int
	isStack, isFortran  bool
	// start is the offset of the first number, and size the bytes of each.
	start, size int64
	kind        byte
	order       binary.ByteOrder
}

var numberType = lazy.Regexp(`^'?([<>|])(f[248]|[iu][1248])'?$`)

func openArray(path string) (*array, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, table.FileError(path, err)
	}
	a := &array{file: file}
	if err := a.readHeader(); err != nil {
		_ = file.Close()
		return nil, table.FileError(path, err)
	}
	return a, nil
}

var errNoArray = errors.New("this is not an array as numpy.save writes it")

// parseHeader returns a header and its length. The library trusts both that length and the text.
func parseHeader(file io.Reader) (_ npy.Header, length int64, err error) {
	const mostBytes = 4096
	head, err := io.ReadAll(io.LimitReader(file, mostBytes))
	if err != nil {
		return npy.Header{}, 0, err
	}
	if len(head) < 12 || (head[6] > 1 && binary.LittleEndian.Uint32(head[8:]) > mostBytes) {
		return npy.Header{}, 0, errNoArray
	}
	defer func() {
		if recover() != nil {
			err = errNoArray
		}
	}()
	rest := bytes.NewReader(head)
	r, err := npy.NewReader(rest)
	if err != nil {
		return npy.Header{}, 0, errNoArray
	}
	return r.Header, int64(len(head) - rest.Len()), nil
}

func (a *array) readHeader() error {
	header, start, err := parseHeader(a.file)
	if err != nil {
		return err
	}
	shape, number := header.Descr.Shape, numberType().FindStringSubmatch(header.Descr.Type)
	switch {
	case number == nil:
		return fmt.Errorf("the array's type is %s: save it as floats or integers, as with astype(float)", table.Quote(strings.Trim(header.Descr.Type, "'")))
	case len(shape) == 2:
		a.drops, a.users, a.cells = 1, shape[0], shape[1]
	case len(shape) == 3:
		a.drops, a.users, a.cells, a.isStack = shape[0], shape[1], shape[2], true
	default:
		return fmt.Errorf("the array's shape is %v: it must be users × cells, or drops × users × cells", shape)
	}
	a.start, a.isFortran, a.kind, a.size, a.order = start, header.Descr.Fortran, number[2][0], int64(number[2][1]-'0'), binary.LittleEndian
	if number[1] == ">" {
		a.order = binary.BigEndian
	}
	info, err := a.file.Stat()
	switch numbers := float64(a.users) * float64(a.cells); {
	case err != nil:
		return err
	case min(a.drops, a.users, a.cells) < 1:
		return fmt.Errorf("the array is empty: its shape is %v", shape)
	case a.drops > limits.Drops || a.users > limits.Users || numbers > limits.Links:
		return fmt.Errorf("the array's shape is %v, past the limits of %d drops, %d users and %d links", shape, limits.Drops, limits.Users, limits.Links)
	case float64(info.Size()-start) < float64(a.drops)*numbers*float64(a.size):
		return fmt.Errorf("the file is cut short: it is too small for an array of shape %v", shape)
	}
	return nil
}

// read returns the numbers of one drop, by user and cell.
func (a *array) read(drop int) (func(user, cell int) float64, error) {
	// In Fortran's order a drop's numbers lie among those of all the others.
	data := make([]byte, int64(a.users*a.cells)*a.size)
	piece := int64(len(data))
	if a.isFortran && a.drops > 1 {
		piece = a.size
	}
	for at := int64(0); at < int64(len(data)); at += piece {
		if _, err := a.file.ReadAt(data[at:at+piece], a.start+at*int64(a.drops)+int64(drop)*piece); err != nil {
			return nil, table.FileError(a.file.Name(), err)
		}
	}
	return func(user, cell int) float64 {
		if a.isFortran {
			return a.number(data[int64(cell*a.users+user)*a.size:])
		}
		return a.number(data[int64(user*a.cells+cell)*a.size:])
	}, nil
}

func (a *array) number(data []byte) float64 {
	bits := uint64(data[0])
	switch a.size {
	case 2:
		bits = uint64(a.order.Uint16(data))
	case 4:
		bits = uint64(a.order.Uint32(data))
	case 8:
		bits = a.order.Uint64(data)
	}
	switch spare := 64 - 8*a.size; {
	case a.kind == 'u':
		return float64(bits)
	case a.kind == 'i':
		return float64(int64(bits<<spare) >> spare)
	case a.size == 2:
		return float64(float16.Float16Frombits(uint16(bits)).Float32())
	case a.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// errorAt names a number as Python would.
func (a *array) errorAt(drop, user, cell int, format string, args ...any) error {
	index := fmt.Sprintf("%d, %d", user, cell)
	if a.isStack {
		index = fmt.Sprintf("%d, %s", drop, index)
	}
	return fault.Inputf("%s[%s]: %s", a.file.Name(), index, fmt.Sprintf(format, args...))
}

func (in *input) readRateArray(path string, picked *int) error {
	a, err := openArray(path)
	if err != nil {
		return err
	}
	defer func() { _ = a.file.Close() }()
	p := in.problem
	if in.arrayDrops = a.drops; a.cells != len(p.Cells) {
		return fault.Inputf("%s: the array's last axis has %d entries, and %s has %d cells: it must be users × cells, in that table's order", path, a.cells, in.cellsFile, len(p.Cells))
	}
	if picked != nil {
		in.drop = *picked
	} else if a.drops > 1 {
		return fault.Inputf("%s holds %d drops: save one of them, or give its folder to 'hetsim run'", path, a.drops)
	}
	at, err := a.read(in.drop)
	if err != nil {
		return err
	}
	p.FirstLink = make([]int32, a.users+1)
	for user := range a.users {
		for cell := range a.cells {
			switch rate := at(user, cell); {
			case rate == 0 || math.IsNaN(rate):
			case rate < limits.SmallestValue || rate > limits.LargestValue:
				return a.errorAt(in.drop, user, cell, "%g is not a rate: one in Mbit/s lies between %g and %g, and 0 or NaN is no link", rate, limits.SmallestValue, limits.LargestValue)
			default:
				p.LinkCell, p.RateMbps = append(p.LinkCell, int32(cell)), append(p.RateMbps, rate)
			}
		}
		p.FirstLink[user+1] = int32(len(p.LinkCell))
		in.users.add("u" + strconv.Itoa(user+1))
	}
	return nil
}

func (in *input) readSignalArray(path string) error {
	a, err := openArray(path)
	if err != nil {
		return err
	}
	defer func() { _ = a.file.Close() }()
	p := in.problem
	if drops := max(in.arrayDrops, 1); a.drops != drops || a.users != p.NumUsers() || a.cells != len(p.Cells) {
		return fault.Inputf("%s: its drops × users × cells are %d × %d × %d, and those of the rates %d × %d × %d", path, a.drops, a.users, a.cells, drops, p.NumUsers(), len(p.Cells))
	}
	at, err := a.read(in.drop)
	if err != nil {
		return err
	}
	p.SignalDBm = make([]float64, len(p.LinkCell))
	for user := range a.users {
		for link, end := p.Links(user); link < end; link++ {
			cell := int(p.LinkCell[link])
			signal := at(user, cell)
			if math.IsNaN(signal) || math.IsInf(signal, 0) {
				return a.errorAt(in.drop, user, cell, "%g is not a signal in dBm: every link that has a rate needs one", signal)
			}
			p.SignalDBm[link] = signal
		}
	}
	return nil
}
