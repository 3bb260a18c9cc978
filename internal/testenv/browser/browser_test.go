package browser

import (
	"errors"
	"math"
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

func TestAPrintoutIsMeasuredAsItLiesOnPaper(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	b, err := Start(t.Context(), testenv.Program(t, "chromium"))
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	for body, want := range map[string]Printout{
		`<p style="font-size:9pt">small</p>`: {LeastTypePt: 9},
		`<svg width="100pt" height="100pt" viewBox="0 0 200 200"><text transform="translate(50 150) rotate(-90)" font-size="13">halved</text></svg>`: {LeastTypePt: 6.5},
		`<canvas style="width:2in"></canvas><script>document.querySelector('canvas').getContext('2d').fillRect(0, 0, 9, 9)</script>`:                 {LeastTypePt: 12, PictureWidthPt: 144},
	} {
		path := filepath.Join(t.TempDir(), "page.html")
		if err := errors.Join(os.WriteFile(path, []byte(`<!doctype html><html class="live"><p style="font-size:12pt">plain</p>`+body), 0o644), b.Open(path, 400, 400)); err != nil {
			t.Fatal(err)
		}
		if got, err := b.Print(); err != nil || math.Abs(got.LeastTypePt-want.LeastTypePt) > 0.02 || math.Abs(got.PictureWidthPt-want.PictureWidthPt) > 0.5 {
			t.Errorf("%s gives %+v and %v, not %+v", body, got, err, want)
		}
	}
}
