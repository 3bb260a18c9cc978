package project

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/manual"
)

var (
	link        = regexp.MustCompile(`\]\(([^)#:\s]*)(?:#([^)]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
	code        = regexp.MustCompile("(?ms)^```.*?^```$|`[^`\n]*`")
)

func anchors(page manual.Page) (all []string) {
	for _, title := range heading.FindAllStringSubmatch(page.Text, -1) {
		all = append(all, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return all
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range manual.Pages(t) {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(page.Text, ""), -1) {
			target := page.Path
			if match[1] != "" {
				target = path.Join(path.Dir(page.Path), match[1])
			}
			if _, err := os.Stat(filepath.Join(testenv.Root(t), target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", page.Path, target)
			} else if match[2] != "" && !slices.Contains(anchors(manual.Read(t, target)), match[2]) {
				t.Errorf("%s links to %s#%s, which has no such heading", page.Path, target, match[2])
			}
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	pages := manual.Pages(t)
	for _, page := range pages[1:] {
		if !strings.Contains(pages[0].Text, "]("+page.Path+")") {
			t.Errorf("the README has no link to %s", page.Path)
		}
	}
}

func TestTheManualsConfigsLoad(t *testing.T) {
	for _, page := range manual.Pages(t) {
		for _, block := range page.Blocks("toml") {
			if _, err := setup.Checked(config.Parse("the block at "+block.Place, block.Text)); err != nil {
				t.Error(err)
			}
		}
	}
}
