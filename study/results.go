package study

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"os"

	"github.com/hetsim/hetsim/internal/folder"
)

// Results are a study's finished rows. They stay on disk, and are read as they
// are asked for. Several goroutines may read them at once.
type Results struct {
	// Dir is the study's folder, and Name its config's name.
	Dir, Name string
	// Keys are the swept keys. Without any there is one point.
	Keys   []string
	Points []Point
	// Methods includes the policies. The others are compared with Baseline,
	// which may be set to any of them.
	Methods  []string
	Baseline string
	// Config holds every key with its value, as manifest.json does, and
	// Assumptions says in sentences what the results rest on, at the sweep's first point.
	Config      map[string]any
	Assumptions []string

	// Finished and Missing count rows. MissingShards lists, for a study that was
	// run in Shards parts, those that lack some.
	Finished, Missing int
	Shards            int
	MissingShards     []int

	index     *rowIndex
	folder    *folder.Folder
	temporary string
}

// A Point is one point of a sweep.
type Point struct {
	// Values holds the value of each swept key, as text.
	Values []string
	// Drops is the number of drops, which varies where they run to a precision.
	Drops int
}

func (r *Results) load(ctx context.Context, dir string, notice func(string)) error {
	if err := r.index.refresh(ctx); err != nil {
		return err
	}
	o := r.index.outline
	m := o.Manifest
	r.Dir, r.Name, r.Keys, r.Methods, r.Baseline = dir, m.Name, m.Keys, m.Methods, m.Baseline
	r.Config, r.Assumptions, r.Shards = maps.Clone(m.Config), m.Assumptions, o.Shards
	wide := 0
	for i, point := range r.index.points {
		r.Points = append(r.Points, Point{o.Points[i].Values, point.drops})
		if o.Precision != nil && point.final && !r.index.isNarrow(i) {
			wide++
		}
	}
	if wide > 0 {
		notice(fmt.Sprintf("at %d of %d points, the drops ran out before the intervals of %s were as narrow as asked", wide, len(r.Points), o.Precision.Metric))
	}
	all := r.index.tallies(1)[0]
	if r.Finished, r.Missing = all.done(), all.missing; r.Missing > 0 {
		r.MissingShards = r.index.unfinishedShards(o.Shards)
	}
	return nil
}

// Close lets other runs into the folder. No row can be read afterwards.
func (r *Results) Close() error {
	var err error
	if r.index != nil {
		err = r.index.reader.Close()
	}
	if r.folder != nil {
		err = errors.Join(err, r.folder.Close())
	}
	if r.temporary != "" {
		err = errors.Join(err, os.RemoveAll(r.temporary))
	}
	return err
}

// Rows returns the finished rows by point, then drop, then method. An error ends them.
func (r *Results) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		ix := r.index.fork()
		for point := range ix.points {
			for records, err := range ix.drops(point) {
				if err != nil {
					yield(Row{}, err)
					return
				}
				for i := range records {
					if records[i].Status != "" && !yield(records[i].Row, nil) {
						return
					}
				}
			}
		}
	}
}
