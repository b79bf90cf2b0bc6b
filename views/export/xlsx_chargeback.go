package export

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// mostSheets bounds a workbook that people are to page through.
const mostSheets = 1000

// share is the items of one value of a chargeback.
type share struct {
	key, title, sheet string
	rows              []int
}

// writeChargeback writes a summary that ties to the bill, and then a sheet for each value.
func (d Document) writeChargeback(book *excelize.File, items, bills *report.Result) error {
	names := newSheetNames()
	summaryName := names.take(d.Look.T("Summary"))
	shares := d.sharesOf(items)
	if err := checkShares(shares); err != nil {
		return err
	}
	for _, s := range shares {
		s.sheet = names.take(s.title)
	}
	styles, err := newStyles(book)
	if err := errors.Join(err, book.SetSheetName(book.GetSheetName(0), summaryName)); err != nil {
		return err
	}
	summary := &sheet{book: book, name: summaryName, look: d.Look, styles: styles}
	d.writeSummary(summary, shares, bills)
	err = summary.finish()
	for _, s := range shares {
		if err != nil {
			break
		}
		own := &sheet{book: book, name: s.sheet, look: d.Look, styles: styles}
		_, own.err = book.NewSheet(s.sheet)
		own.line(d.Look.Say(items.Columns[0].Title)+": "+s.title, styles.title)
		own.line(d.heading(), 0)
		// A sheet may be sent on alone.
		for _, warning := range d.Result.Status.Warnings() {
			own.line(d.Look.Say(warning), 0)
		}
		own.row++
		own.freezeBelow(own.row + 1)
		own.table(items, 1, s.rows, sumsOf(items, s.rows))
		err = own.finish()
	}
	return err
}

func (d Document) writeSummary(summary *sheet, shares []*share, bills *report.Result) {
	summary.line(d.heading(), summary.styles.title)
	summary.row++
	first := summary.row + 2
	summary.table(d.Result, 0, firstRows(d.rows()), totalsOf(d.Result))
	for row := 0; row < d.rows() && row < mostSheets && d.Result.Columns[0].Dimension == d.Result.Query.Among; row++ {
		key := d.Result.Cell(row, 0).Key
		if at := slices.IndexFunc(shares, func(s *share) bool { return s.key == key }); at >= 0 {
			summary.link(first+row, "'"+strings.ReplaceAll(shares[at].sheet, "'", "''")+"'!A1")
		}
	}
	summary.row++
	summary.table(bills, 0, firstRows(bills.Len()), nil)
	summary.row++
	d.isFile = true // a workbook is read without its warnings, even from a pipe
	for _, sentence := range d.sentences() {
		summary.line(sentence, 0)
	}
}

// sharesOf sorts the items by their first column, the largest value of the first currency first.
func (d Document) sharesOf(items *report.Result) []*share {
	var shares []*share
	byKey := map[string]*share{}
	sums := map[*share]data.Money{}
	for row := range items.Len() {
		value := items.Cell(row, 0)
		s := byKey[value.Key]
		if s == nil {
			s = &share{key: value.Key, title: cmp.Or(value.Name, keyText(d.Look, value))}
			byKey[value.Key] = s
			shares = append(shares, s)
		}
		s.rows = append(s.rows, row)
		if amount, _ := items.Amount(row).Value(); items.Currency(row) == items.Currency(0) {
			sums[s] = sums[s].Add(amount)
		}
	}
	slices.SortStableFunc(shares, func(a, b *share) int { return sums[b].Cmp(sums[a]) })
	return shares
}

func checkShares(shares []*share) error {
	if len(shares) > mostSheets {
		cause := data.Say("A sheet for each value would make %s sheets.", views.Count(len(shares)))
		return data.Fail(data.Failed, cause, data.Say("Use CSV, or narrow the report."))
	}
	for _, s := range shares {
		if err := checkRows(len(s.rows)); err != nil {
			return err
		}
	}
	return nil
}

func firstRows(count int) []int {
	rows := make([]int, count)
	for i := range rows {
		rows[i] = i
	}
	return rows
}
