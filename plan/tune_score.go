package plan

import (
	"context"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// standing returns the cells that exist under a choice, and the index of each among the problem's. An empty floor keeps one, asleep.
func (t *tuningDraws) standing(choice tune.Choice) (cells []scenario.Cell, numbers []int) {
	all := t.problem.CellsOf(choice)
	for k, cell := range all {
		if k < t.built || !cell.Asleep || len(cells) == 0 && k == len(all)-1 {
			if cell.AzimuthDeg != t.problem.Cells[k].AzimuthDeg {
				cell.AzimuthDeg = compass(cell.AzimuthDeg)
			}
			cells, numbers = append(cells, cell), append(numbers, k)
		}
	}
	return cells, numbers
}

// score works out a choice on each of some scenes as a comparison would, with nothing of the search's model.
func (t *tuningDraws) score(ctx context.Context, scenes []scene, choice tune.Choice) ([]tune.Figures, error) {
	cells, numbers := t.standing(choice)
	figures := make([]tune.Figures, len(scenes))
	return figures, t.kit.each(ctx, len(scenes), func(ctx context.Context, i int) error {
		d, err := scenes[i].drop.WithCells(ctx, cells)
		if err != nil {
			return err
		}
		f, serving := &figures[i], attachToday(d)
		f.Linked = attachedShare(serving)
		if err := t.countReached(ctx, d, scenes[i].places, f); err != nil {
			return err
		}
		if !t.problem.Goal.HasDemand() {
			delivery, err := d.Deliver(ctx, serving)
			if err == nil {
				f.Service = meanLog(d.Problem, delivery.Evaluation)
			}
			return err
		}
		g, err := growthOf(ctx, t.kit.alone(), d, serving, t.demand, trackedPairs, repeatedExactPairs)
		if err != nil {
			return err
		}
		loads := g.at(t.multiple)
		f.Service = loads.Satisfied
		for k, number := range numbers {
			f.Watts += t.problem.Supplies[number].Watts(tune.PowerW(cells[k].PowerDBm), loads.Busy[k], cells[k].Asleep)
		}
		return nil
	})
}

// attachedShare leaves out those who have a link but find no seat, as they too are without service.
func attachedShare(serving rat.Assignment) float64 {
	attached := 0
	for _, cell := range serving {
		if cell != rat.NoCell {
			attached++
		}
	}
	return float64(attached) / float64(len(serving))
}

// countReached counts a survey's own points, as it knows no other places.
func (t *tuningDraws) countReached(ctx context.Context, d *setup.Drop, places []scenario.User, f *tune.Figures) (err error) {
	var sets [rat.NumRATs]radio.CellSet
	for k := range d.Cells {
		sets[d.Cells[k].RAT].Cells = append(sets[d.Cells[k].RAT].Cells, int32(k))
	}
	signalDBm := d.StrongestDBm
	if places == nil {
		places = d.Users
	} else {
		deployment := d.Deployment
		if t.isRandom && !t.others.keepShadowing {
			deployment = d.Uncorrelated()
		}
		strongest, err := deployment.StrongestDBm(ctx, places, sets[:])
		if err != nil {
			return err
		}
		signalDBm = func(place int, kind rat.RAT) float64 { return float64(strongest[kind][place]) }
	}
	var counts [limits.TunedFloors]float64
	for i := range places {
		floor := t.floorOf(&places[i])
		if counts[floor]++; signalDBm(i, rat.WiFi) >= t.thresholdDBm(rat.WiFi) || signalDBm(i, rat.OFDMA) >= t.thresholdDBm(rat.OFDMA) {
			f.Reached[floor]++
		}
	}
	for floor := range t.floors {
		f.Reached[floor] /= max(counts[floor], 1)
	}
	return nil
}
