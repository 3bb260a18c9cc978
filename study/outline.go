package study

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/limits"
)

// An outline lists the rows of a study, so that its journal can be read without
// the config, the inputs or the program that made it.
type outline struct {
	Manifest  manifest          `json:"manifest"`
	Program   id                `json:"program"`
	Points    []outlinePoint    `json:"points"`
	MethodIDs []id              `json:"method_ids"`
	Precision *config.Precision `json:"precision"`
	// Shards is the number of parts in which the study was last run.
	Shards int `json:"shards"`
	// DatasetDrops is how many drops of each point are saved.
	DatasetDrops int `json:"dataset_drops,omitempty"`
}

type outlinePoint struct {
	ID     id       `json:"id"`
	Values []string `json:"values"`
	Drops  int      `json:"drops"`
	// IsTimed says that its drops run over time, and HasFiles that each method meets other users in them.
	IsTimed    bool `json:"timed,omitempty"`
	HasFiles   bool `json:"files,omitempty"`
	HasHistory bool `json:"history,omitempty"`
	// Alpha is the exponent A where its objective is α-fairness.
	Alpha float64 `json:"alpha,omitempty"`
}

// setProgram makes the points' ids depend on the build too.
func (o *outline) setProgram(program id) {
	o.Program = program
	for i := range o.Points {
		o.Points[i].ID ^= program
	}
}

func journalDir(dir string) string  { return filepath.Join(dir, folder.JournalName) }
func outlinePath(dir string) string { return filepath.Join(journalDir(dir), folder.OutlineName) }

// readOutline returns nil where a folder has no journal.
func readOutline(dir string) (*outline, error) {
	var o outline
	err := folder.ReadJSON(outlinePath(dir), &o)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case o.Manifest.Format > folder.Format:
		return nil, folder.TooNew(dir, o.Manifest.Format)
	case err != nil:
		return nil, fault.Inputf("%w; the same run command mends it", err)
	case !o.isSound():
		return nil, fault.Inputf("%s is damaged: its parts do not fit together; the same run command mends it", outlinePath(dir))
	}
	return &o, nil
}

func (o *outline) isSound() bool {
	if slices.ContainsFunc(o.Points, func(p outlinePoint) bool { return len(p.Values) != len(o.Manifest.Keys) || p.Drops < 1 }) {
		return false
	}
	rows := o.rows()
	return rows > 0 && rows <= limits.StudyRows && len(o.MethodIDs) == len(o.Manifest.Methods) &&
		o.Shards > 0 && o.Shards <= limits.Shards && (o.Precision == nil || o.Precision.MinDrops > 1)
}

func (o *outline) write(dir string) error {
	if err := folder.MakeIgnored(journalDir(dir)); err != nil {
		return err
	}
	return folder.WriteJSON(outlinePath(dir), o)
}

func (o *outline) rows() float64 {
	drops := 0.0
	for _, point := range o.Points {
		drops += float64(point.Drops)
	}
	return drops * float64(len(o.MethodIDs))
}

// dropsByID returns the number of drops of each point.
func (o *outline) dropsByID() map[id]int {
	drops := map[id]int{}
	for _, point := range o.Points {
		drops[point.ID] = max(drops[point.ID], point.Drops)
	}
	return drops
}

// difference says how another study has rows that this one lacks, or returns "".
func (o *outline) difference(other *outline) string {
	if o.Program != other.Program {
		return "another build"
	}
	drops := o.dropsByID()
	for _, point := range other.Points {
		if drops[point.ID] == 0 {
			return "another config or other input files"
		} else if drops[point.ID] < point.Drops {
			return "a study with more drops"
		}
	}
	for i, method := range other.MethodIDs {
		if name := other.Manifest.Methods[i]; !slices.Contains(o.Manifest.Methods, name) {
			return "a study with the method " + name
		} else if !slices.Contains(o.MethodIDs, method) {
			return "another version of the policy " + name
		}
	}
	return ""
}

// at returns " at key = value, …" for a point of a sweep, or "".
func (o *outline) at(point int) string {
	var parts []string
	for i, key := range o.Manifest.Keys {
		parts = append(parts, fmt.Sprintf("%s = %s", key, o.Points[point].Values[i]))
	}
	if len(parts) == 0 {
		return ""
	}
	return " at " + strings.Join(parts, ", ")
}

// isTimed reports whether some point's drops run over time.
func (o *outline) isTimed() bool {
	return slices.ContainsFunc(o.Points, func(p outlinePoint) bool { return p.IsTimed })
}

// isAlphaFair reports whether some point's objective is α-fairness.
func (o *outline) isAlphaFair() bool {
	return slices.ContainsFunc(o.Points, func(p outlinePoint) bool { return p.Alpha > 0 })
}
