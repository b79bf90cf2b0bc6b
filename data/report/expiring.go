package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Expiring is what runs out: subscriptions, packages, savings plans and coupons.
const Expiring Kind = "expiring"

// DefaultWithin is how many days the expiring report looks ahead unless it is told.
const DefaultWithin = 60

const longestWithin = 3660

func expiringReport() definition {
	return definition{
		kind: Expiring, summary: "what runs out, and how long the balance lasts", build: expiring,
		dimensions: expiry.Dimensions(), groups: true,
		takesWords: true, takesAmounts: true, isPartOfCost: true,
		options: []Option{withinOption()}, opensInto: opensLastOrder,
		measure: data.Say("Renewals, estimated"), vocabulary: expiringVocabulary,
	}
}

func withinOption() Option {
	return Option{
		Flag: "within", Usage: "look `DAYS` ahead (default: 60)",
		Set: func(q *Query, text string, _ time.Time) error {
			days, err := strconv.Atoi(text)
			if err != nil || days < 1 || days > longestWithin {
				return errNoSuchWithin(text)
			}
			q.Within = days
			return nil
		},
		Text: func(q Query) string { return strings.TrimPrefix(strconv.Itoa(q.Within), "0") },
	}
}

func errNoSuchWithin(text string) error {
	return data.Fail(data.BadInput, data.Say("alicost cannot look %s days ahead.", strconv.Quote(text)),
		data.Say("Use %s.", "1.."+strconv.Itoa(longestWithin)))
}

func expiring(s scope.Scope, q Query) *Result {
	asked := q.Span
	q.Span = data.Only(data.MonthOf(s.Now()))
	// An item without an estimate is not a free one.
	q.HideFree = false
	switch {
	case !s.Source.HasExpiryLists:
		return failed(s, q, data.Fail(data.Unavailable, data.Say("Bill files do not say what expires: only the service does."),
			data.Say("Leave out --file, and use an access key.")))
	case q.Within < 0 || q.Within > longestWithin:
		return failed(s, q, errNoSuchWithin(strconv.Itoa(q.Within)))
	}
	own := s.Child()
	list := expiry.Read(own, q.question(), cmp.Or(q.Within, DefaultWithin))
	if list == nil {
		s.Include(own.Status)
		return &Result{Query: q}
	}
	// The missing lists come first, so that the same cause is not given again for a lesser part.
	for _, m := range list.Missing {
		gap := notice.About(m.Payer, ExpiryKind(m.Kind).Missing())
		s.Notices.Add(notice.Notice{Severity: notice.Loss, Text: gap, Err: &MissingList{ExpiryKind(m.Kind), m.Err}})
		s.Find(gap)
	}
	s.Include(own.Status)
	result := expiryResult(s, q, list)
	if s.Complete() {
		list.FindLapses(s)
		findRunningOut(s, result.Expiries())
	}
	if asked.Last != 0 && asked != q.Span {
		s.Note(data.Say("This list is of today, whatever the month."))
	}
	return result
}

func findRunningOut(s scope.Scope, list Expiries) {
	for _, runway := range list.Runways {
		s.Find(runway.Sentence())
	}
	if slices.ContainsFunc(list.Runways, func(r Runway) bool { return r.EndsWithin(list.Within) }) {
		s.Find(data.Say("Top up in the console, or services may stop."))
	}
	if slices.ContainsFunc(list.Items, func(e Expiry) bool { return e.prospect == expiry.RunsOutEarly }) {
		s.Find(data.Say("A package's run-out date assumes its average use so far."))
	}
}

// opensLastOrder opens an instance in the month in which the bill last has it, since
// a prepaid one has no rows in the others.
func opensLastOrder(result *Result, row int, q Query) Query {
	id, isOne, _ := q.Filter.Only(query.Instance)
	items := result.Expiries().Items
	if len(result.Query.By) > 0 {
		row = slices.IndexFunc(items, func(e Expiry) bool { return e.ID == id })
	}
	if !isOne || row < 0 {
		return q
	}
	oldest := result.Query.Span.Last - data.Month(data.Instances.History()) + 1
	if month := items[row].OrderedIn; month >= oldest {
		q.Span = data.Only(month)
	}
	return q
}

func expiringVocabulary(a scope.Account, q Query) []*data.Table {
	if !a.Source.HasExpiryLists {
		return nil
	}
	return expiry.Tables(a.InBackground().Scope, q.question(), cmp.Or(q.Within, DefaultWithin))
}

// noticeDays is how far ahead the first screen warns.
const noticeDays = 7

// LapseNotice returns a line for the first screen if anything lapses within a
// week. Like the balance, it is of the whole account. It loads in the background,
// and says nothing of what is refused: the expiring report does.
func LapseNotice(r data.Reader, asked Query) data.Phrase {
	s := asked.scope(r).InBackground()
	if !s.Source.HasExpiryLists {
		return data.Phrase{}
	}
	return expiry.Headline(expiry.LapsingSoon(s, asked.Filter, noticeDays))
}
