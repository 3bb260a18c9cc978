package studyreport

import (
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/kballard/go-shellquote"

	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/study"
)

func drawnStudy(t *testing.T, name string, overrides ...string) studyDir {
	t.Helper()
	d := studyDir{t, t.TempDir()}
	s, err := study.Load(name, append(overrides, "figures.formats=[]")...)
	d.check(err)
	results, err := s.Run(t.Context(), study.Options{Dir: d.path})
	d.check(err)
	d.write(results)
	d.draw()
	return d
}

// inPage returns the text of each element with a tag, which must hold no others.
func inPage(d studyDir, tag string) (texts []string) {
	for _, match := range regexp.MustCompile("(?s)<"+tag+">(.*?)</"+tag+">").FindAllStringSubmatch(d.text(page.FileName), -1) {
		texts = append(texts, html.UnescapeString(match[1]))
	}
	return texts
}

func TestStudyOfASiteListSaysWhatItsIntervalsLeaveOut(t *testing.T) {
	page := drawnStudy(t, "town", "drops=2", "users=20", "methods=max-signal").text(page.FileName)
	for _, want := range []string{"not a wrong assumption", "sweep its key", "hetsim plan", "Cells of tier macro have 20 MHz."} {
		if !strings.Contains(page, want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}

func TestOnSeveralBandsOnlyTheOperatorsRuleIsTodays(t *testing.T) {
	for methods, isTodays := range map[string]bool{"auto,wifi-first": false, "auto,wifi-first,today": true} {
		text := drawnStudy(t, "town", "drops=3", "users=200", "methods="+methods).text(page.FileName)
		if strings.Contains(text, "over today’s rule") != isTodays || strings.Contains(text, "add today to the methods") == isTodays {
			t.Errorf("with %s, the gain is over the wrong rule", methods)
		}
	}
}

func TestASweepsAssumptionsAreTiedToItsFirstPoint(t *testing.T) {
	text := drawnStudy(t, "town", "drops=2", "users=20", "methods=max-signal", "sweep.tier.macro.bandwidth_mhz=10,20").text(page.FileName)
	if _, after, _ := strings.Cut(text, "first point"); !strings.Contains(after, "Cells of tier pico have 20 MHz.") {
		t.Error("the page gives them as true of every point")
	}
}

func TestStudyPageInChromium(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	b := tab.StartBrowser(t)
	t.Run("one point", func(t *testing.T) {
		d := drawnStudy(t, "office", "drops=3", "users=30", "methods=auto,max-signal,wifi-first")
		p := tab.Open(t, b, d.text(page.FileName))
		p.Shows("#answer", "95% interval", "covers only the assignment")
		p.Shows("#methods", fmt.Sprintf("%.3g", d.column("summary.csv", "median_mbps_mean", "method=auto")[0]))
		p.Shows("#figures .legend", "auto", "wifi-first")
		p.CheckLayout()
	})
	t.Run("sweep", func(t *testing.T) {
		d := drawnStudy(t, "office", "drops=2", "users=9,100,20", "methods=max-rate,max-signal", `sweep.tier.wifi.carrier=["a","`+markupName+`"]`)
		p := tab.Open(t, b, d.text(page.FileName))
		p.Shows("#answer", "users matters most", "Nothing here is proved", "add wifi-first")
		p.Shows("#methods tbody", markupName)
		if !tab.Ask[bool](p, `document.querySelector('#figures').textContent.includes(%q) && !document.querySelector('tbody b, svg b')`, markupName) {
			t.Error("a swept value has not stayed text in the figures")
		}
		place := slices.IndexFunc(p.Texts("#methods thead th"), func(text string) bool { return strings.HasPrefix(text, "users") }) + 1
		p.Press(fmt.Sprintf("#methods th:nth-child(%d) button", place), kb.Enter)
		if got := slices.Compact(p.Texts(fmt.Sprintf("#methods td:nth-child(%d)", place))); !slices.Equal(got, []string{"100", "20", "9"}) {
			t.Errorf("the users sort as %q", got)
		}
		p.CheckLayout()
		p.CheckPrint("h1")
	})
	t.Run("winners, and every row in print", func(t *testing.T) {
		// Without a bias, range expansion is the strongest signal. With any, it relieves the macro cells.
		d := drawnStudy(t, "sweep-bias", "drops=6", "users=200", "methods=range-expansion,max-signal", "baseline=max-signal", "sweep.solver.bias_db.pico=0,4,5",
			"sweep.tier.pico.power_dbm=27,28,29,30")
		p := tab.Open(t, b, d.text(page.FileName))
		lows := d.column("differences.csv", "low", "metric=served_geomean_mbps")
		var want []string
		for _, low := range lows {
			want = append(want, map[bool]string{true: "winner", false: "tie"}[low > 0])
		}
		if got := p.Texts("#winners tbody .badges"); !slices.Equal(got, want) || !slices.Contains(want, "winner") || !slices.Contains(want, "tie") {
			t.Errorf("the results are %q, where the paired differences start at %v", got, lows)
		}
		p.Shows("#answer", "The winner is range-expansion at", "a tie between range-expansion and max-signal at")
		p.Shows("#methods tbody", "wins", "ties")
		if printed, shown := p.CheckPrint("#methods tbody tr"), p.Texts("#methods tbody tr"); len(printed) != 24 || len(shown) != 15 {
			t.Errorf("%d of 24 rows are printed, and %d shown after that", len(printed), len(shown))
		}
	})
	t.Run("a table wider than paper", func(t *testing.T) {
		d := drawnStudy(t, "office", "drops=2", "users=9,20", "methods=auto,max-signal", "sweep.tier.wifi.power_dbm=15", "sweep.radio.load=1",
			"figures.cdf_points=0", "figures.metrics=objective,total_mbps,mean_mbps,min_mbps,p95_mbps,jain")
		tab.Open(t, b, d.text(page.FileName)).CheckPrint("h1")
	})
}

func TestStudyHeadlineQuotesNoGainOverAStrawMan(t *testing.T) {
	for _, baseline := range []string{"random", "wifi-first"} {
		d := drawnStudy(t, "office", "drops=4", "users=40", "methods=random,max-signal,auto,wifi-first", "baseline="+baseline)
		mean := func(method string) float64 {
			return d.column("summary.csv", "served_geomean_mbps_mean", "method="+method)[0]
		}
		var percent float64
		headline := inPage(d, "h2")[0]
		_, err := fmt.Sscanf(headline, "The best method, auto, gives +%f%% in geometric mean throughput over today’s rule, wifi-first.", &percent)
		if want := 100 * (mean("auto")/mean("wifi-first") - 1); err != nil || math.Abs(percent-want) > 0.051 {
			t.Errorf("with the baseline %s and a gain of %g%%, the headline is %q", baseline, want, headline)
		}
	}
}

func TestStudyPageSaysWhatIsLacking(t *testing.T) {
	for want, overrides := range map[string][]string{
		"No drop has an answer.":                          {"methods=auto", "problem.wifi_max_users=1", "problem.ofdma_max_users=1"},
		"Of these methods, random comes closest to auto.": {"methods=auto,random", "baseline=auto", "figures.methods=random"},
		"With max-rate, geometric mean throughput":        {"methods=max-rate"},
		"no other method does better than auto.":          {"methods=auto,random", "baseline=auto"},
		"in least throughput over today’s rule, wif":      {"methods=auto,wifi-first", "problem.objective=maxmin"},
	} {
		d := drawnStudy(t, "office", append(overrides, "drops=1", "users=12")...)
		if headline := inPage(d, "h2")[0]; !strings.Contains(headline, want) || strings.Contains(strings.Join(inPage(d, "dd"), ""), "NaN") {
			t.Errorf("%v gives %q", overrides, headline)
		}
	}
}

func TestStudyPageHasTheCommandThatRepeatsIt(t *testing.T) {
	own := tempFile(t, "office.toml", "drops = 2\nusers = [8, 12]\nseed = 18446744073\n[sweep]\n\"tier.macro.power_dbm\" = { from = 40, to = 43, step = 1.5 }\n[tier.macro]\n")
	for _, c := range []struct {
		name, command string
		overrides     []string
	}{
		{"town", "hetsim run town --set drops=2 --set figures.formats=\\[] --set methods=auto,max-rate --set seed=7", []string{"drops=2", "seed=7", "methods=auto,max-rate"}},
		{"sweep-bias", "hetsim run sweep-bias --set drops=1 --set figures.formats=\\[] --set users=20", []string{"drops=1", "users=20"}},
		{own, "hetsim run repeat.toml", []string{"radio.load=0.5"}},
	} {
		d := drawnStudy(t, c.name, c.overrides...)
		code := inPage(d, "code")
		words, err := shellquote.Split(code[0])
		if err != nil || code[0] != c.command {
			t.Fatalf("the command is %q, not %q", code[0], c.command)
		}
		name := strings.Replace(words[2], "repeat.toml", tempFile(t, "repeat.toml", code[1]), 1)
		again := drawnStudy(t, name, slices.DeleteFunc(words[3:], func(word string) bool { return word == "--set" })...)
		if again.text("runs.csv") != d.text("runs.csv") {
			t.Errorf("%s does not repeat the study", code[0])
		}
	}
}

func TestALongSweepIsThinnedForThePage(t *testing.T) {
	testenv.Slow(t, "runs a long sweep")
	d := newStudyDir(t, nil, "drops=1", "users=2", "methods=max-rate,random", "sweep.seed={from=1,to=5001,step=1}")
	d.draw("figures.metrics=jain")
	for _, want := range []string{"Only 5,000 of the 5,001 points", "hetsim run repeat.toml"} {
		if !strings.Contains(d.text(page.FileName), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

// markupName would end a script and start bold text, were it not kept as text.
const markupName = "</script><b>"

func tempFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
