package tune

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

// This file has the smooth stand-ins for the goals' service, as sums over each cell's users.
// Throughput is the sum of its users' logarithms. A demand is met while a cell has time to spare.

// A part is what one user adds to the sums of its cell.
type part struct{ linked, users, weight, logMbps, time, mbps float32 }

type cellSums struct{ users, weight, logMbps, time, mbps float64 }

func (s *cellSums) add(p *part, sign float64) {
	s.users, s.weight, s.logMbps = s.users+sign*float64(p.users), s.weight+sign*float64(p.weight), s.logMbps+sign*float64(p.logMbps)
	s.time, s.mbps = s.time+sign*float64(p.time), s.mbps+sign*float64(p.mbps)
}

// partOf rates a link that has some needs.
func (d *draw) partOf(s *sample, l *link, n *need) (p part) {
	if l.MW < n.signalMW {
		return p
	}
	c, sinr, served := n.curve, l.MW/l.followedMW, float32(1)
	if p.linked = 1; !l.hasFallback {
		served = softStep(l.MW * c.perLeastSINR / l.statedMW)
		p.linked = served * wideStep(l.MW/n.signalMW)
	}
	sinr = lesser(sinr, l.MW*c.sinrPerMW)
	rate := c.at(sinr)
	if !d.p.Goal.HasDemand() {
		weight := served * s.weight
		return part{p.linked, served, weight, weight * rate.logMbps, served * rate.perMbps, served / rate.perMbps}
	}
	// A link that fails at the stated loads may work at the true ones.
	time, weight := s.claim*rate.perMbps, s.weight*softStep(sinr*c.perLeastSINR)
	if d.isSpread {
		return part{p.linked, 1, weight, weight * rate.logMbps, time, s.claim}
	}
	if !l.hasFallback { // It must be as fast as the demand, unless carriers add their speeds.
		weight *= softStep(float32(d.ActiveShare) / time)
	}
	return part{p.linked, 1, weight, 0, time, s.claim}
}

var logOutage = math.Log(OutageMbps)

// serviceOf returns a cell's part of the goal's service, and how busy it is, given the sums of its users.
func (d *draw) serviceOf(cell int32, s *cellSums) (service, busy float64) {
	const nobody = 1e-4 // Sums that users have left keep a trace of them.
	if s.users < nobody {
		return 0, 0
	}
	own := &d.p.Cells[cell]
	airtime, users := 1.0, s.users*d.SampleWeight
	if own.RAT == rat.WiFi {
		air, _ := d.State.Air(int(cell))
		airtime = air.Followed
	}
	seated, share, backhaulMbps := min(own.MaxUsers.Max()/users, 1), airtime/max(users, 1), own.BackhaulMbps.Max()
	if d.p.Goal.HasDemand() {
		load, backhaulLoad := max(s.time, 0)*d.SampleWeight/airtime, s.mbps*d.SampleWeight/backhaulMbps
		if d.isSpread {
			return s.logMbps + s.weight*(math.Log(share*seated/max(backhaulLoad/(load+nobody), 1))-logOutage), min(load, 1)
		}
		knee := 0.9
		if d.p.Goal == Energy {
			knee = 0.7 // Its guard needs a margin, as that of coverage does.
		}
		room := knee / max(load, backhaulLoad, knee) // A full cell still satisfies its smaller claims.
		return s.weight * seated * room * room, min(load, 1)
	}
	logMbps, totalMbps := s.logMbps, airtime*s.mbps/s.users
	if own.SharesThroughput() {
		logMbps, totalMbps = 0, airtime*s.users/max(s.time, nobody*nobody)
		share = totalMbps / max(users, 1)
	}
	if totalMbps > backhaulMbps {
		share *= backhaulMbps / totalMbps
	}
	// A user without a seat mostly finds a poorer one.
	service = logMbps + s.weight*(math.Log(share)-logOutage-(1-seated))
	if own.Load == 0 {
		return service, 0
	}
	return service, min(users, 1)
}

// weighByNeed is for traffic that spreads over several carriers, where no cell's own load says who is satisfied.
// The service is then log throughput, with each user weighed by how near its share is to deciding that.
func (d *draw) weighByNeed() {
	// A logistic curve of the share over the claim. Its middle lies below 1, as users who need less leave time to the others.
	const middle, spread = 0.75, 0.45
	d.isSpread = true
	users := make([]float64, len(d.cells))
	for cell := range users {
		users[cell] = d.cells[cell].users * d.SampleWeight
	}
	for user := range int32(d.users) {
		s, odds := &d.samples[user], 1.0
		if s.Cell != rat.NoCell && s.part.time > 0 {
			airtime, _ := d.State.Air(int(s.Cell))
			odds = math.Pow(airtime.Followed/(float64(s.part.time)*users[s.Cell]*middle), 1/spread)
		}
		s.weight = float32(1 / (odds + 2 + 1/odds) / spread)
		d.setLink(user, s.link)
	}
}

func (d *draw) busyOf(cell int32, s *cellSums) float64 {
	_, busy := d.serviceOf(cell, s)
	return busy
}

// valueOf is serviceOf less what the others lose as the cell gets busier than the radio state has it. It returns the cell's watts too.
func (d *draw) valueOf(cell int32, s *cellSums) (service, watts float64) {
	c := &d.cells[cell]
	service, busy := d.serviceOf(cell, s)
	if d.p.Goal == Energy {
		watts = d.p.Supplies[cell].Watts(c.powerW, busy, c.isAsleep)
	}
	return service - c.price*(busy-c.busy), watts
}
