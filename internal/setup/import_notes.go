package setup

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

// notes says what became of a site list's rows.
func (b *cellBuilder) notes(cells []scenario.Cell) []string {
	var notes []string
	if names := slices.Sorted(maps.Keys(b.strangeTiers)); len(names) > 0 {
		notes = append(notes, fmt.Sprintf("there is no tier for %s of site, such as %s, whose rows got the usual one; a [tier.NAME] table describes one",
			words.Counted(len(names), "kind"), table.Quote(names[0])))
	}
	if len(cells) > 0 && !b.surveyed {
		notes = append(notes, describeCells(cells))
	}
	return notes
}

func describeCells(cells []scenario.Cell) string {
	sites, byTier := map[string]bool{}, map[string]int{}
	for _, cell := range cells {
		sites[cell.Site] = true
		byTier[cell.Tier]++
	}
	var tiers []string
	for _, tier := range slices.Sorted(maps.Keys(byTier)) {
		tiers = append(tiers, words.Count(byTier[tier])+" "+tier)
	}
	return fmt.Sprintf("the list gives %s with %s (%s); what it does not state comes from their tiers",
		words.Counted(len(sites), "site"), words.Counted(len(cells), "cell"), strings.Join(tiers, ", "))
}

// unknownChannels holds what each value of survey.channels assumes.
var unknownChannels = map[string]string{
	"separate": "each is given a channel of its own, with no interference or shared airtime, which is the best case. --radios FILE gives channels; --set survey.channels=planned or shared assumes less",
	"planned":  "each gets one of its tier's, and those on one channel take turns or interfere",
	"shared":   "all share one, which is the worst case",
}

func (b *cellBuilder) assumptions() []string {
	var all []string
	addIf := func(count int, noun, format string, args ...any) {
		if count > 0 {
			all = append(all, fmt.Sprintf(format, append([]any{words.Counted(count, noun)}, args...)...))
		}
	}
	for _, carrier := range slices.Sorted(maps.Keys(b.noBand)) {
		addIf(b.noBand[carrier], "cell", "The file gives no band for %s: those of one operator share a carrier, %s, and interfere. Real networks have several, and more capacity.", carrier)
	}
	for _, mhz := range slices.Sorted(maps.Keys(b.usualWidth)) {
		addIf(b.usualWidth[mhz], "cell", "For %s, the band's usual %g MHz replaces the tier's bandwidth.", mhz)
	}
	addIf(b.noAzimuth, "site carrier", "The file gives no azimuth for %s: each has its tier's sectors.")
	addIf(b.assumedAzimuth, "cell", "The list marks the azimuth of %s as assumed.")
	addIf(b.asleep, "cell", "The list puts %s to sleep, to neither serve nor interfere.")
	addIf(b.asOmni, "cell", "The file gives no direction for %s: each is one omnidirectional cell, with 4.8 dB less gain than its tier's sectors.")
	addIf(b.unaimedPatterns, "row", "The file gives a directional pattern but no azimuth for %s: the pattern is not used there.")
	addIf(b.asIndoor, "row", "A floor and a low power make an indoor cell of %s.")
	addIf(b.widened, "access point", "A wider channel covers that of %s: all within it count as one channel.")
	if b.surveyed {
		addIf(b.noChannel, "access point", "Channels are unknown for %s: %s.", unknownChannels[b.cfg.Survey.Channels])
	} else {
		addIf(b.noChannel, "access point", "The file gives no channel for %s: each gets one of its tier's.")
	}
	return all
}
