package export

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
)

// writeJSON writes by hand because a row's members depend on the query, and
// there may be a million rows. Nothing here is translated.
func (d Document) writeJSON(w *bufio.Writer) {
	result := d.Result
	_, _ = w.WriteString("{" + strings.Join(d.jsonHead(), ",\n ") + ",\n")
	writeArray(w, "totals", len(result.Totals), func(t int) []string {
		members := []string{member("currency", result.Totals[t].Currency)}
		for i, column := range result.Columns {
			if number, known := result.Totals[t].Cells[i].Value(); known {
				members = append(members, member(column.Name, number.String()))
			} else if column.Kind == report.Ratio || column.Kind == report.Amount && column.Detail || column.Name == "calendar" {
				members = append(members, quote(column.Name)+": null")
			}
		}
		return members
	})
	if c := result.Comparison; c != nil && len(c.Causes) > 0 {
		_, _ = w.WriteString(",\n")
		writeArray(w, "causes", len(c.Causes), func(i int) []string {
			cause := c.Causes[i]
			return []string{
				member("cause", cause.Name),
				member("currency", cause.Currency),
				member("amount", cause.Amount.String()),
			}
		})
	}
	if result.Query.Kind == report.Check && len(result.Spendings) > 0 {
		_, _ = w.WriteString(",\n")
		writeArray(w, "budgets", len(result.Spendings), func(i int) []string { return budgetMembers(result.Spendings[i]) })
	}
	_, _ = w.WriteString(",\n")
	fields := d.fields()
	writeArray(w, "rows", d.rows(), func(row int) []string {
		members := make([]string, len(fields))
		for i, f := range fields {
			switch value := d.value(row, f); {
			case f.isNumber && value == "":
				members[i] = quote(f.name) + ": null"
			case f.isNumber && result.Columns[f.column].IsCount:
				members[i] = quote(f.name) + ": " + value
			default:
				members[i] = member(f.name, value)
			}
		}
		return members
	})
	_, _ = w.WriteString("}\n")
}

// budgetMembers has the names of the budgets report.
func budgetMembers(s report.Spending) []string {
	return []string{
		member("budget", s.Name),
		member("currency", s.Currency),
		numberMember("amount", s.Spent),
		member("limit", s.Amount.String()),
		numberMember("forecast", s.Forecast),
		member("verdict", s.Verdict.Key),
	}
}

func numberMember(name string, cell report.Cell) string {
	if number, isKnown := cell.Value(); isKnown {
		return member(name, number.String())
	}
	return quote(name) + ": null"
}

func (d Document) jsonHead() []string {
	result := d.Result
	q := d.Result.Query
	head := []string{
		member("report", string(q.Kind)),
		member("month", q.Span.String()),
		member("state", string(result.Status.State())),
	}
	if !q.Dates.IsZero() {
		head = append(head, member("dates", q.Dates.String()))
	}
	if q.TakesBasis() {
		head = append(head, member("basis", string(q.Basis)))
	}
	if q.IsAmortization() {
		perspective := cmp.Or(q.Perspective, report.ByAmortizationMonth)
		head = append(head, member("perspective", string(perspective)), member("measure", q.AmortizedMeasure().Name))
	}
	if len(q.Filter) > 0 {
		head = append(head, member("filter", q.Filter.String()))
	}
	if c := result.Comparison; c != nil {
		against, _, _ := data.ParsePeriod(c.Before, time.Time{})
		head = append(head,
			member("against", against.String()),
			member("compared", c.After),
			member("compared_with", c.Before),
			`"same_days": `+strconv.FormatBool(c.SameDays > 0))
	}
	if fetched := result.Status.Fetched; !fetched.IsZero() && !q.Files {
		head = append(head, member("fetched", fetched.In(data.BillingZone).Format(time.RFC3339)))
	}
	if day := result.Status.CompleteThrough(); day != "" {
		head = append(head, member("complete_through", day))
	}
	if result.Status.TaxIncluded {
		head = append(head, `"tax_included": true`)
	}
	if d.Demo {
		head = append(head, `"demo": true`)
	}
	head = append(head, d.expiringHead()...)
	var notes []string
	for _, note := range slices.Concat(result.Findings, result.Notes, result.Status.Warnings()) {
		notes = append(notes, quote(note.String()))
	}
	for _, loss := range slices.Concat(result.Losses, []error{result.Status.Err}) {
		if loss != nil {
			notes = append(notes, quote(loss.Error()))
		}
	}
	return append(head, `"notes": [`+strings.Join(notes, ", ")+"]")
}

func writeArray(w *bufio.Writer, name string, length int, object func(i int) []string) {
	_, _ = w.WriteString(" " + quote(name) + ": [")
	for i := range length {
		if i > 0 {
			_ = w.WriteByte(',')
		}
		_, _ = w.WriteString("\n  {" + strings.Join(object(i), ", ") + "}")
	}
	_ = w.WriteByte(']')
}

func member(name, value string) string { return quote(name) + ": " + quote(value) }

// quote also escapes what JSON allows but a terminal would act on.
func quote(text string) string {
	encoded, _ := json.Marshal(text) // a string always encodes
	var quoted strings.Builder
	for _, r := range string(encoded) {
		if r > '~' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			fmt.Fprintf(&quoted, `\u%04x`, r)
		} else {
			quoted.WriteRune(r)
		}
	}
	return quoted.String()
}
