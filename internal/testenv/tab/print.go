package tab

// CheckPrint prints the page, and fails the test if any type is under 7 pt, be it in the text, a
// chart or the map. It returns the texts of some elements as they stood while the page was printed.
func (p Tab) CheckPrint(selector string) []string {
	p.Helper()
	// A canvas prints as a picture, so its type is noted as a share of its width when it is drawn.
	Ask[bool](p, `{
		const pens = CanvasRenderingContext2D.prototype, { fillText } = pens;
		window.printed = { share: 0 };
		pens.fillText = function (...all) {
			printed.share = parseFloat(this.font) * this.getTransform().a / this.canvas.width;
			fillText.apply(this, all);
		};
		document.querySelector('[name=all]')?.click();
		addEventListener('beforeprint', () => {
			pens.fillText = fillText;
			printed.texts = [...document.querySelectorAll(%q)].map(e => e.textContent);
		}, { once: true });
		true }`, selector)
	must(p.T, p.Settle())
	printout, err := p.Print()
	must(p.T, err)
	const leastPt = 6.99
	if printout.LeastTypePt < leastPt {
		p.Errorf("the smallest printed type has %.2f pt", printout.LeastTypePt)
	}
	if mapPt := Ask[float64](p, `printed.share`) * printout.PictureWidthPt; len(p.Texts(".map")) > 0 && mapPt < leastPt {
		p.Errorf("the map's printed type has %.2f pt", mapPt)
	}
	return Ask[[]string](p, `printed.texts`)
}
