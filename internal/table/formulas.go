package table

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/hetsim/hetsim/internal/lazy"
)

// errorValue matches what spreadsheets show for a failed formula, in any language
// (#REF!, #¡VALOR!, #NAME?, Err:502), and for a column that is too narrow.
var errorValue = lazy.Regexp(`^(#[¡¿]?\p{Lu}[\p{Lu}/_.0]+[!?]|#{3,}|#(NV|N/D|N/B|Н/Д)|Err:\d{3})$`)

// checkCell fails on a field that a spreadsheet could not work out. Only fields
// that are asked for come here, so one in an unused column does no harm.
func (r *Reader) checkCell(column int) {
	field := r.row.fields[column]
	var cause string
	switch {
	case r.err != nil || (field[0] == 'E' && !bytes.HasPrefix(field, []byte("Err:"))):
		return
	case slices.Contains(r.row.unsaved, column):
		cause = Quote(string(field)) + " is a formula with no saved value: open the workbook in a spreadsheet program, and save it again"
	case string(field) == "#N/A":
		r.notFound.count(true, r.row.line)
		return
	case !r.isLog && errorValue().Match(field): // A logged SSID may be anything.
		cause = Quote(string(field)) + " is not a number or a name, but a spreadsheet's error: mend the formula, or empty the cell"
	default:
		return
	}
	if r.rowWord == "row" {
		name, _ := excelize.CoordinatesToCellName(column+1, r.row.line) // The sheet has this cell.
		cause = "in cell " + name + ", " + cause
	}
	r.err = r.Errorf(column, "%s", cause)
	r.badCell = r.err
}

// A formula is one that no program has worked out yet.
type formula struct {
	column int
	text   string
}

var (
	formulaElement = lazy.Regexp(`<(\w+:)?f[ >/]`)
	asksForRecalc  = lazy.Regexp(`fullCalcOnLoad=["'](1|true)`)
)

// unsavedFormulas returns them by row. Libraries that write workbooks leave a
// formula's value out, or write 0 for all and ask the spreadsheet to work them out.
func unsavedFormulas(book *excelize.File, sheet string) (map[int][]formula, error) {
	text := sheetXML(book, sheet)
	if !formulaElement().Match(text) {
		return nil, nil
	}
	unsaved, zeros := map[int][]formula{}, map[int][]formula{}
	arePlaceholders := asksForRecalc().Match(bookPart(book, "xl/workbook.xml"))
	err := eachCell(text, func(line, column int, c sheetCell) {
		switch {
		case c.Formula == nil:
		case c.Inline == nil && (c.Value == nil || (*c.Value == "" && c.Type != "str")):
			unsaved[line] = append(unsaved[line], formula{column, "=" + *c.Formula})
		case arePlaceholders && c.Value != nil && *c.Value == "0":
			zeros[line] = append(zeros[line], formula{column, "=" + *c.Formula})
		default:
			arePlaceholders = false
		}
	})
	for line := range zeros {
		if arePlaceholders {
			unsaved[line] = append(unsaved[line], zeros[line]...)
		}
	}
	return unsaved, err
}

type sheetCell struct {
	Name    string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Formula *string   `xml:"f"`
	Value   *string   `xml:"v"`
	Inline  *struct{} `xml:"is"`
}

// eachCell streams a sheet's text, since the library would load every cell to tell
// a formula. A row or cell without a name follows the one before it.
func eachCell(text []byte, visit func(line, column int, c sheetCell)) error {
	decoder, line := xml.NewDecoder(bytes.NewReader(text)), 0
	for {
		token, err := decoder.Token()
		if err != nil {
			return nil // The library reports damage when it comes to those rows.
		}
		start, ok := token.(xml.StartElement)
		if !ok || start.Name.Local != "row" {
			continue
		}
		var row struct {
			Line  int         `xml:"r,attr"`
			Cells []sheetCell `xml:"c"`
		}
		if err := decoder.DecodeElement(&row, &start); err != nil {
			return damagedWorkbook(fmt.Errorf("row %d: %w", line+1, err))
		}
		line = max(row.Line, line+1)
		column := 0
		for _, c := range row.Cells {
			if named, _, err := excelize.CellNameToCoordinates(c.Name); err == nil {
				column = named - 1
			}
			visit(line, column, c)
			column++
		}
	}
}

// markUnsaved puts the formulas' texts in their fields, so that such a row is not blank.
func (r *record) markUnsaved(formulas []formula) {
	for _, f := range formulas {
		for len(r.fields) <= f.column {
			r.fields = append(r.fields, nil)
		}
		r.fields[f.column], r.unsaved = []byte(f.text), append(r.unsaved, f.column)
	}
}
