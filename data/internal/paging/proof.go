package paging

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
)

// A part is whole when its pages all give one count and hold that many rows. The
// pieces of a split are the whole when each holds only its own rows and their
// counts add up to the unsplit one.

const (
	maxEmptyPages = 10
	maxBadPages   = 2 // times that a page which does not fit is asked for again
	maxRestarts   = 3 // times that a part which does not add up is begun again
)

// ErrRequestChanged ends a walk whose source now serves the request under
// another name.
var ErrRequestChanged = errors.New("the source serves the request under another name")

// handleError returns the error, unless the load can go on in another way.
func (w *walker) handleError(p *part, err error) error {
	switch kind := data.KindOf(err); {
	case p.Cursor != "" && w.isAtCap(p, p.rowCount()) && mayBeCap(err):
		p.stoppedByCap = true
		return nil
	case kind == data.Incomplete && p.Cursor != "": // its place has been lost
		return w.retryOrRestart(p, p, err)
	case (kind == data.Failed || kind == data.NotEnabled) && p.isPiece() && p.Total == unknown:
		w.undoSplit(p.parent) // the service does not take this filter
		return nil
	}
	return err
}

// handlePage adds a page to its part, if it fits.
func (w *walker) handlePage(p *part, page data.Page) error {
	if w.options.Served(w.request) != w.request {
		return ErrRequestChanged
	}
	page = p.withPlainEnd(page)
	count := p.rowCount() + page.Rows.Len()
	p.emptyPages++
	if page.Rows.Len() > 0 {
		p.emptyPages = 0
	}
	switch {
	case w.isCapped(p, page.Total) && count >= page.Total:
		// Reaching such a count proves nothing.
		p.Total = page.Total
		p.Capped = true
		p.stoppedByCap = true
	case count < p.Total && w.isAtCap(p, count) && (page.Rows.Len() == 0 || page.Next == ""):
		p.badPages++
		p.stoppedByCap = p.badPages > maxBadPages
	case p.Total != unknown && page.Total != p.Total:
		return w.retryOrRestart(p, p.top(), countChanged(p.Total, page.Total))
	case page.Next != "" && (p.hasFollowed(page.Next) || p.emptyPages > maxEmptyPages):
		return w.retryOrRestart(p, p, incomplete(data.Say("The service's pages go round in a circle.")))
	case count > page.Total:
		return w.retryOrRestart(p, p, wrongCount(count, page.Total))
	case count < page.Total && page.Next == "":
		if p.badPages == maxBadPages {
			w.endedEarlyAt = count
		}
		return w.retryOrRestart(p, p, wrongCount(count, page.Total))
	default:
		w.accept(p, page)
	}
	return nil
}

// withPlainEnd mends what a service may say once the last row has been sent.
func (p *part) withPlainEnd(page data.Page) data.Page {
	before := p.rowCount()
	isEmpty := page.Rows.Len() == 0
	isPastEnd := isEmpty && before > 0 && before == p.Total
	if isPastEnd && (page.Next == "" || page.Total < p.Total) {
		page.Total = p.Total // such a page need not count
	}
	if before+page.Rows.Len() == page.Total && (isEmpty || p.hasFollowed(page.Next)) {
		page.Next = ""
	}
	return page
}

func (p *part) hasFollowed(cursor string) bool { return cursor == p.Cursor || p.followed[cursor] }

// accept moves p past a page that fits, unless the page disproves p's split.
func (w *walker) accept(p *part, page data.Page) {
	if p.followed == nil {
		p.followed = map[string]bool{}
	}
	p.followed[p.Cursor] = true
	p.Total = page.Total
	p.Capped = w.isCapped(p, page.Total)
	p.Cursor = page.Next
	p.Done = page.Next == ""
	p.badPages = 0
	if p.isPiece() && (!allMatch(p.Narrow, page.Rows) || !p.parent.piecesCanAddUp()) {
		w.undoSplit(p.parent)
		return
	}
	w.load.add(p, page.Rows)
}

// piecesCanAddUp reports whether the counts so far allow p's pieces to be the whole.
func (p *part) piecesCanAddUp() bool {
	sum := 0
	allKnown := true
	for _, q := range p.Parts {
		sum += max(q.Total, 0)
		allKnown = allKnown && q.Total != unknown
	}
	if allKnown && sum < p.Total {
		return false
	}
	if !p.Capped {
		return sum <= p.Total
	}
	// With no count to add up to, a filter that finds nothing would go unnoticed.
	return !slices.ContainsFunc(p.Parts, func(q *part) bool { return q.Charged && q.Total == 0 })
}

// retryOrRestart has p's page asked for again. When that has not helped it
// restarts the affected part, and when that has not either it returns the reason.
func (w *walker) retryOrRestart(p, affected *part, reason error) error {
	p.badPages++
	if p.badPages <= maxBadPages {
		return nil
	}
	affected.restarts++
	if affected.restarts > maxRestarts {
		return reason
	}
	w.options.Log.Info("walk begun again", "set", w.request.Set, "month", w.request.Month, "reason", reason)
	w.load.discard(affected)
	if !affected.isPiece() {
		affected.Total = unknown
		affected.Capped = false
		affected.Tried = 0
	}
	return nil
}

// Matches reports whether nothing in a row contradicts the filters that splits use.
func Matches(n data.Narrow, rows *data.Table, row int) bool {
	agrees := func(filter, value string) bool { return filter == "" || value == "" || filter == value }
	return agrees(n.Product, rows.Text(data.ProductCode, row)) &&
		agrees(n.ProductType, rows.Text(data.ProductType, row)) &&
		agrees(n.Subscription, rows.Text(data.SubscriptionType, row)) &&
		agrees(n.Owner, ownerOf(rows, row)) &&
		agrees(n.Type, rows.Text(data.Item, row))
}

func allMatch(n data.Narrow, rows *data.Table) bool {
	for row := range rows.Len() {
		if !Matches(n, rows, row) {
			return false
		}
	}
	return true
}

func ownerOf(rows *data.Table, row int) string {
	return cmp.Or(rows.Text(data.BillOwnerID, row), rows.Text(data.OwnerID, row))
}

func countChanged(before, after int) error {
	return incomplete(data.Say("The number of rows kept changing while they were read: %s, then %s.",
		strconv.Itoa(before), strconv.Itoa(after)))
}

func wrongCount(sent, announced int) error {
	return incomplete(data.Say("The service sent %s rows, but announced %s.", strconv.Itoa(sent), strconv.Itoa(announced)))
}

func incomplete(cause data.Phrase) error {
	return data.Fail(data.Incomplete, cause, data.Say("Try again in a few minutes."))
}
