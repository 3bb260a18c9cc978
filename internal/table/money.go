package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/currency"
	"golang.org/x/text/unicode/norm"

	"github.com/hetsim/hetsim/internal/lazy"
)

// Money is the dimension of prices. Their currency is passed over, but a column has only one.
var Money = &Dimension{advice: "money"}

// A priceList is what a column of prices has shown so far.
type priceList struct {
	currency string
	// thousands is the first price whose only mark was taken to stand between thousands.
	thousands     doubt
	thousandsMark byte
	// decimalMarks holds those that were surely decimal ones.
	decimalMarks []byte
}

var (
	// price has the groups: what stands before, the figure, and what stands behind.
	// Ledgers write a lone dash for 0, and ",-" for no cents.
	price        = lazy.Regexp(`^([^\d-]*?) ?(-|-?\d(?:[\d.,' ]*\d)?)(?:[.,]--?)? ?([^\d-]*)$`)
	multipleWord = lazy.Regexp(`^(Mio\.?|[kKM]) ?`)
	// currencySign leaves out the k€, T€ and M$ that stand for a multiple.
	currencySign  = lazy.Regexp(`^(\p{Sc}|[A-JLN-Z]\$|[A-Z][A-Za-z]{1,2}[$¥£])( ?[A-Z]{2,3})?$|^[A-Z]{3} \p{Sc}$`)
	currencyWords = strings.Fields("euro euros dollars kr kr. zł kč ft fr fr. sfr sfr. lei лв лв. руб руб. грн rs rs. rp r rm tl kn din rmb ksh s/ 円 元 원 ر.س د.إ")
	// lakhs are how India groups digits: 12,34,567.
	lakhs = lazy.Regexp(`^\d{1,2}(,\d\d)+,\d{3}(\.\d+)?$`)
	// directionMarks surround the signs of right-to-left scripts.
	directionMarks = strings.NewReplacer("\u200e", "", "\u200f", "", "—", "-")
	multiples      = map[string]float64{"": 1, "k": 1e3, "m": 1e6, "mio": 1e6}
)

func isCurrency(text string) bool {
	_, err := currency.ParseISO(text)
	return err == nil || currencySign().MatchString(text) || slices.Contains(currencyWords, strings.ToLower(text))
}

// parsePrice reads $12,500.50, 12.500,50 €, CHF 12'500.–, EUR 80k, or ($250) for −250.
func (r *Reader) parsePrice(column int) (float64, error) {
	text := r.Text(column)
	notPrice := func() (float64, error) {
		return 0, r.Errorf(column, "%s is not an amount of money: write one like 12500.50, or leave the field empty", Quote(text))
	}
	plain := directionMarks.Replace(typographic.Replace(norm.NFKC.String(text[:min(len(text), 100)])))
	sign := 1.0
	if strings.Contains(plain, "(") && strings.Contains(plain, ")") {
		sign, plain = -1, strings.NewReplacer("(", " ", ")", " ").Replace(plain)
	} else if rest, ok := strings.CutPrefix(plain, "-"); ok && strings.ContainsAny(rest, "0123456789") {
		sign, plain = -1, rest
	}
	match := price().FindStringSubmatch(strings.Join(strings.Fields(plain), " "))
	if match == nil || len(text) > 100 {
		return notPrice()
	}
	figure, behind, word := match[2], match[3], ""
	if !isCurrency(behind) {
		word = multipleWord().FindString(behind)
	}
	name := strings.TrimSpace(match[1] + " " + behind[len(word):])
	if name != "" && !isCurrency(name) {
		return notPrice()
	}
	if err := r.checkCurrency(column, name); err != nil || figure == "-" {
		return 0, err
	}
	if lakhs().MatchString(figure) {
		figure = strings.ReplaceAll(figure, ",", "")
	}
	multiple := multiples[Key(word)]
	if n, ok := parsePlain([]byte(figure)); ok && name != "" && multiple == 1 {
		return sign * r.settlePrice(n, column), nil
	}
	value, ok := r.parseFigure(figure, column)
	if !ok {
		return notPrice()
	}
	return sign * value * multiple, nil
}

// settlePrice goes by the custom that a price with a currency has two decimals or
// none, so that $12,500 and 12.500 € are both thousands.
func (r *Reader) settlePrice(n plainNumber, column int) float64 {
	prices := &r.columns[column].prices
	unit, _ := currency.ParseISO(prices.currency) // A sign gives the unknown unit, which has two.
	decimals, _ := currency.Standard.Rounding(unit)
	switch {
	case !n.twoWays:
		if n.mark != 0 && !slices.Contains(prices.decimalMarks, n.mark) {
			prices.decimalMarks = append(prices.decimalMarks, n.mark)
		}
		return n.value
	case r.marks.stated != 0 || decimals == 3:
		return r.settle(n, column)
	case prices.thousandsMark == 0:
		prices.thousands, prices.thousandsMark = doubt{r.Text(column), r.row.line, column}, n.mark
	}
	return math.Round(n.value * 1000)
}

// priceAmbiguity returns an error for a column in which one mark has both jobs.
func (r *Reader) priceAmbiguity() error {
	for i := range r.columns {
		if prices := &r.columns[i].prices; slices.Contains(prices.decimalMarks, prices.thousandsMark) {
			return r.twoWays(prices.thousands, string(rune(prices.thousandsMark)))
		}
	}
	return nil
}

func (r *Reader) checkCurrency(column int, name string) error {
	prices := &r.columns[column].prices
	if prices.currency = cmp.Or(prices.currency, name); name == "" || mayBeOneCurrency(name, prices.currency) {
		return nil
	}
	return r.Errorf(column, "%s is in %s, and a price above it in %s: give them all in one currency", Quote(r.Text(column)), name, prices.currency)
}

// mayBeOneCurrency is true of € and EUR, and of $ and CAD.
func mayBeOneCurrency(a, b string) bool {
	_, errA := currency.ParseISO(a)
	_, errB := currency.ParseISO(b)
	if errA == nil && errB == nil {
		return strings.EqualFold(a, b)
	}
	signA, signB := signOf(a), signOf(b)
	return strings.Contains(signA, signB) || strings.Contains(signB, signA)
}

func signOf(name string) string {
	if unit, err := currency.ParseISO(name); err == nil {
		name = fmt.Sprint(currency.NarrowSymbol(unit))
	} else if strings.HasPrefix(strings.ToLower(name), "euro") {
		name = "€"
	}
	return strings.ToLower(strings.TrimSuffix(norm.NFKC.String(name), "."))
}
