package billfile

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/alicost/alicost/data"
	"golang.org/x/text/width"
)

// decimalMark is what stands between a file's whole units and its fractions.
type decimalMark byte

const (
	unknownMark decimalMark = 0
	pointMark   decimalMark = '.'
	commaMark   decimalMark = ','
)

// parse reads an amount as this file spells it.
func (o *origin) parse(text []byte) (data.Money, error) {
	amount, err := data.ParseMoney(text)
	if err != nil || o.mark == commaMark {
		plain, _ := plainNumber(string(text), o.mark)
		text = []byte(plain)
		amount, err = data.ParseMoney(text)
	}
	if o.workbook {
		amount = withoutFloatNoise(amount, text)
	}
	return amount, err
}

// hasExcessDigits reports whether a number has digits other than 0 past those that Money keeps.
func hasExcessDigits(text []byte) bool {
	exponent := 0
	if at := max(bytes.IndexByte(text, 'e'), bytes.IndexByte(text, 'E')); at >= 0 {
		exponent = number(string(text[at+1:]))
		text = text[:at]
	}
	places := 0
	if mark := max(bytes.LastIndexByte(text, '.'), bytes.LastIndexByte(text, ',')); mark >= 0 {
		places = len(text) - mark - 1
	}
	significant := bytes.TrimRight(text, "0")
	places -= len(text) - len(significant)
	return places-exponent > data.Places && len(bytes.Trim(significant, "-0.,")) > 0
}

// withoutFloatNoise undoes a workbook's way of storing 1234567.89 as
// 1234567.8899999999. Excel keeps 15 digits and writes up to 17.
func withoutFloatNoise(amount data.Money, text []byte) data.Money {
	const written = 17
	if len(text) <= digitsExcelKeeps {
		return amount
	}
	mantissa, _, _ := strings.Cut(strings.ToUpper(string(text)), "E")
	digits := len(strings.TrimLeft(digitsOf(mantissa), "0"))
	whole := len(amount.Abs().Trunc(0).String())
	if digits <= digitsExcelKeeps || digits > written || whole > digitsExcelKeeps {
		return amount
	}
	return amount.Round(min(digitsExcelKeeps-whole, data.Places))
}

var (
	undecorated = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "’", "'",
		"US$", "", "CN¥", "", "JP¥", "", "¥", "", "$", "", "元", "", "CNY", "", "RMB", "", "USD", "", "JPY", "")
	groupedByMark = map[decimalMark]*regexp.Regexp{
		unknownMark: regexp.MustCompile(`^[1-9]\d{0,2}([ ']\d{3})+$`),
		pointMark:   regexp.MustCompile(`^[1-9]\d{0,2}([, ']\d{3})+$`),
		commaMark:   regexp.MustCompile(`^[1-9]\d{0,2}([. ']\d{3})+$`),
	}
)

// splitSign removes a currency, and a sign in any of the places where
// spreadsheets put it.
func splitSign(text string) (sign, digits string) {
	text = strings.TrimSpace(undecorated.Replace(width.Fold.String(text)))
	switch {
	case strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")"):
		sign, text = "-", text[1:len(text)-1]
	case strings.HasPrefix(text, "-"):
		sign, text = "-", text[1:]
	case strings.HasSuffix(text, "-"):
		sign, text = "-", text[:len(text)-1]
	default:
		text = strings.TrimPrefix(text, "+")
	}
	return sign, strings.TrimSpace(text)
}

// plainNumber respells a number as data.ParseMoney reads it. It returns ""
// for anything else.
func plainNumber(text string, mark decimalMark) (string, bool) {
	sign, digits := splitSign(text)
	point := "."
	if mark == commaMark {
		point = ","
	}
	whole, fraction, hasFraction := strings.Cut(digits, point)
	if strings.ContainsAny(whole, ",. '") {
		if !groupedByMark[mark].MatchString(whole) {
			return "", false
		}
		whole = digitsOf(whole)
	}
	plain := whole
	if hasFraction {
		plain += "." + fraction
	}
	if _, err := data.ParseMoney(plain); err != nil || plain[0] == '-' || plain[0] == '+' {
		return "", false
	}
	return sign + plain, true
}

func isNotDigit(char rune) bool { return char < '0' || char > '9' }

func digitsOf(text string) string { return strings.Join(strings.FieldsFunc(text, isNotDigit), "") }

// markOf returns the only decimal mark under which the text is a number.
func markOf(text string) decimalMark {
	_, asPoint := plainNumber(text, pointMark)
	_, asComma := plainNumber(text, commaMark)
	switch {
	case asPoint == asComma:
		return unknownMark
	case asPoint:
		return pointMark
	}
	return commaMark
}

// plainQuantity respells a usage or a unit price, and keeps text that is no number.
func (o *origin) plainQuantity(text string) string {
	// A unit price may have more places than Money keeps.
	if o.mark != commaMark && !o.workbook && strings.Trim(text, "0123456789.") == "" && !strings.HasSuffix(text, "0") {
		return text
	}
	if quantity, err := o.parse([]byte(text)); err == nil {
		return quantity.String()
	}
	return text
}

// anyNumber reads a date or an ID that a spreadsheet took for a number, as in
// 20,260,513, under either decimal mark.
func anyNumber(text string) (data.Money, bool) {
	plain, ok := plainNumber(text, pointMark)
	if !ok || groupedByMark[commaMark].MatchString(text) {
		plain, _ = plainNumber(text, commaMark)
	}
	value, err := data.ParseMoney(plain)
	return value, err == nil
}
