package planreport

import (
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

const (
	surveyNote  = "Each dot is a measured place. A survey does not say where its cells stand, or what lies between its places."
	serviceNote = "The area’s colour is what one more user would get there under today’s rule, at the stated load."
)

// kindNote says what a map is drawn from.
func kindNote(r *plan.Result) string {
	switch {
	case !r.Map.Median:
		return "It shows one random draw of shadowing and line of sight, so its patches are no real streets."
	case r.Source.Calibrated:
		return "Every path has its median loss, which on measured ground follows the measurements."
	}
	return "Every path has its model’s median loss: a real place may be several dB better or worse."
}

// overlapNote warns of what a median channel does to SINR and throughput.
func overlapNote(r *plan.Result) string {
	if !r.Map.Median {
		return ""
	}
	const note, leastGap = "Where many cells overlap, real SINR and throughput tend to be better, as shadowing lets one cell stand out.", 0.01
	users := float64(len(r.Network.Users))
	mapped, drawn := float64(r.Map.Unserved)/users, float64(r.Rule(plan.Today).Evaluation.Outage)/users
	if mapped-drawn < leastGap {
		return note
	}
	return note + " So the map overstates the lack of service: it leaves " + words.Share(mapped) + " of the users without, and the planned drop " + words.Share(drawn) + "."
}

// drawingNote explains what is drawn over the colours.
func drawingNote(r *plan.Result, m *plan.Map) string {
	var relief, newSites string
	if hasRelief(r) && m.Floor == 0 {
		relief = "The relief is shaded, with light from the north-west."
	}
	if advisesSites(r) {
		newSites = "The colours are without the sites to build."
	} else if chosenSites(r) != nil {
		newSites = "The colours are without the candidates, which are not advised."
	}
	return sentences(relief, newSites)
}

// placeNote says where a pixel's user stands.
func placeNote(r *plan.Result, m *plan.Map) string {
	switch {
	case r.Buildings != nil && m.Floor == 0:
		return "Within a footprint the user is indoors, and elsewhere outdoors. Buildings block no path."
	case r.Buildings != nil:
		return "Only the footprints that have this floor are coloured."
	case !m.Indoors && slices.ContainsFunc(r.Network.Users, func(u scenario.User) bool { return u.Indoors }):
		return "The user is outdoors."
	}
	return ""
}

func chanceNote(r *plan.Result) string {
	over := "shadowing, line of sight and the loss into buildings"
	if r.Source.Calibrated {
		over = "what the calibration leaves unknown, which is least on measured ground"
	}
	return "A chance is that of the best cell, counted in " + words.Count(r.Map.ChanceDraws) + " draws of " + over + "."
}

func (v view) note(r *plan.Result) string {
	cells := map[rat.RAT]string{rat.OFDMA: "cellular cell", rat.WiFi: "access point"}[v.rat]
	switch {
	case v.Map == nil:
		return surveyNote
	case v.isChance:
		return sentences(chanceNote(r), placeNote(r, v.Map), drawingNote(r, v.Map))
	case v.isSignal:
		return sentences("The area’s colour is the signal of the strongest "+cells+", also where that is too weak for a link.", kindNote(r), placeNote(r, v.Map), drawingNote(r, v.Map))
	}
	return sentences(serviceNote, kindNote(r), overlapNote(r), placeNote(r, v.Map), drawingNote(r, v.Map))
}

func pageNote(r *plan.Result) string {
	var floors, dots string
	if len(r.OtherFloors) > 0 {
		floors = "It is that of the ground floor, unless another is chosen."
	}
	if r.Map.Median && !r.Source.Median {
		dots = "The users’ dots are those of the planned drop, with its draw."
	}
	return sentences(serviceNote, floors, kindNote(r), overlapNote(r), placeNote(r, r.Map), drawingNote(r, r.Map), dots, "A signal is the strongest cell’s, also where it is too weak for a link.", chanceNote(r))
}

func sentences(texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), " ")
}
