package billfile

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/room"
)

// sheet turns the records of a CSV file or a worksheet into rows.
type sheet struct {
	*reading
	origin

	header *header // nil among the title rows
	rows   *collector
	marker *marker // nil when the fields say all about a row
	width  int     // cells in the first row
	blanks int

	sum, sumAtLastTotal data.Money
}

func (s *sheet) add(line *record) error {
	if s.header == nil {
		_, err := s.restartAt(line)
		return err
	}
	named := s.isNamed(line)
	if !named {
		if skip, err := s.skipsUnnamed(line); skip || err != nil {
			return err
		}
	}
	if _, err := s.parse(line.text(s.header.amount.index)); err != nil || !s.fits(line) {
		return s.addNonRow(line)
	}
	return s.addRow(line)
}

// restartAt begins a new table if the line is a header.
func (s *sheet) restartAt(line *record) (bool, error) {
	found, _ := s.readHeader(s.file, line) // a faulty header is reported as a faulty row
	if found == nil {
		return false, nil
	}
	if s.header != nil && s.rows.Len() > 0 {
		if err := s.finish(); err != nil {
			return false, err
		}
	}
	s.begin(found)
	return true, nil
}

func (s *sheet) begin(found *header) {
	s.dialect = found.dialect()
	s.taxIncluded = found.amount.taxIncluded
	s.focus = found.focus
	s.columns = found.names()
	rows := &collector{hasher: s.hasher}
	*s = sheet{reading: s.reading, origin: s.origin, header: found, rows: rows, marker: s.newMarker(found)}
}

func (s *sheet) isNamed(line *record) bool {
	for i := range s.header.naming {
		if text := line.text(s.header.naming[i].index); len(text) > 0 && !isTotalLabel(text) {
			return true
		}
	}
	return false
}

var totalLabel = regexp.MustCompile(`(?i)(^|\s)(sub-?total|totals?|sum)\s*[:：]?$` +
	`|(合\s*计|总\s*计|小\s*计|汇\s*总|总\s*额)\s*[:：]?$` +
	`|^(合计|总计|total )`)

func isTotalLabel(text []byte) bool {
	// Every row comes through here, and almost none needs the pattern.
	inEnglish := bytes.Contains(text, []byte("otal")) || bytes.Contains(text, []byte("OTAL"))
	inChinese := bytes.Contains(text, []byte("计")) || bytes.Contains(text, []byte("总"))
	likely := inEnglish || inChinese || bytes.EqualFold(text, []byte("sum"))
	return likely && totalLabel.Match(text)
}

// skipsUnnamed deals with blank and total rows. A rounding line also names no
// product, but has a month or a type.
func (s *sheet) skipsUnnamed(line *record) (bool, error) {
	filled := line.filled()
	if len(filled) == 0 {
		s.blanks++
		if s.blanks > maxBlankLines {
			cause := data.Say("%s has more than %s blank lines.", s.file, strconv.Itoa(maxBlankLines))
			return true, data.Fail(data.Failed, cause, adviceLimit())
		}
		return true, nil
	}
	labelled := slices.ContainsFunc(filled, func(text string) bool { return isTotalLabel([]byte(text)) })
	described := slices.ContainsFunc(s.header.texts, func(c column) bool {
		return c.field != data.Currency && c.field != data.Usage && len(line.text(c.index)) > 0
	})
	if described && !labelled {
		return false, nil
	}
	at := place{s.file, line.line}.String()
	total, err := s.parse(line.text(s.header.amount.index))
	if err != nil {
		return labelled, nil
	}
	addsUp := isWithinCent(total, s.sum) || isWithinCent(total, s.sum.Sub(s.sumAtLastTotal))
	s.sumAtLastTotal = s.sum
	switch {
	case addsUp:
	case labelled:
		s.notify(data.Say("%s: the total row says %s, but the rows above it add up to %s. The rows are used.",
			at, total.String(), s.sum.String()))
	default:
		cause := data.Say("%s: the amount %s belongs to no product, and is not the total of the rows above it.",
			at, total.String())
		return true, data.Fail(data.Failed, cause, adviceOriginal())
	}
	return true, nil
}

func isWithinCent(a, b data.Money) bool { return a.Sub(b).Abs().Cmp(data.FromUnits(1e8)) < 0 }

// fits reports whether the cells stand under their own headings. An unquoted
// separator in a cell would shift an amount into its neighbour's column.
func (s *sheet) fits(line *record) bool {
	cells := len(line.cells)
	switch {
	case s.workbook:
		return true
	case cells <= s.header.width:
		return cells >= s.header.needed
	}
	surplus := record{cells: line.cells[s.header.width:]}
	return len(surplus.filled()) == 0 && (s.width == 0 || cells == s.width)
}

// addNonRow deals with a line that is no row: another header, a note, or a fault.
func (s *sheet) addNonRow(line *record) error {
	if restarted, err := s.restartAt(line); restarted || err != nil {
		return err
	}
	if isNote(line.filled()) {
		return nil
	}
	if !s.fits(line) {
		return data.Fail(data.Failed, data.Say("%s: the line has %s cells, but the header has %s.",
			place{s.file, line.line}.String(), strconv.Itoa(len(line.cells)), strconv.Itoa(s.header.width)), adviceOriginal())
	}
	return s.faultyAmount(line, s.header.amount)
}

// isNote tells a remark from a row that was cut off in its first cell, and
// from a whole row under another separator.
func isNote(filled []string) bool {
	if len(filled) == 0 {
		return false
	}
	first := filled[0]
	if strings.HasPrefix(first, "#") && !strings.HasPrefix(first, "##") || strings.HasPrefix(first, "```") || first == "\x1a" {
		return len(filled) <= 2
	}
	separators := strings.Count(first, ",") + strings.Count(first, ";") + strings.Count(first, "\t")
	isLabel := strings.HasSuffix(first, ":") || strings.HasSuffix(first, "：")
	isProse := strings.ContainsFunc(first, func(char rune) bool { return char == ' ' || char > '~' })
	return len(filled) == 1 && isProse && separators < 2 || len(filled) == 2 && isLabel
}

func (s *sheet) faultyAmount(line *record, c column) error {
	at := place{s.file, line.line}
	text := string(s.header.cell(line, &c))
	if text == "" {
		return missingAmount(at, c.name)
	}
	_, asPoint := plainNumber(text, pointMark)
	_, asComma := plainNumber(text, commaMark)
	if asPoint != asComma || asPoint && s.mark == unknownMark {
		cause := data.Say("%s: it is unclear whether %s in %s has a decimal point or a decimal comma.",
			at.String(), excerpt(text), c.name)
		return data.Fail(data.Failed, cause, data.Say("Write every amount like 1234.56."))
	}
	return badAmount(at, c.name, text)
}

func (s *sheet) addRow(line *record) error {
	if s.width == 0 {
		s.width = len(line.cells)
	}
	if err := s.setAmounts(line); err != nil {
		return err
	}
	for i := range s.header.texts {
		c := &s.header.texts[i]
		text := s.header.cell(line, c)
		s.rows.SetBytes(c.field, text)
		if len(text) == 0 {
			s.flagIfUnread(line, c)
		}
		if c.rivals != nil {
			s.flagRivals(line, c, text)
		}
	}
	if c := s.header.lineID; c != nil {
		s.rows.addLineID(s.header.cell(line, c))
	}
	if s.marker != nil {
		s.rows.marks = append(room.Grown(s.rows.marks, 1, room.Expected(&s.rows.Builder)), s.marker.mark(line))
	}
	s.rows.endRow(line.line)
	return nil
}

func (s *sheet) setAmounts(line *record) error {
	for i := range s.header.numbers {
		c := &s.header.numbers[i]
		text := s.header.cell(line, c)
		if len(text) == 0 && c.field != s.header.amount.field {
			s.rows.setBlank(c.field)
			continue
		}
		amount, err := s.parse(text)
		if err != nil && s.header.mayLack(*c) {
			s.flag(notAnAmountFormat, c.name, text)
			s.rows.setBlank(c.field)
			continue
		}
		if err != nil {
			return s.faultyAmount(line, *c)
		}
		s.rows.SetNumber(c.field, amount)
		if c.field == s.header.amount.field {
			s.sum = s.sum.Add(amount)
		}
		s.rows.isRounded = s.rows.isRounded || s.focus && hasExcessDigits(text)
	}
	return nil
}

// flagIfUnread flags a cell that only looks empty.
func (s *sheet) flagIfUnread(line *record, c *column) {
	if formula, isFormula := line.formulas[c.index]; isFormula {
		s.flag(uncalculatedFormat, c.name, []byte(formula))
	}
	// A line that stops short in several columns gets one notice, which names the first.
	if cells := len(line.cells); c.index >= cells && !s.workbook && c.index == s.header.firstTextFrom(cells) {
		s.flag(shortLineFormat, c.name, line.text(cells-1))
	}
}

func (s *sheet) flag(format, column string, text []byte) {
	s.rows.flag(s.rows.Len(), fault{format: format, column: column, text: string(text)})
}

func (s *sheet) finish() error {
	switch {
	case s.header == nil:
		return errNotABill
	case s.rows.Len() == 0:
		s.noteEmpty(s.file, 0)
		return nil
	}
	rows := s.rows.draft(s.origin)
	s.roundedDigits = s.roundedDigits || rows.isRounded
	if err := s.settleLooseColumns(rows, s.header); err != nil {
		return err
	}
	if err := s.addDraft(rows); err != nil {
		return err
	}
	var faults faultCosts
	faults.add(rows)
	s.noteFaults(faults)
	return nil
}

func (s *sheet) addDraft(rows *draft) error {
	if s.focus {
		rows.unread = s.noteFocusColumns(rows, s.header)
		return s.addFocus(rows)
	}
	if err := s.complete(rows); err != nil {
		return err
	}
	rows.unread = s.noteColumns(rows, s.header)
	s.addParts(rows.facts, rows.table(), rows.rowKeys)
	return nil
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(char rune) bool { return char > '~' })
}
