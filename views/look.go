package views

import (
	"cmp"
	"errors"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
)

// Look words figures and errors. All text that it returns is clean.
type Look struct{ *ui.Look }

// T translates a format, which must be a string literal, and fills it in.
func (l Look) T(format string, values ...string) string {
	return l.Say(data.Phrase{Format: format, Values: values})
}

// Say translates a phrase.
func (l Look) Say(p data.Phrase) string {
	format := l.Language.Translate(p.Format)
	// Messages on standard error are not finished as screens and tables are.
	if l.ASCII && l.Language == ui.Chinese {
		format = l.finishFormat(format)
	}
	if len(p.Values) == 0 && p.Profile == "" {
		return p.In(format)
	}
	return ui.Clean(p.In(format))
}

// finishFormat keeps a glyph that becomes a per cent sign from being read as a verb.
func (l Look) finishFormat(format string) string {
	parts := strings.Split(format, "%")
	for i, part := range parts {
		parts[i] = strings.ReplaceAll(l.Finish(part), "%", "%%")
	}
	return strings.Join(parts, "%")
}

// Problem returns an error's cause, the next step, and what a support ticket
// would need.
func (l Look) Problem(err error) (cause, advice, reference string) {
	if e, ok := errors.AsType[*data.Error](err); ok {
		return l.Say(e.Cause), l.Say(e.Advice), ui.Clean(e.Reference())
	}
	return ui.Clean(err.Error()), "", ""
}

// Sentence returns an error's cause and next step.
func (l Look) Sentence(err error) string {
	cause, advice, _ := l.Problem(err)
	if advice == "" {
		return cause
	}
	return cause + " " + advice
}

// Number writes an amount to the cent. One that is not zero never reads as zero.
func Number(amount data.Money) string {
	if !amount.IsZero() && amount.Round(2).IsZero() {
		if amount.Round(4).IsZero() {
			return sign(amount) + "<0.0001"
		}
		return amount.Fixed(4)
	}
	return amount.Grouped(2)
}

func sign(amount data.Money) string {
	if amount.Sign() < 0 {
		return "-"
	}
	return ""
}

// Count writes a whole number.
func Count(n int) string { return data.Whole(int64(n)).Grouped(0) }

// Compact writes an amount in a few cells, for a chart.
func Compact(amount data.Money) string {
	suffix := ""
	for _, next := range []string{"k", "M", "G"} {
		if amount.Abs().Round(0).Cmp(data.Whole(1000)) >= 0 {
			amount = amount.Div(data.Whole(1000))
			suffix = next
		}
	}
	digits := len(strconv.Itoa(int(amount.Abs().Round(1).Approximate())))
	return amount.Fixed(max(0, 3-digits)) + suffix
}

// Money writes an amount with its currency.
func (l Look) Money(amount data.Money, currency string) string {
	return l.withCurrency(Number(amount.Abs()), sign(amount), currency)
}

// WholeMoney is Money without the cents, for an estimate.
func (l Look) WholeMoney(amount data.Money, currency string) string {
	return l.withCurrency(amount.Abs().Grouped(0), sign(amount.Round(0)), currency)
}

func (l Look) withCurrency(digits, minus, currency string) string {
	switch {
	case currency == "CNY" && !l.ASCII:
		return minus + "¥" + digits
	case currency == "USD":
		return minus + "$" + digits
	case currency == "":
		return minus + digits
	}
	return ui.Clean(currency) + " " + minus + digits
}

// Change writes a difference with an arrow, so that its sign needs no colour.
func (l Look) Change(amount data.Money) (string, ui.Ink) {
	switch amount.Sign() {
	case 1:
		return "▲ " + Number(amount), l.Rise
	case -1:
		return "▼ " + Number(amount.Abs()), l.Fall
	}
	return Number(amount), l.Quiet
}

// ChangeOn is Change, painted, with its share of the earlier amount.
func (l Look) ChangeOn(change, before data.Money) string {
	text, ink := l.Change(change)
	if before.Sign() > 0 && !change.IsZero() {
		text += " (" + report.Percent(change.Abs().Div(before)) + ")"
	}
	return ink.Paint(text)
}

// Against says what a change is measured against.
func (l Look) Against(c *report.Comparison) string {
	if c.SameDays > 0 {
		return l.Quiet.Paint(l.T("on the same days (1–%s) of %s", Count(c.SameDays), c.Before[:len("2006-01")]))
	}
	return l.Quiet.Paint(l.T("on %s", c.Before))
}

// Cell writes a cell of a result as people read it.
func (l Look) Cell(column report.Column, cell report.Cell) string {
	number, known := cell.Value()
	switch {
	case !column.IsNumber():
		return l.Name(cell)
	case !known:
		return "–"
	case column.Kind == report.Ratio:
		return report.Percent(number)
	case column.Kind == report.Quantity && number == number.Round(0):
		return number.Grouped(0)
	}
	return Number(number)
}

// Name returns the label of a text cell, its display name, or else its key.
func (l Look) Name(cell report.Cell) string {
	text := ui.Clean(cmp.Or(cell.Name, cell.Key))
	if cell.Label.Format != "" {
		text = l.Say(cell.Label)
	}
	// The mark tells without colour.
	if cell.Severity == report.Alarming {
		return "! " + text
	}
	return text
}

// State words the state of a figure.
func (l Look) State(state report.State) string {
	return map[report.State]string{
		report.Loading: l.T("loading"), report.Partial: l.T("partial"), report.Failed: l.T("failed"),
		report.Stale: l.T("stale"), report.Provisional: l.T("provisional"), report.Final: l.T("final"),
	}[state]
}

// Measure names what a query's amounts are, where it has a choice.
func (l Look) Measure(q report.Query) string {
	switch {
	case q.IsAmortization():
		return l.T("Amortized: %s", l.Say(q.AmortizedMeasure().Title))
	case q.TakesBasis():
		return l.Say(q.Basis.Title())
	}
	return l.Say(q.AmountTitle())
}

// Partial words a total that lacks some accounts, and is "" for any other.
func (l Look) Partial(result *report.Result) string {
	var names []string
	for _, payer := range result.Missing() {
		names = append(names, payer.Name)
	}
	if len(names) == 0 {
		return ""
	}
	return l.T("Partial, without %s", strings.Join(names, ", "))
}

// Empty says why a complete result has no rows.
func (l Look) Empty(result *report.Result) string { return l.Say(result.EmptyText()) }

// Caveats words all that whoever reads a result must be warned of: a refresh
// that failed, answers that disagree, and parts that are left out.
func (l Look) Caveats(result *report.Result) []string {
	var all []string
	if err := result.Status.Err; err != nil && result.Status.Complete() {
		all = append(all, l.T("The refresh failed, so these figures are from earlier.")+" "+l.Sentence(err))
	}
	for _, warning := range result.Status.Warnings() {
		all = append(all, l.Say(warning))
	}
	for _, loss := range result.Losses {
		all = append(all, l.Loss(loss))
	}
	return all
}

// Loss words why a part is left out.
func (l Look) Loss(err error) string {
	lead := l.T("A part is left out.")
	if list, isList := errors.AsType[*report.MissingList](err); isList {
		lead = l.Say(list.Kind.Missing())
	}
	text := lead + " " + l.Sentence(err)
	if _, _, reference := l.Problem(err); reference != "" {
		text += " (" + reference + ")"
	}
	return text
}
