package page

import (
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
)

// A phrase is some text, and the command-line flag that follows it. Value is set apart where a phone's line could not hold both.
type phrase struct{ Text, Flag, Value string }

var flagPattern = lazy.Regexp(`\bhetsim (tune|compare)\b|\B--(change|goal) [a-z,]{1,60}[a-z]\b|\B--(years|coverage-loss) \d{1,3}(\.\d)?%?|\B--[a-z][a-z-]{0,20}\b( [A-Z]{1,8}\b|( [\w.]{1,20})?=[\w-]{1,20}(\.\d{1,6})?)?`)

// phrases sets a text's flags apart, so that no line ends between the dashes and the name.
func phrases(text string) (parts []phrase) {
	const longestFlag = 36
	done := 0
	for _, at := range flagPattern().FindAllStringIndex(text, -1) {
		part := phrase{Text: text[done:at[0]], Flag: text[at[0]:at[1]]}
		if len(part.Flag) > longestFlag {
			part.Flag, part.Value, _ = strings.Cut(part.Flag, " ")
		}
		parts, done = append(parts, part), at[1]
	}
	return append(parts, phrase{Text: text[done:]})
}
