package planreport

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
)

const (
	// smallGain is one that seldom pays for changing a network.
	smallGain = 0.02
	// markedChange is a share of the headroom that is more than one drop's luck.
	markedChange = 0.05
)

func withInterval(gain plan.Estimate) string {
	if gain.Low < gain.High {
		return words.Gain(gain.Value) + " (95% interval " + words.Span(gain.Low, gain.High, words.Gain) + ")"
	}
	return words.Gain(gain.Value)
}

// offsetsGain is the one to expect: the delivered one, where that is known.
func offsetsGain(o *plan.Offsets) plan.Estimate {
	if math.IsNaN(o.DeliveredGain.Value) {
		return o.Gain
	}
	return o.DeliveredGain
}

// settingsName names what was fitted.
func settingsName(r *plan.Result) string {
	switch {
	case mixesRATs(r):
		return "offsets and thresholds"
	case r.Network.Has(rat.WiFi):
		return "thresholds"
	}
	return "offsets"
}

func sayOffsets(r *plan.Result) (p paragraph) {
	o := r.Offsets
	if o == nil {
		return nil
	}
	judgedOn, settings, gives := HeldOutName(r, o.JudgedOn), settingsName(r), "give"
	if hasDelivered(r) {
		gives = "deliver"
	}
	switch {
	case o.Harmful:
		p.add("Change nothing. On %s, the best %s found broke a limit that today's rule keeps.", judgedOn, settings)
	case o.LosesOnDrop:
		p.add("Change nothing. On %s, the best %s found deliver %s, but on this drop they lose to today's rule.", judgedOn, settings, withInterval(o.DeliveredGain))
	case !numeric.Finite(o.Gain.Low):
		p.add("Change nothing. Today's rule turns users away, so a gain over it cannot be judged.")
	case !o.Recommended && offsetsGain(o).Low > 0:
		p.add("Change nothing. On %s, the best %s found give %s over today's rule at the stated load.", judgedOn, settings, withInterval(o.Gain))
	case !o.Recommended:
		p.add("Change nothing. On %s, the best %s found %s %s over today's rule.", judgedOn, settings, gives, withInterval(offsetsGain(o)))
	default:
		p.add("%s", offsetsAdvice(r))
		p.add("On %s, the %s %s %s over today's rule.", judgedOn, settings, gives, withInterval(offsetsGain(o)))
		switch plain := r.Rule(plan.Today).Method == "max-signal"; {
		case !r.Network.Has(rat.OFDMA):
		case plain && numeric.Finite(o.Recovered):
			p.add("They go %s of the way from the strongest cell to the optimum.", words.Percent(o.Recovered))
		case slices.ContainsFunc(o.FrequencyDB, numeric.Finite):
			p.add("They are for carriers of equal priority. Between LTE and NR, only each frequency's offset counts.")
		case r.Rule(plan.Fastest) != nil:
			p.add("They are for carriers of equal priority.")
		}
		sayOutlook(r, &p, o.Outlook)
		if offsetsGain(o).Value > shown(r.Rule(r.Recommended)).Gain {
			p.add("Those cases have more to gain than this drop, where they give %s.", words.Gain(shown(r.Rule(plan.WithOffsets)).Gain))
		}
	}
	return p
}

// offsetsAddCapacity is true where a network that falls short has markedly more capacity with them, or enough.
func offsetsAddCapacity(r *plan.Result) bool {
	if !isShort(r) || r.Offsets == nil || r.Offsets.Outlook == nil {
		return false
	}
	return isEnough(r, r.Offsets.Outlook) || r.Offsets.Outlook.Headroom > (1+markedChange)*r.Capacity.Headroom
}

func offsetsCostCapacity(r *plan.Result) bool {
	o := r.Offsets
	return o.Outlook != nil && !r.Illustrative && o.Outlook.Headroom < (1-markedChange)*r.Capacity.Headroom
}

// advisesOffsets is true where they surely gain, and by enough to be worth the change.
func advisesOffsets(r *plan.Result) bool {
	o := r.Offsets
	return o != nil && o.Recommended && (offsetsAddCapacity(r) || offsetsGain(o).Value >= smallGain && !offsetsCostCapacity(r))
}

// settingsFiles names the files that hold what was fitted.
func settingsFiles(r *plan.Result) string {
	switch {
	case mixesRATs(r):
		return "offsets.csv and steering.csv"
	case r.Network.Has(rat.WiFi):
		return "steering.csv"
	}
	return "offsets.csv"
}

func offsetsAdvice(r *plan.Result) string {
	switch advised := advisesOffsets(r); {
	case !advised && offsetsGain(r.Offsets).Value < smallGain:
		return words.Capital(settingsName(r)) + " gain little."
	case !advised:
		return words.Capital(settingsName(r)) + " gain throughput, but cost capacity."
	case mixesRATs(r):
		return "Add offsets.csv to the cellular cells' RSRP, and steer WiFi by the thresholds of steering.csv."
	case r.Network.Has(rat.WiFi):
		return "Give each access point the least signal of steering.csv, below which it steers a client away."
	}
	return "Apply offsets.csv, which adds to each cell's RSRP."
}

// sayOutlook says what a change does to the capacity.
func sayOutlook(r *plan.Result, p *paragraph, after *plan.Outlook) {
	if after == nil || !hasVerdict(r) && !hasRoom(r) {
		return
	}
	c := r.Capacity
	before, then := words.Multiple(c.Headroom), words.Multiple(after.Headroom)
	if before == then || !numeric.Finite(c.Headroom+after.Headroom) {
		return
	}
	if hasRoom(r) {
		p.add("Capacity goes from %s to %s Mbit/s.", words.About(c.CarriedMbps), words.About(c.CarriedMbps*after.Headroom/c.Headroom))
		return
	}
	p.add("Capacity goes from %s to %s times %s: %s.", before, then, loadName(r), sufficiency(r, after))
}

func sufficiency(r *plan.Result, after *plan.Outlook) string {
	switch {
	case isEnough(r, after):
		return "enough for next year"
	case after.Satisfied >= r.Capacity.TargetShare:
		return "too little for next year"
	}
	return "too little"
}
