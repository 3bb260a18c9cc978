package imports

import (
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// A Technology is a generation of radio.
type Technology uint8

// The technologies.
const (
	// Unstated is that of a row in a list that names none.
	Unstated Technology = iota
	LTE
	NR
	WiFi
	UMTS
	GSM
	CDMA
	// Other covers microwave links, broadcasting, Bluetooth and the like.
	Other
	// Unknown is that of a row whose word for it means nothing here.
	Unknown
)

func (t Technology) String() string {
	return [...]string{"unstated", "LTE", "NR", "WiFi", "UMTS", "GSM", "CDMA", "other", "unknown"}[t]
}

// technologyWords has a group for each technology, in the order of their constants.
// The first group holds Other, which includes some look-alikes.
var technologyWords = lazy.Regexp(`(nb-? ?iot|lte-?m\b|cat-?m|gsm-? ?r\b|bluetooth|microwave|tetra|lora|wimax|\b(?:ble|bt|fh|fm|am|dab|dvb|tv|pmr)\b)` +
	`|(lte|\b4g|e-?utran?|ofdma|cellular)` +
	`|(\b5g|\bnr)` +
	`|(wi[-‐‑–]? ?fi(?: ?[4-7]e?\b)?|wlan|802\.?11[a-z/]*)` +
	`|(umts|\b3g|w-?cdma|hs[du]?pa|utran?)` +
	`|(gsm|\b2g|gprs|\bedge|\bdcs)` +
	`|(cdma(?:2000)?|ev-?do|1xrtt)`)

// A service is a technology, with its band where the same text names one.
type service struct {
	technology Technology
	band       Band
}

var gigahertz = lazy.Regexp(`([\d.,]+) ?ghz`)

// parseServices reads "LTE", "5G NR 3500", "2G/3G/4G" or "GSM900;LTE800/1800".
// It returns nil for a text that names no technology.
func parseServices(text string) []service {
	text = strings.ReplaceAll(table.Fold(text), "_", " ")
	// The "5G" of "5GHz" must not read as a generation.
	masked := gigahertz().ReplaceAllStringFunc(text, func(match string) string { return strings.Repeat(" ", len(match)) })
	matches := technologyWords().FindAllStringSubmatchIndex(masked, -1)
	var services []service
	for i, match := range matches {
		technology := Other
		for t := LTE; t < Other; t++ {
			if match[2*t+2] >= 0 {
				technology = t
			}
		}
		end := len(text)
		if i+1 < len(matches) {
			end = matches[i+1][0]
		}
		// "5G NR" is one service.
		if n := len(services); n > 0 && services[n-1] == (service{technology: technology}) {
			services = services[:n-1]
		}
		bands := parseBands(text[match[1]:end], technology)
		if len(bands) == 0 {
			bands = []Band{{}}
		}
		for _, band := range bands {
			services = append(services, service{technology, band})
		}
	}
	return services
}
