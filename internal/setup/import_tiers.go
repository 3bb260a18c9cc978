package setup

import (
	"maps"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/table"
)

// A rowClass is what decides a listed row's tier.
type rowClass struct {
	tier       string
	technology imports.Technology
	// isIndoor is true of a cellular row with a floor and a low power.
	isIndoor bool
}

func (b *cellBuilder) classOf(t imports.Transmitter) rowClass {
	// 3GPP's local-area cells send 24 dBm at each of up to four antennas.
	const mostIndoorDBm, mostIndoorEIRPDBm = 30, 36
	isWeak := t.PowerDBm != nil && *t.PowerDBm <= mostIndoorDBm || t.PowerDBm == nil && t.EIRPDBm != nil && *t.EIRPDBm <= mostIndoorEIRPDBm
	return rowClass{t.Tier, t.Technology, isWeak && t.Floor != nil && t.Technology != imports.WiFi && !b.cfg.Radio.IsBasic()}
}

// namedTier returns the config's tier of a name, or the preset that it suggests, or "".
func namedTier(cfg *config.Config, name string) string {
	if _, ok := cfg.Tiers[name]; ok {
		return name
	}
	for _, tier := range slices.Sorted(maps.Keys(cfg.Tiers)) {
		if table.Key(tier) == table.Key(name) {
			return tier
		}
	}
	if preset := cfg.Tier(name).Preset; preset != "plain" {
		return preset
	}
	return ""
}

// tierOf takes the tier that the row names, else the config's for such rows, else
// the config's only one of that RAT, else the preset.
func (b *cellBuilder) tierOf(class rowClass) string {
	isWiFi := func(tier string) bool { return b.cfg.Tier(tier).RAT == "wifi" }
	fits := func(tier string) bool {
		return tier != "" && (class.technology == imports.Unstated || isWiFi(tier) == (class.technology == imports.WiFi))
	}
	usual := "macro"
	if class.technology == imports.WiFi {
		usual = "wifi"
	} else if class.isIndoor {
		usual = "indoor"
	}
	// A list's indoor cells and its masts have no tier in common.
	isApart := func(tier string) bool {
		preset := b.tier(tier).Preset
		return class.isIndoor && preset == "macro" || !class.isIndoor && b.hasIndoorRows && preset == "indoor"
	}
	if class.tier != "" && class.technology != imports.WiFi && namedTier(b.cfg, class.tier) == "" {
		b.strangeTiers[class.tier] = true
	}
	for _, name := range []string{class.tier, class.technology.String(), b.cfg.Sites.Tier} {
		if tier := namedTier(b.cfg, name); name != "" && fits(tier) && (name != "WiFi" || b.cfg.IsSet("tier."+tier)) {
			return tier
		}
	}
	own := slices.DeleteFunc(slices.Sorted(maps.Keys(b.cfg.Tiers)), func(tier string) bool {
		return !fits(tier) || isApart(tier) || isForOtherGeneration(tier, class.technology) || (len(b.cfg.Tiers) > 1 && isWiFi(tier) != isWiFi(usual))
	})
	if len(own) == 1 && (b.cfg.Tier(own[0]).Layout == "auto" || b.cfg.Tier(own[0]).Layout == "none") {
		return own[0]
	}
	return usual
}

// isForOtherGeneration is true of a tier named nr for an LTE row, and the reverse.
func isForOtherGeneration(tier string, technology imports.Technology) bool {
	name := table.Key(tier)
	return (name == "lte" || name == "nr") && technology != imports.Unstated && name != table.Key(technology.String())
}
