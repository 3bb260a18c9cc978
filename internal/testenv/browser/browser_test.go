package browser

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv"
)

func TestAPageThatIsNotQuietFails(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	b, err := Start(t.Context(), testenv.Program(t, "chromium"))
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	for want, body := range map[string]string{
		"exception": "<script>missing()</script>",
		"console":   "<script>console.error('no')</script>",
		"request":   `<script src="beside.js"></script>`,
		"log":       `<meta http-equiv="Content-Security-Policy" content="script-src 'none'"><script>1</script>`,
	} {
		dir := t.TempDir()
		for name, text := range map[string]string{"page.html": `<!doctype html><html class="live">` + body, "beside.js": ""} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if err := b.Open(filepath.Join(dir, "page.html"), 400, 400); err == nil || !strings.Contains(err.Error(), want+": ") {
			t.Errorf("%s gives %v", body, err)
		}
	}
}
