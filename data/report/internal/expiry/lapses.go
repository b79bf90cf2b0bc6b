package expiry

import (
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// lapsesAmong keeps what has lapsed apart from what can still be prevented.
func lapsesAmong(items []*Item) (past, ahead []*Item) {
	for _, t := range items {
		switch {
		case t.Prospect == HasLapsed:
			past = append(past, t)
		case t.Prospect.Lapses():
			ahead = append(ahead, t)
		}
	}
	return past, ahead
}

// FindLapses counts what needs action, and says what renewing it costs.
func (l *List) FindLapses(s scope.Scope) {
	past, ahead := lapsesAmong(l.Items)
	all := strconv.Itoa(len(l.Items))
	if len(past) > 0 {
		s.Find(data.Say("Lapsed already: %s of %s.", strconv.Itoa(len(past)), all))
	}
	if len(ahead) > 0 {
		s.Find(data.Say("Lapsing within %s days unless somebody acts: %s of %s.",
			strconv.Itoa(l.Within), strconv.Itoa(len(ahead)), all))
	}
	renewals := map[string]data.Money{}
	for _, t := range l.Items {
		if t.Prospect.Lapses() && t.Estimate.IsKnown() {
			renewals[t.Currency] = renewals[t.Currency].Add(t.KnownEstimate())
		}
	}
	for _, currency := range figure.Currencies(renewals) {
		s.Find(data.Say("Renewing those that have an estimate costs about %s.", notice.Amount(renewals[currency], currency)))
	}
}

// Headline words a week's lapses, soonest first, as one line. It is empty for none.
func Headline(items []*Item) data.Phrase {
	past, ahead := lapsesAmong(items)
	date := func(items []*Item) string { return items[0].Ends.Format(time.DateOnly) }
	first := func(items []*Item) string { return notice.First(1, titlesOf(items, func(*Item) bool { return true })) }
	switch {
	case past != nil && ahead != nil:
		return data.Say("Lapsed: %s. Lapses on %s: %s.", first(past), date(ahead), first(ahead))
	case len(past) > 1:
		return data.Say("Lapsed on %s: %s, and %s more since.", date(past), past[0].title(), strconv.Itoa(len(past)-1))
	case len(past) == 1:
		return data.Say("Lapsed on %s: %s.", date(past), past[0].title())
	case len(ahead) > 1:
		return data.Say("Lapses on %s: %s, and %s more within a week.", date(ahead), ahead[0].title(), strconv.Itoa(len(ahead)-1))
	case len(ahead) == 1:
		return data.Say("Lapses on %s: %s.", date(ahead), ahead[0].title())
	}
	return data.Phrase{}
}
