package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Expiring is what runs out: subscriptions, packages, savings plans and coupons.
const Expiring Kind = "expiring"

// DefaultWithin is how many days the expiring report looks ahead unless it is told.
const DefaultWithin = 60

const longestWithin = 3660

func expiringReport() definition {
	return definition{
		kind: Expiring, summary: "what runs out, and how long the balance lasts", build: expiring,
		dimensions: slices.Concat(listedDimensions(), billedDimensions()), groups: true,
		takesWords: true, takesAmounts: true, isPartOfCost: true,
		options: []Option{withinOption()}, opensInto: opensLastOrder,
		measure: data.Say("Renewals, estimated"), vocabulary: expiringVocabulary,
	}
}

// listedDimensions lists what the four lists tell by themselves.
func listedDimensions() []query.Dimension {
	return []query.Dimension{
		query.Kind, query.Renewal, query.Product, query.Instance, query.Region, query.Account, query.Payer,
		query.Subscription, query.Currency,
	}
}

// billedDimensions lists what only the bill tells.
func billedDimensions() []query.Dimension {
	return []query.Dimension{query.ProductDetail, query.Zone, query.CostUnit, query.ResourceGroup, query.Spec, query.AnyTag}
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

func expiring(r data.Reader, q Query) *Result {
	asked := q.Span
	q.Span = data.Only(data.MonthOf(r.Now()))
	// A thing without an estimate is not a free one.
	q.HideFree = false
	switch {
	case q.Files:
		return failed(q, data.Fail(data.Unavailable, data.Say("Bill files do not say what expires: only the service does."),
			data.Say("Leave out --file, and use an access key.")))
	case q.Within < 0 || q.Within > longestWithin:
		return failed(q, errNoSuchWithin(strconv.Itoa(q.Within)))
	}
	if err := q.checkExpiryTerms(); err != nil {
		return failed(q, err)
	}
	s := q.takeInventory(r, cmp.Or(q.Within, DefaultWithin), q.examineFully)
	if s.status.hasFailed() {
		return &Result{Query: q, Status: s.status}
	}
	if q.needsBill() && s.billErr != nil && !slices.ContainsFunc(s.things, (*thing).isBilled) {
		return failed(q, s.billErr)
	}
	selected := q.selectThings(s)
	result := selected.result(q, s)
	if len(q.By) == 0 {
		result.addPayerColumn(r, func(row int) query.Value { return selected.things[row].Payer })
	}
	s.explain(result, selected.things)
	if asked.Last != 0 && asked != q.Span {
		result.Notes = append(result.Notes, data.Say("This list is of today, whatever the month."))
	}
	return result
}

// checkExpiryTerms refuses a misspelt kind or renewal, which would read as nothing expiring.
func (q Query) checkExpiryTerms() error {
	known := map[query.Dimension][]string{
		query.Kind:    {string(SubscriptionExpiry), string(PackageExpiry), string(SavingsPlanExpiry), string(CouponExpiry)},
		query.Renewal: {string(AutoRenewal), string(ManualRenewal), string(NoRenewal)},
	}
	for _, t := range q.Filter {
		keys := known[t.Dimension]
		if value, found := t.Unmatched(keys); found && keys != nil {
			return data.Fail(data.BadInput, data.Say("%s has no value %s.", string(t.Dimension), strconv.Quote(value)),
				data.Say("Use one of %s.", strings.Join(keys, ", ")))
		}
	}
	return nil
}

// needsBill reports that the question means nothing without the bill's rows.
func (q Query) needsBill() bool {
	isBilled := func(d query.Dimension) bool { return !slices.Contains(listedDimensions(), d) }
	return q.testsAmounts() || slices.ContainsFunc(q.used(), isBilled)
}

func (t *thing) isBilled() bool { return t.described.table != nil }

// fallingDue yields what the thing's renewals cost on each day from today. One
// that renews itself may do so more than once.
func (t *thing) fallingDue(now time.Time, within int, visit func(day int, amount data.Money)) {
	estimate, isKnown := t.Estimate.Value()
	switch {
	case !isKnown || t.Renewal == NoRenewal || t.DaysLeft > within:
	case !t.willCharge():
		visit(max(t.DaysLeft, 0), estimate)
	default:
		for when, day := range t.renewals(now, within) {
			if when.After(now) {
				visit(day, estimate)
			}
		}
	}
}

func (s *inventory) expiries(things []*thing) Expiries {
	list := Expiries{Today: startOfDay(s.now), Within: s.within, Items: make([]Expiry, len(things)), Runways: s.runways}
	for i, t := range things {
		list.Items[i] = t.Expiry
		if t.Lapses() {
			list.Lapsing++
		}
		if t.Renewal != NoRenewal && !t.Estimate.Known {
			list.Unestimated++
		}
	}
	for _, m := range s.missing {
		list.Gaps = append(list.Gaps, aboutProfile(m.profile, []data.Phrase{m.Kind.Missing()})...)
		if !slices.Contains(list.Missing, m.Kind) {
			list.Missing = append(list.Missing, m.Kind)
		}
	}
	list.Timelines = s.timelines(things)
	return list
}

func (s *inventory) timelines(things []*thing) []Timeline {
	lapses := make([]DueDay, s.within+1)
	for _, t := range things {
		if t.Lapses() {
			lapses[max(t.EndsIn, 0)].HasLapse = true
		}
	}
	byCurrency := map[string][]DueDay{}
	for _, t := range things {
		t.fallingDue(s.now, s.within, func(day int, amount data.Money) {
			if byCurrency[t.Currency] == nil {
				byCurrency[t.Currency] = slices.Clone(lapses)
			}
			if due := &byCurrency[t.Currency][day]; t.willCharge() {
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

func expiringVocabulary(r data.Reader, q Query) []*data.Table {
	q.background = true
	q.Filter = nil
	if q.Files {
		return []*data.Table{nil}
	}
	s := q.takeInventory(r, cmp.Or(q.Within, DefaultWithin), q.examineFully)
	tables := []*data.Table{s.table(s.things)}
	for _, part := range q.selectThings(s).parts {
		tables = append(tables, part.Table)
	}
	return tables
}
