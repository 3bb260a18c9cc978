package plan

import (
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
)

// A demand is the traffic that the users of a network's drops ask for.
type demand struct {
	config.Demand
	net *setup.Network
}

// of returns each user's demand, and how many took the config's.
func (dm demand) of(d *setup.Drop) (mbps []float64, unlisted int) {
	mbps, unlisted = slices.Repeat([]float64{dm.Mbps}, len(d.Users)), len(d.Users)
	for user, row := range d.Rows {
		if listed := dm.net.Inputs.Users[row].DemandMbps; listed != nil {
			mbps[user] = *listed
			unlisted--
		}
	}
	return mbps, unlisted
}

// isAssumedForAll reports whether every user of a drop has the default demand.
func (dm demand) isAssumedForAll(cfg *config.Config, d *setup.Drop) bool {
	_, unlisted := dm.of(d)
	return unlisted == len(d.Users) && assumesDemand(cfg)
}
