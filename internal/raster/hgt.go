package raster

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/words"
)

// hgtName finds the south-west corner in N44W072.hgt or s34e151.SRTMGL1.hgt.
var hgtName = lazy.Regexp(`([NS])(\d\d)_?([EW])(\d\d\d)`)

// hgtSizes holds the columns and rows for a file's bytes: at 3″, at 1″, and at 1″ with 2″ between columns.
var hgtSizes = map[int64][2]int{2 * 1201 * 1201: {1201, 1201}, 2 * 3601 * 3601: {3601, 3601}, 2 * 1801 * 3601: {1801, 3601}}

// openHGT takes an SRTM tile: one degree of big-endian 16-bit heights, from the
// north, with its outer pixels centred on the whole degrees.
func openHGT(s source) (*Raster, error) {
	match := hgtName().FindStringSubmatch(strings.ToUpper(filepath.Base(s.name)))
	if match == nil {
		return nil, errors.New("only its name says where an SRTM tile lies: name it for its south-west corner, as in N44W072.hgt")
	}
	south, _ := strconv.ParseFloat(match[2], 64) // The pattern allows only digits.
	west, _ := strconv.ParseFloat(match[4], 64)
	if match[1] == "S" {
		south = -south
	}
	if match[3] == "W" {
		west = -west
	}
	if south < -90 || south > 89 || math.Abs(west) > 180 {
		return nil, fmt.Errorf("its name, %s, is no place on Earth", match[0])
	}
	size, ok := hgtSizes[s.size]
	if !ok {
		return nil, fmt.Errorf("it has %s bytes, but an SRTM tile has 2,884,802 (3″) or 25,934,402 (1″): it is cut short, or is no such tile", words.Fixed(float64(s.size), 0))
	}
	dx, dy := 1/float64(size[0]-1), 1/float64(size[1]-1)
	return &Raster{
		Width: size[0], Height: size[1], System: Degrees, ValueUnitM: 1,
		place: affine{x: west - dx/2, xPerColumn: dx, y: south + 1 + dy/2, yPerRow: -dy},
		fill:  func(w *Window) error { return fillHGT(s, size[0], w) },
	}, nil
}

func fillHGT(s source, width int, w *Window) error {
	content, err := s.open()
	if err != nil {
		return err
	}
	defer closeRead(content)
	line, row := make([]byte, 2*width), 0
	if file, ok := content.(io.Seeker); ok {
		row = w.Pixels.Min.Y
		if _, err := file.Seek(int64(row*len(line)), io.SeekStart); err != nil {
			return err
		}
	}
	for ; row < w.Pixels.Max.Y; row++ {
		if _, err := io.ReadFull(content, line); err != nil {
			return err
		}
		values := w.row(row)
		for i := range values {
			if height := int16(binary.BigEndian.Uint16(line[2*w.column(i):])); height != math.MinInt16 {
				values[i] = float32(height)
			}
		}
	}
	return nil
}
