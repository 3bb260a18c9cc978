package comparereport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/report/internal/page"
)

func (r Report) brief() answer.Brief {
	return answer.Brief{
		Verdict: r.verdict(), Action: r.action(), Certainty: r.certainty(), Warnings: r.warnings(),
		Basis: r.Basis(), Tiles: append(r.Tiles(), r.costTile()), Trade: r.Trade() + r.LoadsNote(), Findings: r.findings(),
	}
}

func and(parts []string) string { return words.Sentence(parts, len(parts)) }

func or(parts []string) string { return strings.Replace(and(parts), " and ", " or ", 1) }

// topics lists those of throughput, coverage and capacity that have a measure of some kind.
func (r Report) topics(has func(measure) bool) (topics []string) {
	for _, m := range r.deciding() {
		if has(m) {
			topics = append(topics, m.topic)
		}
	}
	return slices.Compact(topics)
}

func (r Report) topicsLedBy(side plan.Side) []string {
	return r.topics(func(m measure) bool { return m.Lead == side })
}

func (r Report) phrasesLedBy(side plan.Side) string {
	return r.listLedBy(side, measure.phrase)
}

func (r Report) nounsLedBy(side plan.Side) string {
	return r.listLedBy(side, func(m measure) string { return m.noun })
}

func (r Report) listLedBy(side plan.Side, word func(measure) string) string {
	var parts []string
	for _, m := range r.deciding() {
		if m.Lead == side {
			parts = append(parts, word(m))
		}
	}
	return and(parts)
}

// verdict is the one sentence.
func (r Report) verdict() string {
	var text string
	switch {
	case r.Winner != plan.Neither:
		won := r.topicsLedBy(r.Winner)
		rest := or(r.topics(func(m measure) bool { return !slices.Contains(won, m.topic) }))
		text = r.labels[1] + " wins, with " + r.phrasesLedBy(r.Winner) + words.Between(", and no clear loss of ", rest, "")
		if r.Winner == plan.SideA {
			text = r.labels[0] + " wins, since " + r.labels[1] + " has " + r.phrasesLedBy(r.Winner) + words.Between(", and no clear gain in ", rest, "")
		}
	case r.IsTrade:
		text = fmt.Sprintf("No winner: %s has %s, but %s", r.labels[1], r.phrasesLedBy(plan.SideB), r.phrasesLedBy(plan.SideA))
	default:
		text = "A tie: neither is clearly better in " + or(r.topicsLedBy(plan.Neither))
	}
	switch extraA, extraB := r.extraCost(plan.SideA), r.extraCost(plan.SideB); {
	case extraA != "" && extraB != "":
		text += fmt.Sprintf("; their costs differ, as %s has %s and %s has %s", r.labels[0], extraA, r.labels[1], extraB)
	case extraA != "" && r.Winner == plan.SideA || extraB != "" && r.Winner == plan.SideB:
		text += "; but " + r.label(r.Winner) + " costs more (" + extraA + extraB + ")"
	case extraA != "":
		text += "; " + r.labels[0] + " costs more (" + extraA + ")"
	case extraB != "":
		text += "; " + r.labels[1] + " costs more (" + extraB + ")"
	}
	return text + "."
}

// extraCost says what makes a side dearer, if anything does: by the lists' costs where both have them, and else by its equipment.
func (r Report) extraCost(side plan.Side) string {
	own, other := ordered(side, &r.A, &r.B)
	if own.CostedSites > 0 && other.CostedSites > 0 && own.Cost != other.Cost {
		if own.Cost < other.Cost {
			return ""
		}
		return words.Money(own.Cost) + " against " + words.Money(other.Cost)
	}
	var parts []string
	more := func(count int, noun string) {
		if count > 0 {
			parts = append(parts, words.Count(count)+" more "+words.Plural(count, noun))
		}
	}
	more(own.Sites-other.Sites, "site")
	if own.Cells != own.Sites || other.Cells != other.Sites {
		more(own.Cells-other.Cells, "cell")
	}
	if own.Cost > other.Cost {
		parts = append(parts, "a listed cost of "+words.Money(own.Cost))
	}
	return and(parts)
}

func (r Report) action() string {
	isDearA, isDearB := r.extraCost(plan.SideA) != "", r.extraCost(plan.SideB) != ""
	isWinnerDear, _ := ordered(r.Winner, isDearA, isDearB)
	switch {
	case r.IsTrade:
		return fmt.Sprintf("Choose %s for %s, or %s for %s.", r.labels[0], r.nounsLedBy(plan.SideA), r.labels[1], r.nounsLedBy(plan.SideB))
	case r.Winner != plan.Neither && isWinnerDear:
		return "Choose " + r.label(r.Winner) + " if that gain is worth its higher cost."
	case r.Winner != plan.Neither:
		return "Choose " + r.label(r.Winner) + "."
	case isDearA && !isDearB:
		return "Choose " + r.labels[1] + ", the cheaper one."
	case isDearB && !isDearA:
		return "Choose " + r.labels[0] + ", the cheaper one."
	}
	return "Keep the one that you have."
}

func (r Report) certainty() string {
	value, interval := r.measures()[0].change()
	var text string
	switch {
	case r.Draws == 1:
		return "Nothing in these networks is random, so the figures are the model’s exactly."
	case r.Throughput.Difference == (plan.Estimate{}):
		text = fmt.Sprintf("Throughput is the same in each of %d draws.", r.Draws)
	case interval == "":
		text = fmt.Sprintf("From %s to %s, the change in throughput is %s in each of %d draws.", r.labels[0], r.labels[1], value, r.Draws)
	default:
		text = fmt.Sprintf("From %s to %s, the change in throughput is %s (95%% interval, %d draws).", r.labels[0], r.labels[1], interval, r.Draws)
	}
	if open := r.topics(measure.isOpen); open != nil {
		text += fmt.Sprintf(" More draws may show a difference in %s: --set plan.judge_drops=%d.", or(open), 4*r.Draws)
	}
	return text
}

func (r Report) warnings() (texts []string) {
	if r.FavoursMoreSites {
		texts = append(texts, "Users are drawn around the sites, so a site that only one network has brings its own users, which favours it. Say where they really are with --users FILE, --population FILE or --area.")
	}
	if r.A.Source.Survey && r.A.Assumed.Users {
		texts = append(texts, "Every surveyed place counts as an active user, so the throughputs are illustrative. State their number with --active N.")
	}
	if r.Covered.A.Value+r.Covered.B.Value == 0 {
		texts = append(texts, "No user has a link in either network.")
	} else if r.Headroom != nil && r.Headroom.A.Value+r.Headroom.B.Value == 0 {
		texts = append(texts, fmt.Sprintf("Neither network serves %s%% of the users at any demand, so both have no headroom. --set demand.target_share=0.8 asks for less.", words.Plain(100*r.TargetShare, 4)))
	}
	if r.A.Source.Calibrated != r.B.Source.Calibrated {
		texts = append(texts, "Only one of the networks is calibrated, so part of the difference is that of their models.")
	}
	return texts
}

// Basis says what the tiles were measured on.
func (r Report) Basis() string {
	return fmt.Sprintf("From %s to %s, on the same %s over %s, attached by today’s rule:", r.labels[0], r.labels[1], words.Counted(r.ActiveUsers, "user"), words.Counted(r.Draws, "draw"))
}

func (r Report) costTile() page.Tile {
	a, b, label, noun := float64(r.A.Sites), float64(r.B.Sites), "Cost, in sites", "site"
	if r.A.Sites == r.B.Sites {
		a, b, label, noun = float64(r.A.Cells), float64(r.B.Cells), "Cost, in cells", "cell"
	}
	suffix := " " + words.Plural(int(max(a-b, b-a)), noun)
	if r.A.CostedSites > 0 && r.B.CostedSites > 0 {
		a, b, label, suffix = r.A.Cost, r.B.Cost, "Listed cost", ""
	}
	tile := page.Tile{Label: label, Value: signed(b-a, words.Money) + suffix, Detail: words.Money(a) + " → " + words.Money(b)}
	if a == b {
		tile.Value = "same"
	}
	return tile
}

// userCounts counts the users by who gives them more, and those that only one side ever serves.
type userCounts struct{ led, only map[plan.Side]int }

func (r Report) countUsers() userCounts {
	counts := userCounts{map[plan.Side]int{}, map[plan.Side]int{}}
	for _, user := range r.Users {
		if counts.led[user.Lead]++; min(user.A.Mbps, user.B.Mbps) == 0 {
			counts.only[user.Lead]++
		}
	}
	return counts
}

var userMargin = words.Plain(100*plan.UserMargin, 3) + "%"

// Trade says who gains and who loses.
func (r Report) Trade() string {
	counts, whose := r.countUsers(), "Of the "+words.Counted(len(r.Users), "user")
	if !r.UsersListed {
		whose = "Of the first draw’s " + words.Counted(len(r.Users), "user")
	}
	if counts.led[plan.Neither] == len(r.Users) {
		return fmt.Sprintf("%s, none gets %s more from either network.", whose, userMargin)
	}
	got := func(side plan.Side, what string) string {
		text := words.Count(counts.led[side]) + what + " from " + r.label(side)
		if only := counts.only[side]; only > 0 {
			text += " (" + words.Count(only) + " served only there)"
		}
		return text
	}
	verb := " get"
	if counts.led[plan.SideB] == 1 {
		verb = " gets"
	}
	text := fmt.Sprintf("%s, %s, and %s.", whose, got(plan.SideB, verb+" at least "+userMargin+" more"), got(plan.SideA, ""))
	if r.Covered.Lead != plan.Neither && r.Covered.Lead == r.Throughput.Lead {
		text += fmt.Sprintf(" An outage counts as 1 kbit/s, so coverage weighs heavily in the geometric mean: the median goes from %s to %s Mbit/s.", words.Number(r.Median.A.Value), words.Number(r.Median.B.Value))
	}
	// A geometric mean weighs the slow users most, so the other figures can point the other way.
	for _, m := range r.measures() {
		if m.topic == "" && m.Lead != plan.Neither && m.Lead != r.Throughput.Lead {
			text += " " + r.labels[1] + " has " + m.phrase() + "."
		}
	}
	return text
}

func (r Report) findings() []page.Finding {
	var margins []string
	for _, m := range r.deciding() {
		margin := words.Plain(100*m.Margin, 3) + "%"
		if m.unit == share {
			margin = words.Plain(100*m.Margin, 3) + " points"
		}
		margins = append(margins, margin+" of "+m.noun)
	}
	return []page.Finding{
		{Topic: "The rule", Scope: "what makes a winner", Lead: "A network wins if it is better in throughput, coverage or capacity, and worse in none.",
			Rest: "It is better where the 95% interval of the difference leaves out zero, and the difference is at least " + or(margins) +
				". Where each is better in something there is no winner. Cost never decides, and a higher one is named."},
		{Topic: "Equipment", Scope: "what one has and the other lacks", Lead: r.equipment()},
		{Topic: "Same users", Scope: "how both got the same draws", Lead: "Each draw gives both networks the same users, and the same shadowing from the sites that they share.",
			Rest: strings.Join(append(slices.Clone(r.Shared), "The intervals cover the draws, and not the error of the model or of what was assumed."), " ")},
	}
}

// equipment says how the two networks' cells differ.
func (r Report) equipment() string {
	const mostNames = 4
	only, changed := map[plan.Side][]string{}, 0
	for _, c := range r.Cells {
		if side := onlyIn(c); side != plan.Neither {
			only[side] = append(only[side], r.cellOf(c).Name)
		} else if r.settingsChanged(c) != "" {
			changed++
		}
	}
	shared := len(r.Cells) - len(only[plan.SideA]) - len(only[plan.SideB])
	text := "They share " + words.Counted(shared, "cell")
	if changed > 0 {
		text += ", " + words.Count(changed) + " of them with other settings"
	}
	for _, side := range sides {
		if names := only[side]; names != nil {
			text += fmt.Sprintf(". %s has %s of its own: %s", r.label(side), words.Counted(len(names), "cell"), words.Sentence(names, mostNames))
		}
	}
	return text + "."
}
