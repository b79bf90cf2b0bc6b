package demo

import (
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// writer appends JSON without reflection, as a page must cost the simulator far
// less than it costs the client under test.
type writer struct {
	bytes   []byte
	scratch []byte

	account      Account // the payer
	quirks       *quirkSet
	quoteNumbers bool
	// Faults that strike one row.
	omitAmount, unknownEnums bool
}

// name starts a member, or with "" an element.
func (w *writer) name(name string) {
	if n := len(w.bytes); n > 0 && w.bytes[n-1] != '{' && w.bytes[n-1] != '[' {
		w.bytes = append(w.bytes, ',')
	}
	if name != "" {
		w.bytes = append(w.bytes, '"')
		w.bytes = append(w.bytes, name...)
		w.bytes = append(w.bytes, '"', ':')
	}
}

func (w *writer) literal(name, value string) {
	w.name(name)
	w.bytes = append(w.bytes, value...)
}

func (w *writer) object(name string, members func()) {
	w.literal(name, "{")
	members()
	w.bytes = append(w.bytes, '}')
}

func (w *writer) array(name string, elements func()) {
	w.literal(name, "[")
	elements()
	w.bytes = append(w.bytes, ']')
}

func (w *writer) text(name, value string) {
	w.name(name)
	// The only error is invalid UTF-8, which is replaced.
	w.bytes, _ = jsontext.AppendQuote(w.bytes, value)
}

func (w *writer) time(name string, t time.Time) { w.text(name, t.Format(time.DateTime)) }

// enum writes one of a documented set of values.
func (w *writer) enum(name, value string) {
	if w.unknownEnums {
		value = "Novel" + name
	}
	w.text(name, value)
}

// digits writes a whole number that is held as text.
func (w *writer) digits(name, value string) {
	if w.quoteNumbers {
		w.text(name, value)
	} else {
		w.literal(name, value)
	}
}

func (w *writer) count(name string, n int) { w.digits(name, strconv.Itoa(n)) }

// omits reports whether the amount is left out for being zero.
func (w *writer) omits(m data.Money) bool { return m.IsZero() && w.quirks[SparseAmounts] }

func (w *writer) number(name string, m data.Money) {
	if w.omits(m) {
		return
	}
	if w.quoteNumbers {
		w.quoted(name, m)
		return
	}
	w.name(name)
	w.bytes = appendMoney(w.bytes, m)
}

// quoted writes a number that the API documents as a string.
func (w *writer) quoted(name string, m data.Money) {
	if w.omits(m) {
		return
	}
	w.literal(name, `"`)
	w.bytes = append(appendMoney(w.bytes, m), '"')
}

// amount writes the number without which the row is of no use.
func (w *writer) amount(name string, m data.Money) {
	if !w.omitAmount {
		w.number(name, m)
	}
}

// tagSpelling appends an instance's tags as one text.
type tagSpelling func(text []byte, tags []ledger.Tag) []byte

func (w *writer) tags(tags []ledger.Tag, spell tagSpelling) {
	if w.quirks[DisabledTagKey] {
		tags = slices.DeleteFunc(slices.Clone(tags), func(tag ledger.Tag) bool { return tag.Key == "project" })
	}
	w.scratch = spell(w.scratch[:0], tags)
	w.name("Tag")
	w.bytes, _ = jsontext.AppendQuote(w.bytes, w.scratch)
}

// appendBillTags spells "key:team value:web; key:backup;".
func appendBillTags(text []byte, tags []ledger.Tag) []byte {
	for i, tag := range tags {
		if i > 0 {
			text = append(text, ' ')
		}
		text = append(text, "key:"...)
		text = append(text, tag.Key...)
		if tag.Value != "" {
			text = append(text, " value:"...)
			text = append(text, tag.Value...)
		}
		if tag.Value == "" || i < len(tags)-1 {
			text = append(text, ';')
		}
	}
	return text
}

// appendShortTags spells "team:web;backup:".
func appendShortTags(text []byte, tags []ledger.Tag) []byte {
	for i, tag := range tags {
		if i > 0 {
			text = append(text, ';')
		}
		text = append(text, tag.Key+":"+tag.Value...)
	}
	return text
}

// appendMoney is Money.String without its allocation for everyday amounts.
func appendMoney(to []byte, m data.Money) []byte {
	const whole = 10_000_000_000
	high, units := m.Bits()
	if high != 0 {
		return append(to, m.String()...)
	}
	to = strconv.AppendUint(to, units/whole, 10)
	if units%whole == 0 {
		return to
	}
	point := len(to)
	to = strconv.AppendUint(to, whole+units%whole, 10)
	to[point] = '.'
	for to[len(to)-1] == '0' {
		to = to[:len(to)-1]
	}
	return to
}
