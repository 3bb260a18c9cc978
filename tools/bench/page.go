package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv/browser"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report"
)

func init() {
	suites["page"] = suite{
		method: "A plan's report.html, written from a finished plan and opened in headless Chromium without a GPU, at 1280 by 900. " +
			"Opening lasts from the request until the map is drawn; it is the median of 3, as is drawing its users. " +
			"The map shows all 100,000 users with short names, and an even sample of 37,500 with long names and of 100,000 in the city.",
		run: benchPage,
	}
}

func benchPage(b *bench) error {
	program, err := exec.LookPath("chromium")
	if err != nil {
		return err
	}
	chromium, err := browser.Start(context.Background(), program)
	if err != nil {
		return err
	}
	defer chromium.Close()
	users := b.size(100_000, 300)
	named, stream := []byte("user,x_m,y_m\n"), random.Stream(1, 0, "users")
	for range users {
		named = fmt.Appendf(named, "%016x%016x,%.2f,%.2f\n", stream.Uint64(), stream.Uint64(), 1000*stream.Float64()-500, 1000*stream.Float64()-500)
	}
	list := filepath.Join(b.dir, "named-users.csv")
	if err := os.WriteFile(list, named, 0o644); err != nil {
		return err
	}
	cases := []struct {
		name, config string
		settings     []string
	}{
		{"hetnet", "hetnet", []string{fmt.Sprint("users=", b.size(1680, 100))}},
		{"hetnet", "hetnet", []string{fmt.Sprint("users=", users)}},
		{"hetnet, with 32-character names", "hetnet", []string{"users=[]", "user_list.file=" + list}},
		{"city", "city", []string{"plan.offsets=false", "plan.capacity=false"}},
	}
	for _, c := range cases[:b.size(len(cases), len(cases)-1)] {
		// These analyses take long, and add only a few rows to the page.
		p, err := plan.Load(c.config, append(c.settings, "plan.ranges=false", "plan.limits=false", "plan.fit_drops=1", "plan.judge_drops=2", "solver.gap=0.05")...)
		if err != nil {
			return err
		}
		r, err := p.Run(context.Background(), plan.Options{Method: "auto"})
		if err != nil {
			return err
		}
		figure := fmt.Sprintf("%s: %d users, %d cells", c.name, len(r.Network.Users), len(r.Network.Cells))
		if err := b.measurePage(chromium, r, figure); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) measurePage(chromium *browser.Browser, r *plan.Result, figure string) error {
	write := func(name string) (*bytes.Buffer, time.Duration, error) {
		var out bytes.Buffer
		start := time.Now()
		err := report.WritePlanFile(&out, r, name)
		return &out, time.Since(start), err
	}
	html, writing, htmlErr := write("report.html")
	table, tableWriting, tableErr := write("users.csv")
	path := filepath.Join(b.dir, "report.html")
	if err := errors.Join(htmlErr, tableErr, os.WriteFile(path, html.Bytes(), 0o644)); err != nil {
		return err
	}
	timed := func(act func() error) (usage, error) {
		return b.median(3, func() (usage, error) {
			start := time.Now()
			err := act()
			return usage{wall: time.Since(start)}, err
		})
	}
	opening, err := timed(func() error { return chromium.Open(path, 1280, 900) })
	if err != nil {
		return err
	}
	drawing, err := timed(func() error {
		// Choosing another rule also turns the users on.
		_, err := chromedp.Run(chromium.Context, chromedp.Evaluate[bool](`document.querySelector('[name=rule]:not(:checked)').click(), true`))
		return errors.Join(err, chromium.Settle())
	})
	b.row(figure,
		fmt.Sprintf("%.2f MB, written in %.2f s, opens in %.2f s, draws its users in %.2f s", float64(html.Len())/1e6, writing.Seconds(), opening.wall.Seconds(), drawing.wall.Seconds()),
		fmt.Sprintf("users.csv: %.2f MB, written in %.2f s", float64(table.Len())/1e6, tableWriting.Seconds()))
	return err
}
