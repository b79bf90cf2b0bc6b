// Package jsonrow decodes the row objects of billing replies, exactly.
package jsonrow

import (
	"bytes"
	"io"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/alicost/alicost/data"
)

// NewStream returns a JSON decoder with the options that suit bills: a stray
// byte in a name does not fail a reply. It reads a *bytes.Buffer in place.
func NewStream(r io.Reader) *jsontext.Decoder {
	return jsontext.NewDecoder(r, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

// Decoder decodes row after row. The zero value is ready; it is not safe for
// concurrent use.
type Decoder struct {
	// Required is the field that every row must hold; see Dataset.Required.
	// With none, any object is a row.
	Required data.Field
	// FieldOf gives a member's field, or 0. Without it, only the API's exact names are known.
	FieldOf func(name string) data.Field
	// KeepsOddText is for rows that people's scripts have written. A list, an object or a date in another
	// spelling is left for the caller to read, and an empty member does not empty another of the same field.
	KeepsOddText bool

	members []member // of the row before, whose order the next row mostly shares
	scratch []byte
	gaps    gaps
	filled  [256]bool // the row's text fields that have a value
}

type member struct {
	quoted string
	field  data.Field // 0 when unknown
}

// Row reads the next value of in, an object, into the current row of b. It
// does not end the row, so the caller can set fields before and after; an empty
// month or date leaves the one set before.
//
// A *data.Error is about the row's content; any other error is in's own. After
// an error, b's current row is unusable.
func (d *Decoder) Row(in *jsontext.Decoder, b *data.Builder) error {
	open, err := in.ReadToken()
	if err != nil {
		return err
	}
	if open.Kind() != '{' {
		return unusable(data.Say("A row is not a JSON object."))
	}
	d.gaps.reset()
	clear(d.filled[:])
	hasRequired := d.Required == 0
	for at := 0; in.PeekKind() != '}'; at++ {
		name, err := in.ReadValue()
		if err != nil {
			return err
		}
		field := d.field(at, name)
		value, err := in.ReadValue()
		if err != nil {
			return err
		}
		switch {
		case field == 0:
		case field.IsNumber():
			given, err := d.setNumber(b, field, value)
			if err != nil {
				return err
			}
			hasRequired = hasRequired || given && field == d.Required
		default:
			d.setText(b, field, value)
			hasRequired = hasRequired || field == d.Required && len(d.Text(value)) > 0
		}
	}
	if _, err := in.ReadToken(); err != nil {
		return err
	}
	if !hasRequired {
		return unusable(data.Say("A row has no %s.", d.Required.String()))
	}
	d.gaps.fill(b)
	return nil
}

// Text returns a string, number or boolean as cleaned text, and anything else
// as empty. The result is valid until the next use of d or of value's decoder.
func (d *Decoder) Text(value jsontext.Value) []byte {
	switch value.Kind() {
	case '"':
		text := value[1 : len(value)-1]
		if bytes.IndexByte(text, '\\') >= 0 || !utf8.Valid(text) {
			// Its only complaint is invalid UTF-8, which it has replaced.
			d.scratch, _ = jsontext.AppendUnquote(d.scratch[:0], value)
			text = d.scratch
		}
		return data.CleanText(text)
	case '0', 't', 'f':
		return value
	}
	return nil
}

func (d *Decoder) field(at int, name jsontext.Value) data.Field {
	if at < len(d.members) && d.members[at].quoted == string(name) {
		return d.members[at].field
	}
	field, _ := data.FieldNamed(d.Text(name))
	if d.FieldOf != nil {
		field = d.FieldOf(string(d.Text(name)))
	}
	if at == len(d.members) {
		d.members = append(d.members, member{})
	}
	d.members[at] = member{string(name), field}
	return field
}

func (d *Decoder) setText(b *data.Builder, field data.Field, value jsontext.Value) {
	text := d.Text(value)
	if d.KeepsOddText {
		text = oddText(text, value)
		if len(text) == 0 && d.filled[field] {
			return
		}
		d.filled[field] = len(text) > 0
	}
	switch field {
	case data.BillingCycle, data.ConsumePeriod, data.AmortizationPeriod, data.SplitBillingCycle:
		text = monthOf(text)
		if len(text) == 0 {
			return
		}
	case data.ApplicableProducts:
		if value.Kind() != '"' {
			text = listed(value)
		}
	case data.BillingDate, data.SplitBillingDate:
		if !d.KeepsOddText || isSpelledAsByAPI(text) {
			text = dateOf(text)
		}
		if len(text) == 0 {
			return
		}
	}
	b.SetBytes(field, text)
	d.gaps.noteText(field, text)
}

// oddText gives a list or an object that is not empty as JSON, and otherwise the value's text.
func oddText(text []byte, value jsontext.Value) []byte {
	if kind := value.Kind(); (kind == '[' || kind == '{') && len(bytes.TrimSpace(value[1:len(value)-1])) > 0 {
		return value
	}
	return text
}

// listed joins with commas the strings of an array, which may be inside an object.
func listed(value jsontext.Value) []byte {
	in := jsontext.NewDecoder(bytes.NewReader(value), jsontext.AllowInvalidUTF8(true))
	var texts [][]byte
	for {
		token, err := in.ReadToken()
		if err != nil {
			return bytes.Join(texts, []byte(","))
		}
		if within, _ := in.StackIndex(in.StackDepth()); token.Kind() == '"' && within == '[' {
			texts = append(texts, data.CleanText([]byte(token.String())))
		}
	}
}

// monthOf spells a month as YYYY-MM.
func monthOf(text []byte) []byte {
	if len(text) == len("200601") && allDigits(text) {
		return slices.Concat(text[:4], []byte("-"), text[4:])
	}
	return text
}

// isSpelledAsByAPI is true of a date or a month that dateOf knows.
func isSpelledAsByAPI(text []byte) bool {
	switch length := len(text); {
	case length == len("2006-01"):
		return text[4] == '-'
	case length >= len(time.DateOnly):
		return text[4] == '-' && text[7] == '-'
	}
	return (len(text) == len("200601") || len(text) == len("20060102")) && allDigits(text)
}

// dateOf spells a date as YYYY-MM-DD. A monthly row may hold its month instead,
// which is no date.
func dateOf(text []byte) []byte {
	switch {
	case len(text) == len("20060102") && allDigits(text):
		return slices.Concat(text[:4], []byte("-"), text[4:6], []byte("-"), text[6:])
	case len(text) >= len(time.DateOnly):
		return text[:len(time.DateOnly)]
	}
	return nil
}

func (d *Decoder) setNumber(b *data.Builder, field data.Field, value jsontext.Value) (given bool, err error) {
	amount, given, err := d.number(field, value)
	if given {
		b.SetNumber(field, amount)
		d.gaps.noteNumber(field, amount)
	}
	return given, err
}

// number also reports whether the value held an amount at all.
func (d *Decoder) number(field data.Field, value jsontext.Value) (amount data.Money, given bool, err error) {
	text := []byte(value)
	switch value.Kind() {
	case 'n':
		return amount, false, nil
	case '"':
		text = d.Text(value)
		if len(text) == 0 || bytes.EqualFold(text, []byte("null")) {
			return amount, false, nil
		}
		text = withoutThousands(text)
	}
	if len(text) == 1 && text[0] == '0' {
		return amount, true, nil
	}
	amount, err = data.ParseMoney(text)
	if err != nil {
		const shown = 40
		excerpt := bytes.ToValidUTF8(value[:min(len(value), shown)], nil)
		return amount, false, unusable(data.Say("A row's %s is %s, which is not an amount.", field.String(), string(excerpt)))
	}
	return amount, true, nil
}

// withoutThousands drops commas that stand between groups of three digits. Any
// other comma may be a decimal one, and stays to fail the parse.
func withoutThousands(text []byte) []byte {
	if bytes.IndexByte(text, ',') < 0 {
		return text
	}
	whole, fraction, _ := bytes.Cut(bytes.TrimLeft(text, "+-"), []byte("."))
	groups := bytes.Split(whole, []byte(","))
	if first := groups[0]; len(first) == 0 || len(first) > 3 || first[0] == '0' || !allDigits(fraction) {
		return text
	}
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return text
		}
	}
	return bytes.ReplaceAll(text, []byte(","), nil)
}

func allDigits(text []byte) bool {
	return !bytes.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func unusable(cause data.Phrase) error {
	return data.Fail(data.Incomplete, cause, data.Say("No total can be given without it. Fetch the rows again."))
}
