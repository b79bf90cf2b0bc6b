package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// lastOrder is what the latest month with an order charged for a thing.
type lastOrder struct {
	month    data.Month
	amount   data.Money
	currency string
	months   int // that it bought; 0 if the bill does not say
}

const (
	// mostWholeRows is the largest month that is read whole, which lets the cache keep it.
	mostWholeRows = 30_000
	// mostLookups bounds the requests that a large account spends on single names.
	mostLookups = 50
)

// orderSearch finds things in one payer's bills, from the latest month back.
type orderSearch struct {
	reader data.Reader
	q      Query
	wanted []*thing
	byID   map[string][]*thing

	isLarge   bool // its older bills are not affordable
	isHuge    bool // nor are its recent ones, but for their subscription rows
	isLoading bool
	losses    []error
}

// findOrders gives the wanted things their rows in the bill. The others only keep
// their rows from being taken. With spareLarge, a large account is not searched.
func (q Query) findOrders(r data.Reader, h holdings, isWanted func(*thing) bool, spareLarge bool) *orderSearch {
	s := &orderSearch{reader: r, q: Query{Kind: Instances, background: true}, byID: map[string][]*thing{}}
	for _, t := range h.things {
		if t.Kind != CouponExpiry && !t.isGone {
			s.byID[t.ID] = append(s.byID[t.ID], t)
			if isWanted(t) {
				s.wanted = append(s.wanted, t)
			}
		}
	}
	if len(s.wanted) == 0 {
		return s
	}
	s.q.background = q.background
	month := data.MonthOf(h.fetched)
	s.measure(month)
	s.measure(month - 1)
	if s.isLoading || s.isLarge && spareLarge {
		return s
	}
	s.searchBill(month)
	s.searchBill(month - 1)
	if !s.isLarge && len(s.losses) == 0 {
		s.searchOlderBills(month)
	}
	if !s.isLoading && len(s.unpriced()) > 0 {
		s.searchAmortized(month)
	}
	return s
}

// measure learns from a month's first page whether all its rows are affordable.
func (s *orderSearch) measure(month data.Month) {
	first := snapshot(s.reader, data.Request{Set: data.Instances, Month: month}, data.Want{Rows: 1, Background: s.q.background})
	s.isLoading = s.isLoading || first.Loading && !first.Complete && first.Rows.Len() == 0
	s.isLarge = s.isLarge || first.Expected > affordableRows
	s.isHuge = s.isHuge || first.Expected > mostWholeRows
}

func (s *orderSearch) unpriced() []*thing {
	return slices.DeleteFunc(slices.Clone(s.wanted), func(t *thing) bool { return t.order.month != 0 })
}

// admit reports whether rows are whole, and notes why not. Months that the
// service or the cache does not hold are no loss: the report counts what it could not find.
func (s *orderSearch) admit(rows data.Snapshot) bool {
	switch kind := data.KindOf(rows.Err); {
	case rows.Complete:
	case rows.Loading:
		s.isLoading = true
	case rows.Request.Set == data.Amortized && (kind.IsOutOfReach() || data.IsRefusal(rows.Err)):
	case kind != data.OutOfRange && kind != data.Unavailable:
		s.losses = append(s.losses, rows.Err)
	}
	return rows.Complete
}

func (s *orderSearch) searchBill(month data.Month) {
	request := data.Request{Set: data.Instances, Month: month}
	if !s.isHuge {
		if bill := snapshot(s.reader, request, s.q.want()); s.admit(bill) {
			s.take(query.All(bill.Rows), month)
		}
		return
	}
	// The service picks out subscriptions only within one product.
	overview := s.q.overview(s.reader, month)
	if !s.admit(overview) {
		return
	}
	request.Subscription = data.Subscription
	isPrepaid := query.Exactly(query.Subscription, data.Subscription)
	products := query.Group([]query.Part{{Selection: query.All(overview.Rows).Match(query.Filter{isPrepaid})}}, query.Product)
	var found []query.Selection
	for g := range products.Len() {
		q := s.q
		q.Filter = products.Terms(g).With(isPrepaid)
		// A product that is billed in two currencies has two groups.
		isRepeat := slices.ContainsFunc(query.Sequence(g), func(i int32) bool {
			return products.Key(int(i), 0) == products.Key(g, 0)
		})
		if bill := q.read(s.reader, request); s.admit(bill) && !isRepeat {
			found = append(found, query.All(bill.Rows).Match(q.Filter))
		}
	}
	for _, rows := range found {
		s.take(rows, month)
	}
}

// searchOlderBills goes back as far as the oldest thing that has no order yet.
func (s *orderSearch) searchOlderBills(month data.Month) {
	if s.isLoading {
		return
	}
	first := month
	for _, t := range s.unpriced() {
		first = min(first, data.MonthOf(t.began)-1)
	}
	first = max(first, month-data.Month(data.Instances.History())+1)
	for older := month - 2; older >= first; older-- {
		s.searchBill(older)
	}
}

// searchAmortized finds orders that the bills at hand do not reach, since every
// running order has a row in each month. Such rows have no names.
func (s *orderSearch) searchAmortized(month data.Month) {
	for _, m := range []data.Month{month - 1, month} {
		request := data.Request{Set: data.Amortized, Month: m}
		if s.isHuge {
			request.Subscription = data.Subscription
		}
		rows := snapshot(s.reader, request, s.q.want())
		if data.KindOf(rows.Err) == data.Unavailable {
			continue
		}
		if !s.admit(rows) || rows.Rows.Len() == 0 {
			return
		}
		table, status := s.q.withCurrency(s.reader, rows)
		s.isLoading = s.isLoading || status.Loading && !status.Complete()
		if status.Complete() {
			s.takeAmortized(table)
		}
		return
	}
}

func (s *orderSearch) takeAmortized(table *data.Table) {
	// An order that the bill has shown would count twice.
	for _, t := range s.wanted {
		if t.order.month != 0 {
			delete(s.byID, t.ID)
		}
	}
	prepaid := query.All(table).Match(query.Filter{query.Exactly(query.Subscription, data.Subscription)})
	periods := query.Values(table, query.BilledIn, table.Len())
	slices.SortFunc(periods, func(a, b query.Value) int { return strings.Compare(b.Key, a.Key) })
	for _, period := range periods {
		if month, err := data.ParseMonth(period.Key); err == nil {
			s.take(prepaid.Match(query.Filter{query.Exactly(query.BilledIn, period.Key)}), month)
		}
	}
}

// lookUpNames asks, one by one, for the old orders of the shown things that end
// first. A small account has read all the bills that there are.
func (s *orderSearch) lookUpNames(isShown func(*thing) bool) {
	if !s.isLarge || s.isLoading {
		return
	}
	nameless := slices.DeleteFunc(slices.Clone(s.wanted), func(t *thing) bool {
		return !isShown(t) || !t.described.table.Has(data.ConsumePeriod)
	})
	slices.SortStableFunc(nameless, func(a, b *thing) int { return a.Ends.Compare(b.Ends) })
	for _, t := range nameless[:min(len(nameless), mostLookups)] {
		request := data.Request{Set: data.Instances, Month: t.order.month, Narrow: data.Narrow{Instance: t.ID}}
		bill := snapshot(s.reader, request, s.q.want())
		s.isLoading = s.isLoading || bill.Loading && !bill.Complete
		rows := query.All(bill.Rows).Match(query.Filter{query.Exactly(query.Instance, t.ID)})
		if bill.Complete && len(rows.Rows) > 0 {
			t.described = tableRow{rows.Table, int(rows.Rows[0])}
		}
	}
}

// take gives things their rows of one month. Later months must come first.
func (s *orderSearch) take(rows query.Selection, month data.Month) {
	rows = rows.WhereText(data.InstanceID, func(id string) bool { return s.byID[id] != nil })
	owner := query.Cell(rows.Table, query.Account)
	for _, i := range rows.Rows {
		row := tableRow{rows.Table, int(i)}
		t := s.thingOf(row, owner(row.row).Key)
		if t == nil {
			continue
		}
		// A refund's row has no name.
		if t.described.table == nil || t.described.text(data.NickName) == "" && row.text(data.NickName) != "" {
			t.described = row
		}
		amount := rows.Table.Number(data.PretaxAmount, row.row)
		if isOrder(row, amount) && month >= t.order.month {
			t.order.month = month
			t.order.amount = t.order.amount.Add(amount)
			t.order.currency = row.text(data.Currency)
			t.order.months = max(t.order.months, monthsIn(row.text(data.ServicePeriod), row.text(data.ServicePeriodUnit)))
		}
	}
}

// isOrder passes over a free order, which says nothing of the next. Amortized
// rows have no type.
func isOrder(row tableRow, amount data.Money) bool {
	isUntyped := row.text(data.Item) == "" && row.is(data.SubscriptionType, data.Subscription)
	return amount.Sign() > 0 && (isUntyped || row.is(data.Item, data.SubscriptionOrder))
}

// thingOf matches by ID and owner. The lists do not always use the bill's product
// codes, so the product only tells apart things that share an ID.
func (s *orderSearch) thingOf(row tableRow, owner string) *thing {
	candidates := s.byID[row.text(data.InstanceID)]
	for _, t := range candidates {
		isOwners := t.owner == "" || owner == "" || t.owner == owner
		isProducts := row.is(data.ProductCode, t.product) || row.is(data.PipCode, t.product)
		isOnlyOne := len(candidates) == 1 && row.is(data.SubscriptionType, data.Subscription) &&
			(t.described.table == nil || row.is(data.ProductCode, t.described.text(data.ProductCode)))
		if isOwners && (isProducts || isOnlyOne) {
			return t
		}
	}
	return nil
}

// monthsIn rounds a length of time to whole months. It is 0 for one that it cannot read.
func monthsIn(count, unit string) int {
	const daysPerMonth = 365.25 / 12
	length, err := strconv.ParseFloat(count, 64)
	switch strings.TrimSuffix(strings.ToLower(unit), "s") {
	case "y", "year", "年":
		length *= 12
	case "m", "month", "月", "个月":
	case "d", "day", "日", "天":
		length /= daysPerMonth
	case "second", "秒":
		length /= daysPerMonth * 24 * 60 * 60
	default:
		return 0
	}
	if err != nil || !(length > 0 && length < 1200) {
		return 0
	}
	return int(math.Round(length))
}

// estimate takes a renewal to cost what the last order did, month for month.
func (t *thing) estimate() {
	order := t.order
	if order.month == 0 {
		return
	}
	if order.months == 0 {
		order.months = usualTerm(int(data.MonthOf(t.Expires) - order.month))
	}
	if t.term == 0 {
		t.term = order.months
	}
	t.Estimate = known(order.amount)
	if t.term != order.months {
		t.Estimate = known(order.amount.Scale(data.Whole(int64(t.term)), data.Whole(int64(order.months))).Round(2))
	}
	t.Currency = order.currency
	t.OrderedIn = order.month
}

// usualTerm allows for an order that was placed a little before its term began.
func usualTerm(monthsToExpiry int) int {
	for _, term := range []int{60, 48, 36, 24, 12, 6, 3} {
		if monthsToExpiry >= term {
			return term
		}
	}
	return 1
}
