package radio_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
)

// smallCity is large enough for far masts to be estimated.
var smallCity = []string{"users=1500", "area.rings=5", "hotspots.count=200", "tier.wifi.count=200"}

// airtime is 1 over the number of access points that are busy with a cell.
func airtime(d *setup.Drop, cell int) float64 {
	busy := 1.0
	for _, other := range d.Deployment.Contenders(cell) {
		busy += d.Cells[other].Load
	}
	return 1 / busy
}

// summedSINRdB adds up a link's interference cell by cell.
func summedSINRdB(d *setup.Drop, receivedDBm []float64, cell int) float64 {
	total := noiseMW(d, cell)
	for other, dBm := range receivedDBm {
		a, b := &d.Cells[cell], &d.Cells[other]
		if other != cell && a.RAT == b.RAT && a.FrequencyGHz == b.FrequencyGHz && a.Channel == b.Channel && !slices.Contains(d.Deployment.Contenders(cell), int32(other)) {
			total += channel.Linear(dBm) * b.Load * airtime(d, other)
		}
	}
	return receivedDBm[cell] - channel.Decibels(total)
}

func TestLinksAreTheStrongestUsableCells(t *testing.T) {
	for _, n := range []*setup.Network{
		drops.Shipped("hetnet", "users=150", "tier.wifi.channels=38", "tier.wifi.extra_loss_db=0"),
		drops.Shipped("office", "users=150", "tier.wifi.channels=[38,46]"), drops.Shipped("urban-macro", "users=60"), drops.Shipped("speed", "users=60"),
	} {
		d, draws := drops.First(t, n), random.Stream(1, 0, "loads")
		loads := make([]float64, len(d.Cells))
		for i := range loads {
			loads[i] = max(0, 1.2*draws.Float64()-0.2)
		}
		d = &setup.Drop{Result: drops.AtLoads(t, d.Result, loads...)}
		for user, row := range drops.ReceivedDBm(t, d.Result) {
			for cell := range row {
				checkLink(t, d, user, cell, row)
			}
		}
	}
}

func checkLink(t *testing.T, d *setup.Drop, user, cell int, row []float64) {
	stronger, equal := 0, 0
	for other, dBm := range row {
		if d.Cells[other].Tier == d.Cells[cell].Tier && dBm > row[cell] {
			stronger++
		} else if dBm == row[cell] {
			equal++
		}
	}
	sinrDB, mw := summedSINRdB(d, row, cell), channel.Linear(row[cell])
	tier := d.Deployment.Options().Tiers[d.Cells[cell].Tier]
	mbps := testenv.Must(channel.NewRates(tier.RadioOf(&d.Cells[cell]))).Mbps(mw, channel.Linear(sinrDB)) * airtime(d, cell)
	link := d.Problem.FindLink(user, int32(cell))
	if (link >= 0 && (stronger >= 6 || mbps == 0)) || (link < 0 && stronger+equal <= 6 && mbps > 0) {
		t.Fatalf("user %d, cell %s: link %d with %d stronger cells and %g Mbit/s", user, d.Cells[cell].Name, link, stronger, mbps)
	}
	if link >= 0 {
		testenv.Near(t, "signal", d.Problem.SignalDBm[link], row[cell], 1e-4)
		testenv.Near(t, "SINR", float64(d.SINRdB[link]), sinrDB, 1e-4)
		testenv.Near(t, "rate", d.Problem.RateMbps[link]/mbps, 1, 1e-5)
	}
}

func TestResultsDoNotDependOnWorkersOrOnOtherUsers(t *testing.T) {
	for _, n := range []*setup.Network{drops.Shipped("hetnet", "users=21000", "hotspots.count=10"), drops.Shipped("city", smallCity...)} {
		n.Workers = 1
		want := drops.First(t, n)
		n.Workers = 5
		if got := drops.First(t, n); !reflect.DeepEqual(got.Problem, want.Problem) || !slices.Equal(got.SINRdB, want.SINRdB) {
			t.Error("five workers differ from one")
		}
		for user := 0; user < len(want.Users); user += len(want.Users) / 29 {
			alone := testenv.Must(want.WithUsers(t.Context(), want.Users[user:user+1]))
			if first, end := want.Problem.Links(user); !slices.Equal(alone.SINRdB, want.SINRdB[first:end]) {
				t.Fatalf("user %d alone has %v, and among others %v", user, alone.SINRdB, want.SINRdB[first:end])
			}
		}
	}
}

func TestCancelledDropStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := drops.Shipped("hetnet").Drop(ctx, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
