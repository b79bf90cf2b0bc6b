package report

import (
	"maps"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// Expiries is the typed form of the expiring report.
type Expiries struct {
	Today  time.Time // its first instant
	Within int
	// Items holds what the filter selects, soonest first, however the rows are grouped or sorted.
	Items []Expiry
	// Lapsing counts the items that lapse, and Unestimated the renewals that have no estimate.
	Lapsing, Unestimated int
	Timelines            []Timeline // by currency
	Runways              []Runway   // of each payer whose balance could be read
	Missing              []ExpiryKind
	Gaps                 []data.Phrase // says what is missing, and of which account
}

// Timeline is the money that falls due in one currency, on each day from today.
type Timeline struct {
	Currency string
	Days     []DueDay
}

// DueDay is the estimated renewals of one day. What is overdue counts as today's.
type DueDay struct {
	Automatic, ByHand data.Money
	HasLapse          bool // in any currency
}

// expiryRows is the rowSet of the expiring report.
type expiryRows struct {
	rowSet
	list Expiries
}

// Expiries returns the figures of an expiring report, and none for any other result.
func (r *Result) Expiries() Expiries {
	if p, isSpread := r.rows.(*pivot); isSpread {
		return p.fine.Expiries()
	}
	rows, _ := r.rows.(expiryRows)
	return rows.list
}

// Expiry returns the item in a row, unless the row is a group.
func (r *Result) Expiry(row int) (item Expiry, found bool) {
	if items := r.Expiries().Items; len(items) > 0 && len(r.Query.By) == 0 {
		return items[r.order[row]], true
	}
	return Expiry{}, false
}

func expiriesOf(list *expiry.List) Expiries {
	all := Expiries{
		Today: expiry.StartOfDay(list.Now), Within: list.Within, Items: make([]Expiry, len(list.Items)),
		Unestimated: list.Unestimated(), Timelines: timelinesOf(list),
	}
	for i, t := range list.Items {
		all.Items[i] = expiryOf(t)
		if t.Prospect.Lapses() {
			all.Lapsing++
		}
	}
	for _, runway := range list.Runways {
		all.Runways = append(all.Runways, runwayOf(runway))
	}
	for _, m := range list.Missing {
		kind := ExpiryKind(m.Kind)
		all.Gaps = append(all.Gaps, notice.About(m.Payer, kind.Missing()))
		if !slices.Contains(all.Missing, kind) {
			all.Missing = append(all.Missing, kind)
		}
	}
	return all
}

func timelinesOf(list *expiry.List) []Timeline {
	lapses := make([]DueDay, list.Within+1)
	for _, t := range list.Items {
		if t.Prospect.Lapses() {
			lapses[max(t.EndsIn, 0)].HasLapse = true
		}
	}
	byCurrency := map[string][]DueDay{}
	for _, t := range list.Items {
		t.FallingDue(list.Now, list.Within, func(day int, amount data.Money) {
			if byCurrency[t.Currency] == nil {
				byCurrency[t.Currency] = slices.Clone(lapses)
			}
			if due := &byCurrency[t.Currency][day]; t.WillCharge() {
				due.Automatic = due.Automatic.Add(amount)
			} else {
				due.ByHand = due.ByHand.Add(amount)
			}
		})
	}
	var all []Timeline
	for _, currency := range slices.Sorted(maps.Keys(byCurrency)) {
		all = append(all, Timeline{currency, byCurrency[currency]})
	}
	return all
}
