// Package tab lets a test read and work a report's page in Chromium.
package tab

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/browser"
)

// A Tab fails its test after any console error, and any request but for the page.
type Tab struct {
	*testing.T
	*browser.Browser
}

// StartBrowser starts a Chromium that ends with the test.
func StartBrowser(t *testing.T) *browser.Browser {
	t.Helper()
	b, err := browser.Start(t.Context(), testenv.Program(t, "chromium"))
	must(t, err)
	t.Cleanup(b.Close)
	return b
}

// Open shows a page.
func Open(t *testing.T, b *browser.Browser, html string) Tab {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	must(t, os.WriteFile(path, []byte(html), 0o644))
	must(t, b.Open(path, 1200, 900))
	return Tab{t, b}
}

// Do lets the page settle after each action.
func (p Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	for _, action := range actions {
		must(p.T, chromedp.Do(p.Context, action))
		Ask[bool](p, `new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))`)
		must(p.T, p.Settle())
	}
}

// Click clicks an element.
func (p Tab) Click(selector string) { p.Helper(); p.Do(chromedp.Click(chromedp.CSS(selector))) }

// Press types keys into an element.
func (p Tab) Press(selector, keys string) {
	p.Helper()
	p.Do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(keys))
}

// Ask returns the value of a JavaScript expression.
func Ask[T any](p Tab, expression string, args ...any) T {
	p.Helper()
	answer, err := chromedp.Run(p.Context, chromedp.Evaluate[T](fmt.Sprintf(expression, args...), chromedp.EvalAwaitPromise))
	must(p.T, err)
	return answer
}

// Texts returns what a reader sees of each element.
func (p Tab) Texts(selector string) []string {
	p.Helper()
	return Ask[[]string](p, `[...document.querySelectorAll(%q)].map(e => e.innerText)`, selector)
}

// Shows fails the test unless the elements show each wanted text.
func (p Tab) Shows(selector string, wanted ...string) {
	p.Helper()
	text := strings.Join(p.Texts(selector), "\n")
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			p.Errorf("%s lacks %q:\n%s", selector, want, text)
		}
	}
}

// CheckLayout looks for values that leaked, and for anything that a phone or a printer would cut off.
func (p Tab) CheckLayout() {
	p.Helper()
	if leak := Ask[string](p, `document.body.innerText.match(/.*(\bNaN|\bInf\b|undefined|\bnull\b|ZgotmplZ|%%!).*/)?.[0] ?? ''`); leak != "" {
		p.Errorf("the page shows %q", leak)
	}
	if dead := Ask[int](p, `[...document.querySelectorAll('nav a')].filter(a => !document.querySelector(a.hash)).length`); dead > 0 {
		p.Errorf("%d links lead nowhere", dead)
	}
	p.Do(chromedp.EmulateViewport(340, 700))
	if width := Ask[int](p, `document.documentElement.scrollWidth`); width > 340 {
		p.Errorf("the page is %d pixels wide on a phone of 340", width)
	}
	const printedWidth = 680 // A4 within the margins.
	p.Do(chromedp.EmulateViewport(printedWidth, 900), emulateMedia("print"))
	if width := Ask[int](p, `document.documentElement.scrollWidth`); width > printedWidth {
		p.Errorf("the page is %d pixels wide on paper of %d", width, printedWidth)
	}
	p.Do(emulateMedia(""), chromedp.EmulateViewport(1200, 900))
}

func emulateMedia(media string) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media})
		return err
	})
}

// OnEachPage runs a script before those of every page.
func OnEachPage(script string) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: script})
		return err
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
