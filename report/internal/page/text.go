package page

import "regexp"

// A phrase is some text, and the command-line flag that follows it.
type phrase struct{ Text, Flag string }

// FitsAPhone reports whether the flag can be kept on one line, for the template.
func (p phrase) FitsAPhone() bool { return len(p.Flag) <= 36 }

var flagPattern = regexp.MustCompile(`\bhetsim (tune|compare)\b|\B--(change|goal) [a-z,]{1,60}[a-z]\b|\B--[a-z][a-z-]{0,20}\b( [A-Z]{1,8}\b|( [\w.]{1,20})?=[\w-]{1,20})?`)

// phrases sets a text's flags apart, so that no line ends between the dashes and the name.
func phrases(text string) (parts []phrase) {
	done := 0
	for _, at := range flagPattern.FindAllStringIndex(text, -1) {
		parts, done = append(parts, phrase{text[done:at[0]], text[at[0]:at[1]]}), at[1]
	}
	return append(parts, phrase{Text: text[done:]})
}
