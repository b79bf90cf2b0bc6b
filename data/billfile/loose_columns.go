package billfile

import (
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
)

// isLoose reports a column that is known only without its suffix or group.
func (m meaning) isLoose() bool { return m.rank >= looseRank }

// setAside moves a column to the unknown ones, of which it gets a notice.
func (c *candidate) setAside(unsure column) {
	unsure.meaning = meaning{mayMatter: true}
	c.unknown = append(c.unknown, unsure)
}

// dropUnsureAmounts keeps a guessed or contested amount only where the table needs it.
func (c *candidate) dropUnsureAmounts() {
	isSure := func(f data.Field) bool { return c.has(f) && (!f.IsNumber() || !c.columns[f].isGuess) }
	set := classify(isSure)
	if set == 0 {
		set = classify(c.has)
	}
	if set == 0 {
		return
	}
	for _, f := range slices.Sorted(maps.Keys(c.columns)) {
		own := c.columns[f]
		others := c.others[f]
		isContested := f.IsNumber() && len(others) > 0 && others[0].rank == own.rank
		switch {
		case f.IsNumber() && f != set.Amount() && own.isLoose() && (own.isGuess || isContested):
			delete(c.columns, f)
			c.setAside(own)
			if isContested {
				c.setAside(others[0])
			}
		case isContested:
			c.duplicate = others[0].name
		}
	}
}

// settleLooseColumns tests what the names of columns suggest against their values.
func (r *reading) settleLooseColumns(d *draft, h *header) error {
	d.rewrite(data.Currency, currencyValue)
	isOtherThan := func(currency string) bool { return !slices.Equal(values(d.texts[data.Currency]), []string{currency}) }
	if currency := h.amount.currency; currency != "" {
		if d.hasValues(data.Currency) && isOtherThan(currency) {
			stated, _ := h.text(data.Currency)
			cause := data.Say("In %s, the columns %s and %s name different currencies.",
				d.file, excerpt(h.amount.name), excerpt(stated.name))
			return data.Fail(data.Failed, cause, adviceMapping([]string{h.amount.name}, h.amount.field))
		}
		d.deriveFrom(data.Currency, func(int) string { return currency })
	}
	for _, c := range h.numbers {
		if c.currency != "" && isOtherThan(c.currency) {
			delete(d.numbers, c.field)
			delete(d.blanks, c.field)
			r.notify(data.Say("In %s, the column %s is left out, as the payable amount may be in another currency.",
				d.file, excerpt(c.name)))
		} else if c.isGuess {
			r.notify(data.Say("In %s, the column %s is read as %s.", d.file, excerpt(c.name), c.field.String()))
		}
	}
	for _, c := range h.texts {
		if !h.focus && c.isLoose() && isDate(c.field) && !d.holdsDates(c.field) {
			delete(d.texts, c.field)
			r.notify(ignoredColumns(d.file, []string{c.name}))
		}
	}
	return nil
}

func isDate(f data.Field) bool {
	return slices.Contains(monthFields, f) || slices.Contains(dayFields, f) || slices.Contains(timeFields, f)
}

func (d *draft) holdsDates(f data.Field) bool {
	c, _ := d.calendar() // an unclear order is reported when the dates are read
	return !slices.ContainsFunc(values(d.texts[f]), func(text string) bool {
		_, ok := c.respell(f, text)
		return !ok
	})
}
