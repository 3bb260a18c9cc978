package raster

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// A source is a file's content, which can be read again and again.
type source struct {
	name string
	// size is in bytes, once unpacked.
	size int64
	open func() (io.ReadCloser, error)
	// beside opens the file of the same name with another ending.
	beside func(ending string) (io.ReadCloser, error)
}

// errNoRaster marks a file that a folder of tiles may hold beside them.
var errNoRaster = errors.New("this is no raster that can be read")

var (
	tileName = lazy.Regexp(`(?i)^[^.].*\.(zip|(hgt|tiff?|asc)(\.gz)?)$`)
	// maskName matches the masks and counts that come with tiles of ASTER, ALOS and Copernicus.
	maskName = lazy.Regexp(`(?i)_(num|msk|stk|wbm|edm|flm|hem)\.tif$`)
)

// IsTile reports whether a file in a folder is read as one of its tiles.
func IsTile(name string) bool { return tileName().MatchString(name) && !maskName().MatchString(name) }

// IsSRTM goes by a file's name, as such a tile has no header.
func IsSRTM(path string) bool { return strings.Contains(strings.ToLower(filepath.Base(path)), ".hgt") }

// Open reads the header of a file, or of each tile in a folder or zip file.
// All its errors, and those of [Raster.Read], are input errors that name the file.
func Open(path string) ([]*Raster, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	if !info.IsDir() {
		return openFile(path)
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	var all []*Raster
	for _, entry := range entries {
		if entry.IsDir() || !IsTile(entry.Name()) {
			continue
		}
		tiles, err := openFile(filepath.Join(path, entry.Name()))
		if err != nil && !errors.Is(err, errNoRaster) {
			return nil, err
		}
		all = append(all, tiles...)
	}
	if len(all) == 0 {
		return nil, fileError(path, errors.New("the folder holds no .hgt tile, GeoTIFF or .asc grid; folders inside it are not searched"))
	}
	return all, nil
}

func openFile(path string) ([]*Raster, error) {
	sources, err := sourcesIn(path)
	if err != nil {
		return nil, fileError(path, err)
	}
	var tiles []*Raster
	for _, s := range sources {
		tile, err := s.header()
		switch {
		case err == nil:
			tiles = append(tiles, tile)
		case len(sources) == 1 || !errors.Is(err, errNoRaster):
			return nil, fileError(s.name, err)
		}
	}
	if len(tiles) == 0 {
		return nil, fileError(path, fmt.Errorf("%w: the zip file holds no .hgt tile, GeoTIFF or .asc grid", errNoRaster))
	}
	return tiles, nil
}

func sourcesIn(path string) ([]source, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("a raster is read by window, so it must be a file and not a pipe")
	}
	s := source{name: path, size: info.Size(), open: func() (io.ReadCloser, error) { return os.Open(path) }}
	s.beside = func(ending string) (io.ReadCloser, error) { return os.Open(withEnding(path, ending)) }
	head, err := s.head()
	switch {
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return zipMembers(path)
	case bytes.HasPrefix(head, []byte("\x1f\x8b\x08")):
		s, err = gunzipped(s)
	}
	return []source{s}, err
}

func withEnding(name, ending string) string {
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	return strings.TrimSuffix(name, filepath.Ext(name)) + ending
}

// A member is the content of an archive, which it closes.
type member struct {
	io.Reader
	io.Closer
}

func gunzipped(s source) (source, error) {
	file, err := os.Open(s.name)
	if err != nil {
		return s, err
	}
	defer closeRead(file)
	var trailer [4]byte
	if _, err := file.ReadAt(trailer[:], max(s.size-4, 0)); err != nil {
		return s, err
	}
	s.size = int64(binary.LittleEndian.Uint32(trailer[:]))
	s.open = func() (io.ReadCloser, error) {
		file, err := os.Open(s.name)
		if err != nil {
			return nil, err
		}
		content, err := gzip.NewReader(file)
		if err != nil {
			closeRead(file)
			return nil, err
		}
		return member{content, file}, nil
	}
	return s, nil
}

func zipMembers(path string) ([]source, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, fmt.Errorf("the zip file is damaged or cut short: %w", err)
	}
	defer closeRead(archive)
	var sources []source
	for _, file := range archive.File {
		if IsTile(filepath.Base(file.Name)) {
			sources = append(sources, source{
				name: filepath.Join(path, file.Name), size: int64(min(file.UncompressedSize64, 1<<62)),
				open:   func() (io.ReadCloser, error) { return openMember(path, file.Name) },
				beside: func(ending string) (io.ReadCloser, error) { return openMember(path, withEnding(file.Name, ending)) },
			})
		}
	}
	return sources, nil
}

func openMember(path, name string) (io.ReadCloser, error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	var content io.Reader
	err = os.ErrNotExist
	if i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return f.Name == name }); i >= 0 {
		content, err = archive.File[i].Open()
	}
	if err != nil {
		closeRead(archive)
		return nil, err
	}
	return member{content, archive}, nil
}

func (s source) head() ([]byte, error) {
	content, err := s.open()
	if err != nil {
		return nil, err
	}
	defer closeRead(content)
	return io.ReadAll(io.LimitReader(content, 8))
}

// header tells the format by the content, but for SRTM's, which has no header.
func (s source) header() (r *Raster, err error) {
	head, err := s.head()
	switch {
	case err != nil:
	case len(head) == 0:
		err = errors.New("the file is empty")
	case isTIFF(head):
		r, err = openTIFF(s)
	case IsSRTM(s.name):
		r, err = openHGT(s)
	default:
		r, err = openESRI(s)
	}
	if err != nil {
		return nil, err
	}
	r.Name = s.name
	return r, r.checkPlace()
}

// closeRead closes what was only read, so that nothing can be lost.
func closeRead(file io.Closer) { _ = file.Close() }

func fileError(name string, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the file is cut short: copy or download it again")
	}
	return table.FileError(name, err)
}
