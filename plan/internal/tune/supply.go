package tune

import "github.com/hetsim/hetsim/channel"

// A Supply says what a cell draws from the mains: IdleW plus Slope times what it sends, or SleepW.
type Supply struct{ IdleW, Slope, SleepW float64 }

// Watts returns what a cell of some power draws while it is busy for a share of the time.
func (s Supply) Watts(powerW, busy float64, isAsleep bool) float64 {
	if isAsleep {
		return s.SleepW
	}
	return s.IdleW + s.Slope*busy*powerW
}

// PowerW turns dBm into watts.
func PowerW(dBm float64) float64 { return channel.Linear(dBm) / 1000 }

// EARTH returns the model of the EARTH project (Auer et al., IEEE Wireless Communications 18(5), 2011) for a
// cell with two transceivers, of the class whose greatest power is nearest.
func EARTH(powerDBm float64) Supply {
	const transceivers = 2
	each := Supply{4.8, 8, 2.9} // femto: 0.05 W
	switch {
	case powerDBm >= 43.5: // macro: 20 W
		each = Supply{130, 4.7, 75}
	case powerDBm >= 32.5: // micro: 6.3 W
		each = Supply{56, 2.6, 39}
	case powerDBm >= 22: // pico: 0.13 W
		each = Supply{6.8, 4, 4.3}
	}
	return Supply{transceivers * each.IdleW, each.Slope, transceivers * each.SleepW}
}
