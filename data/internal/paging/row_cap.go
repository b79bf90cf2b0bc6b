package paging

import (
	"errors"
	"strconv"

	"github.com/alicost/alicost/data"
)

// An operation with a row cap may stop there with empty pages, with a refusal,
// or with a count that is cut off like the rows. It may also not stop at all.

// largestPage bounds how far from the cap the last page that is served can end.
const largestPage = 300

func (w *walker) rowCap() int {
	rows, _ := w.options.RowCap(w.request.Set)
	return rows
}

// isCapped reports whether a count may have been cut off. That of a piece is
// proved by adding up to its parent's, unless that is capped too.
func (w *walker) isCapped(p *part, total int) bool {
	rowCap := w.rowCap()
	return rowCap > 0 && total == rowCap && (!p.isPiece() || p.parent.Capped)
}

// isAtCap reports whether the cap can explain why p gets no further than a row.
func (w *walker) isAtCap(p *part, row int) bool {
	rowCap := w.rowCap()
	return rowCap > 0 && p.Total > rowCap-largestPage && row > rowCap-largestPage && row < rowCap+largestPage
}

// mayBeCap reports an error that could be the service's refusal to pass its cap.
func mayBeCap(err error) bool {
	refusal, ok := errors.AsType[*data.Error](err)
	if !ok || refusal.Code == "" {
		return false
	}
	kind := refusal.Kind
	return kind == data.Failed || kind == data.Incomplete || kind == data.Transient || kind == data.NotEnabled
}

// capError explains why a part that the cap cuts short cannot be had.
func (w *walker) capError(p *part) error {
	rows, advice := w.options.RowCap(w.request.Set)
	rowCap := strconv.Itoa(rows)
	month := w.request.Month.String()
	if failure, ok := errors.AsType[*data.Error](w.overview.Err); ok && !w.overview.Complete {
		cause := data.Say("The service stops at row %s, and %s cannot be split into parts without its overview.", rowCap, month)
		explained := *failure
		explained.Kind = data.Incomplete
		explained.Cause = cause
		return &explained
	}
	cause := data.Say("The service stops at row %s, and %s has a part of %s rows that cannot be split further.",
		rowCap, month, strconv.Itoa(p.Total))
	if p.Capped {
		cause = data.Say("The service stops at row %s, and %s has a part that may be larger and cannot be split further.",
			rowCap, month)
	}
	return data.Fail(data.Incomplete, cause, advice)
}
