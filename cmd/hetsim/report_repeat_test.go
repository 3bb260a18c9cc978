//go:build unix

package main

import (
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestAPagesCommandsGiveThatPage(t *testing.T) {
	t.Parallel()
	const run = "hetsim run sweep-load --set drops=2 --set sweep.users=10,20 --set methods=auto,wifi-first,max-signal --set 'figures.formats=[]' --out made "
	own := "cp '" + smallStudyConfig(t) + "' repeat.toml; hetsim run repeat.toml --set drops=2 --set 'figures.formats=[]' --out made"
	for script, commands := range map[string]int{
		run + "--set figures.metrics=jain,p5_mbps": 1,
		run + "&& hetsim report made --methods auto,max-signal --metrics p5_mbps --baseline max-signal --set figures.cdf_points=1 --set figures.keys=users": 2,
		run + "--set figures.methods=auto && hetsim report made --set 'figures.methods=[]'":                                                                 2,
		own + " && hetsim report made --metrics jain":                                                                                                       2,
	} {
		pageOf := func(dir, script, pattern string) string {
			shell := exec.Command("sh", "-ec", script)
			shell.Dir = dir
			out, err := shell.CombinedOutput()
			paths, _ := filepath.Glob(filepath.Join(dir, pattern, "report.html"))
			if err != nil || len(paths) != 1 {
				t.Fatalf("%s gives %v and the pages %q:\n%s", script, err, paths, out)
			}
			text, _ := os.ReadFile(paths[0]) // An empty page has no commands.
			return string(text)
		}
		page, elsewhere := pageOf(t.TempDir(), script, "made"), t.TempDir()
		code := regexp.MustCompile(`(?s)<pre><code>(.*?)</code>`).FindAllStringSubmatch(page, -1)
		if err := os.WriteFile(filepath.Join(elsewhere, "repeat.toml"), []byte(html.UnescapeString(code[1][1])), 0o644); err != nil {
			t.Fatal(err)
		}
		shown := html.UnescapeString(code[0][1])
		if strings.Count(shown, "hetsim ") != commands || pageOf(elsewhere, shown, "results/*") != page {
			t.Errorf("after %s, the page is not that of its commands:\n%s", script, shown)
		}
	}
}
