package study

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/table"
)

// An openPoint is a sweep point whose network is ready to draw drops.
type openPoint struct {
	index   int
	cfg     *config.Config
	network *setup.Network
	// tableUsers is the size of the largest of its rate tables.
	tableUsers int
}

func (p *openPoint) users() int {
	return cmp.Or(p.cfg.UserCount(), len(p.network.Inputs.Users), p.tableUsers)
}

// draw turns a panic into an error.
func (p *openPoint) draw(ctx context.Context, number int) (_ *setup.Drop, err error) {
	defer recoverInto(&err)
	return p.network.Drop(ctx, number)
}

// manyPoints take seconds to check.
const manyPoints = 10_000

// listPoints checks every point and enters it in the outline. Of several that are
// wrong, it reports the first.
func (j *job) listPoints(ctx context.Context) (err error) {
	points := j.grid.Len()
	j.outline.Points = make([]outlinePoint, points)
	if j.firstPoint, err = j.list(ctx, 0); err != nil {
		return err
	}
	if points >= manyPoints {
		j.noticef("checking %d points", points)
	}
	users, faults, notes := make([]int, points), make([]error, points), make([][]string, points)
	notes[0] = j.firstPoint.network.Inputs.Notes
	j.mostUsers = j.firstPoint.users()
	var taken atomic.Int64
	var group sync.WaitGroup
	lanes, _ := j.lanes(points - 1)
	for range lanes {
		group.Go(func() {
			for index := int(taken.Add(1)); index < points && ctx.Err() == nil; index = int(taken.Add(1)) {
				point, err := j.list(ctx, index)
				if faults[index] = err; err != nil {
					taken.Store(int64(points))
					return
				}
				users[index] = point.users()
				if own := point.network.Inputs.Notes; !slices.Equal(own, notes[0]) {
					notes[index] = own
				}
			}
		})
	}
	group.Wait()
	j.mostUsers = max(j.mostUsers, slices.Max(users))
	if err := cmp.Or(ctx.Err(), cmp.Or(faults...)); err != nil {
		return err
	}
	j.passOnNotes(slices.Concat(notes...))
	// The first point is checked when it is drawn. Of the others, that with most users has most links.
	if largest := slices.Index(users, j.mostUsers); largest > 0 && j.mostUsers > j.firstPoint.users() {
		point, err := j.open(largest, j.Workers)
		if err != nil {
			return err
		}
		return point.network.CheckSize()
	}
	return nil
}

// passOnNotes tells what the readers of input files had to say, each thing once.
func (j *job) passOnNotes(notes []string) {
	const most = 50
	var told []string
	for _, note := range notes {
		if slices.Contains(told, note) {
			continue
		}
		if len(told) == most {
			j.Notice("(no more notes on the input files are shown)")
			return
		}
		told = append(told, note)
		j.Notice(note)
	}
}

// list opens a point for the first time, and enters it in the outline.
func (j *job) list(ctx context.Context, index int) (*openPoint, error) {
	cfg, err := j.grid.Config(index)
	if err != nil {
		return nil, err
	}
	if cfg.Rates != nil {
		if err := j.listTables(ctx, cfg); err != nil {
			return nil, err
		}
	}
	// The files are hashed first, lest a pipe be read; but Prepare words a missing one better.
	pointID, idErr := j.digests.pointID(cfg)
	if idErr != nil && !errors.Is(idErr, fs.ErrNotExist) {
		return nil, idErr
	}
	point, err := j.preparePoint(index, cfg)
	if err = cmp.Or(err, idErr); err != nil {
		return nil, err
	}
	labels := []string{}
	for _, value := range j.grid.Values(index) {
		labels = append(labels, label(value))
	}
	j.outline.Points[index] = outlinePoint{
		ID: pointID, Values: labels, Drops: point.network.NumDrops(), IsTimed: cfg.Mobility != nil, HasFiles: cfg.Mobility != nil && cfg.Mobility.FileMbit > 0,
		Alpha: cfg.Problem.Exponent(),
	}
	return point, nil
}

// open returns a listed point, ready to draw drops on the given number of cores.
// Different points may be opened at once.
func (j *job) open(index, cores int) (*openPoint, error) {
	if index == 0 {
		j.firstPoint.network.Workers = cores
		return j.firstPoint, nil
	}
	cfg, err := j.grid.Config(index)
	if err != nil {
		return nil, err
	}
	point, err := j.preparePoint(index, cfg)
	if err = cmp.Or(j.digests.refuseChanges(cfg), err); err != nil {
		return nil, err
	}
	point.network.Workers = cores
	return point, nil
}

func (j *job) preparePoint(index int, cfg *config.Config) (*openPoint, error) {
	if cfg.Rates != nil {
		return j.prepareTables(index, cfg)
	}
	net, err := setup.Prepare(cfg)
	return &openPoint{index: index, cfg: cfg, network: net}, err
}

// label writes a swept value as it stands in a CSV file.
func label(value any) string {
	switch v := value.(type) {
	case string:
		return v
	case float64:
		return string(table.AppendFloat(nil, v))
	}
	text, _ := json.Marshal(value) // What is not finite is refused with its point.
	return string(text)
}
