package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/suggest"
)

// startWorkbook takes the named sheet, or else the visible one whose header has
// the most known names.
func (r *Reader) startWorkbook(in io.Reader, options Options) (err error) {
	defer survive(&err)
	book, err := openWorkbook(in)
	if err != nil {
		return err
	}
	names, err := candidateSheets(book, options.Sheet)
	if err != nil {
		return err
	}
	known := knownKeys(options)
	var best layout
	var chosen string
	for _, name := range names {
		rows, err := book.Rows(name)
		if err != nil {
			continue // A chart has a sheet but no rows.
		}
		from := &sheet{rows: rows}
		if from.unsaved, err = unsavedFormulas(book, name); err != nil {
			return err
		}
		if l := sample(from, known); len(best.rows) == 0 || l.known > best.known {
			best, chosen, r.source = l, name, from
		}
	}
	if len(book.GetSheetList()) > 1 {
		if options.Sheet == "" && len(names) > 1 {
			r.notes = append(r.notes, fmt.Sprintf("%s: read the sheet %s; write %s#NAME for another", r.name, Quote(chosen), r.name))
		}
		r.name += "#" + chosen
	}
	r.rowWord, r.PlaceWord, r.marks.typed = "row", "row", true
	if err := r.adopt(best, options, true); err != nil {
		return err
	}
	r.fillMerged(mergedRanges(book, chosen))
	if text, _, _ := bytes.Cut(sheetXML(book, chosen), []byte("sheetData")); hiddenColumn().Match(text) {
		r.notes = append(r.notes, r.name+": the sheet has hidden columns, which were read like the others")
	}
	return nil
}

var hiddenColumn = lazy.Regexp(`col\s[^>]*hidden=["'](1|true)`)

func openWorkbook(in io.Reader) (*excelize.File, error) {
	packed, err := io.ReadAll(io.LimitReader(in, limits.UnpackedBytes+1))
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	var size uint64
	for _, file := range archive.File {
		if size += min(file.UncompressedSize64, limits.UnpackedBytes+1); size > limits.UnpackedBytes {
			return nil, errUnpacked
		}
	}
	if !slices.ContainsFunc(archive.File, func(file *zip.File) bool { return strings.HasPrefix(file.Name, "xl/workbook.xml") }) {
		return nil, errors.New("this is a zip archive or a spreadsheet of another kind, not a table: unpack it, or save it as CSV or xlsx")
	}
	// With both limits equal, the library keeps no temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: limits.UnpackedBytes, UnzipXMLSizeLimit: limits.UnpackedBytes})
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	return book, nil
}

func candidateSheets(book *excelize.File, wanted string) ([]string, error) {
	all := book.GetSheetList()
	names := slices.DeleteFunc(slices.Clone(all), func(name string) bool {
		if wanted != "" {
			return Fold(name) != Fold(wanted)
		}
		visible, _ := book.GetSheetVisible(name) // The name is the workbook's own.
		return !visible
	})
	if len(names) == 0 && wanted != "" {
		return nil, fmt.Errorf("there is no sheet %s%s: the workbook has %s", Quote(wanted), suggest.Hint(wanted, all), strings.Join(all, ", "))
	}
	return names, nil
}

type sheet struct {
	rows *excelize.Rows
	line int
	// unsaved holds, by line, the formulas that have no value.
	unsaved map[int][]formula
}

func (s *sheet) read(into *record) (err error) {
	defer survive(&err)
	if !s.rows.Next() {
		if err := s.rows.Error(); err != nil {
			return damagedWorkbook(err)
		}
		return io.EOF
	}
	if s.line++; s.line > excelize.TotalRows {
		return damagedWorkbook(excelize.ErrMaxRows)
	}
	hidden := s.rows.GetRowOpts().Hidden
	// Raw values keep the digits that a cell's format hides.
	texts, err := s.rows.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return damagedWorkbook(err)
	}
	into.set(texts, s.line)
	into.markUnsaved(s.unsaved[s.line])
	into.hidden = hidden
	return nil
}

func damagedWorkbook(err error) error {
	return errors.New("the workbook is damaged or cut short: " + err.Error())
}

// survive turns the library's panic on a damaged workbook into an error.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = damagedWorkbook(fmt.Errorf("%v", cause))
	}
}
