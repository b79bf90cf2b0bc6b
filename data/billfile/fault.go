package billfile

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// The notices of faults take a place, a cell, its column and the cost of all rows with that fault.
var (
	notATimeFormat = data.Say(
		"%s: %s in %s is not a time, so %s may be on a wrong day or on none. Write times like 2026-05-13 08:00:00.",
	).Format
	notAnAmountFormat = data.Say(
		"%s: %s in %s is not an amount, so that figure may be unknown for rows that cost %s. Correct it, or ignore the column.",
	).Format
	sheetErrorFormat = data.Say(
		"%s: %s in %s is a spreadsheet's error, so no filter finds %s by its real value. Use the file as it was first exported.",
	).Format
	uncalculatedFormat = data.Say(
		"%s: the formula %s in %s has no saved result, so it counts as empty for %s. Save the workbook in Excel once.",
	).Format
	shortLineFormat = data.Say(
		"%s: the line ends at %s, so %s counts as empty for %s. Check that the file is not cut short.",
	).Format
	rivalFormat = data.Say(
		"%s: %s in %s is not read for %s, as another column holds the same field. Choose one under [columns].",
	).Format
)

// fault is cells of one column that could not be read, and must not pass for empty ones.
type fault struct {
	format, column string
	at             place  // of the first
	text           string // of the first
}

func (f fault) isLike(other fault) bool { return f.format == other.format && f.column == other.column }

type faultyRows struct {
	fault
	rows []uint32
}

func (n *rowNotes) flag(row int, f fault) {
	at := slices.IndexFunc(n.faults, func(known faultyRows) bool { return known.isLike(f) })
	if at < 0 {
		at = len(n.faults)
		n.faults = append(n.faults, faultyRows{fault: f})
	}
	n.faults[at].rows = append(n.faults[at].rows, uint32(row))
}

// flagTexts flags the rows whose text in a field's column is faulty.
func (d *draft) flagTexts(format string, f data.Field, column *data.TextColumn, isFaulty func(string) bool) {
	faulty := make([]bool, column.Distinct())
	for code := 1; code < len(faulty); code++ {
		faulty[code] = isFaulty(column.Value(uint32(code)))
	}
	if !slices.Contains(faulty, true) {
		return
	}
	for row := range d.rows() {
		if faulty[column.Code(row)] {
			d.flag(row, fault{format: format, column: f.String(), text: column.At(row)})
		}
	}
}

func isSheetError(text string) bool {
	return text[0] == '#' && slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}, text)
}

// faultCosts adds up the faults of a file, which may have many drafts, so that each gets one notice.
type faultCosts []faultCost

type faultCost struct {
	fault
	sums sums
}

func (all *faultCosts) add(d *draft) {
	amounts := d.numbers[classify(d.has).Amount()]
	for _, found := range d.faults {
		at := slices.IndexFunc(*all, func(known faultCost) bool { return known.isLike(found.fault) })
		if at < 0 {
			at = len(*all)
			found.at = d.placeOf(int(found.rows[0]))
			*all = append(*all, faultCost{found.fault, sums{}})
		}
		for _, row := range found.rows {
			(*all)[at].sums.add(d.texts[data.Currency].At(int(row)), amounts.At(int(row)))
		}
	}
}

func (r *reading) noteFaults(all faultCosts) {
	for _, f := range all {
		r.notify(data.Phrase{Format: f.format, Values: []string{f.at.String(), excerpt(f.text), f.column, f.sums.String()}})
	}
}
