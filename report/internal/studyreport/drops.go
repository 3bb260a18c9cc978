package studyreport

import (
	"github.com/hetsim/hetsim/study"
)

// ForEachDrop visits the finished rows of each drop of each point.
func ForEachDrop(results *study.Results, visit func(rows []study.Row)) error {
	var rows []study.Row
	for row, err := range results.Rows() {
		if err != nil {
			return err
		}
		if len(rows) > 0 && (row.Point != rows[0].Point || row.Drop != rows[0].Drop) {
			visit(rows)
			rows = rows[:0]
		}
		rows = append(rows, row)
	}
	if len(rows) > 0 {
		visit(rows)
	}
	return nil
}
