package expiry

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// MissingList is a list that could not be read.
type MissingList struct {
	Kind  Kind
	Payer query.Value // set where there are several
	Err   error
}

// holdings is what one account's lists hold.
type holdings struct {
	payer   query.Value
	items   []*Item
	missing []MissingList
	fetched time.Time // of the newest list
}

// readHoldings depends on the lists that are not missing.
func readHoldings(a scope.Account) holdings {
	h := holdings{payer: a.Payer()}
	for _, l := range lists {
		own := a.Child()
		read := own.Read(data.Request{Set: l.set})
		// Coupons that the service no longer lists would be out of date for ever.
		if own.HasFailed() || l.kind == Coupon && data.KindOf(read.Err) == data.NotEnabled {
			h.missing = append(h.missing, MissingList{l.kind, a.Payer(), read.Err})
			continue
		}
		a.Include(own.Status)
		if read.Complete {
			h.add(a, l, read)
		}
	}
	h.mergeDoubleListings()
	if unjudged := titlesOf(h.items, (*Item).cannotBeJudged); len(unjudged) > 0 {
		a.Tell(notice.Doubt,
			data.Say("The list does not tell when these packages run out: %s. Check them in the console.",
				notice.Few(unjudged)))
	}
	return h
}

func (h holdings) hasNoList() bool { return len(h.missing) == len(lists) }

func (h holdings) lacksList(kind Kind) bool {
	return slices.ContainsFunc(h.missing, func(m MissingList) bool { return m.Kind == kind })
}

func (h *holdings) add(a scope.Account, source list, read data.Snapshot) {
	fetched := read.Extent.AsOf
	if fetched.After(h.fetched) {
		h.fetched = fetched
	}
	h.payer = cmp.Or(h.payer, payerOfRows(read))
	seen := map[[3]string]bool{}
	var undated []string
	for i := range read.Rows.Len() {
		row := Row{read.Rows, i}
		key := [3]string{row.Text(source.set.Required()), row.Text(data.ProductCode), row.Text(data.OwnerID)}
		t := source.read(row, fetched)
		switch {
		case seen[key]:
			// Pages that overlap still add up to the count, at the cost of other rows.
			a.Warn(data.Say("The service listed some things twice, so it may have left out others. Try r or --refresh."))
		case t == nil:
		case t.Expires.IsZero():
			undated = append(undated, t.ID)
		default:
			t.Kind = source.kind
			t.Payer = h.payer
			t.Listed = row
			t.fetched = fetched
			t.region = row.Text(data.Region)
			h.items = append(h.items, t)
		}
		seen[key] = true
	}
	if len(undated) > 0 {
		a.Warn(data.Say("Left out, as the service gives no readable expiry date: %s. Check them in the console.",
			notice.Few(undated)))
	}
}

// payerOfRows falls back on the account that was asked, as these rows name none.
func payerOfRows(s data.Snapshot) query.Value {
	if s.Rows.Len() > 0 && query.Payer.In(s.Rows) {
		return query.Cell(s.Rows, query.Payer)(0)
	}
	if s.Rows.Len() > 0 {
		return query.Value{Key: s.Account.ID, Name: s.Account.Name}
	}
	return query.Value{}
}

// mergeDoubleListings keeps one row for a package or plan that is among the
// subscriptions too. Only that list knows how it renews.
func (h *holdings) mergeDoubleListings() {
	others := map[string]*Item{}
	for _, t := range h.items {
		if t.Kind == Package || t.Kind == SavingsPlan {
			others[t.ID] = t
		}
	}
	h.items = slices.DeleteFunc(h.items, func(t *Item) bool {
		other := others[t.ID]
		if t.Kind != Subscription || other == nil || other.isGone && t.Expires.After(t.fetched) {
			return false
		}
		other.Renewal = t.Renewal
		other.term = t.term
		other.product = t.product
		other.owner = t.owner
		other.Released = t.Released
		return true
	})
}
