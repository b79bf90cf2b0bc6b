package expiry

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// lastOrder is what the latest month with an order charged for an item.
type lastOrder struct {
	parts    []orderPart // one for each product detail
	month    data.Month
	amount   data.Money
	currency string
	months   int // that it bought; 0 if the bill does not say
}

// orderPart is what an order charged for one product detail, such as a server's disk.
type orderPart struct {
	row    Row
	amount data.Money
}

func (r Row) productDetail() string {
	return cmp.Or(r.Text(data.CommodityCode), r.Text(data.ProductDetailCode))
}

func (o *lastOrder) addPart(row Row, amount data.Money) {
	at := slices.IndexFunc(o.parts, func(p orderPart) bool { return p.row.productDetail() == row.productDetail() })
	if at < 0 {
		o.parts = append(o.parts, orderPart{row, amount})
		return
	}
	o.parts[at].amount = o.parts[at].amount.Add(amount)
}

const (
	// mostWholeRows is the largest month that is read whole, which lets the cache keep it.
	mostWholeRows = 30_000
	// mostLookups bounds the requests that a large account spends on single names.
	mostLookups = 50
)

// orderSearch finds items in one account's bills, from the latest month back. Its
// scope is its own: it waits for what loads, and says what it has lost.
type orderSearch struct {
	scope.Account
	wanted  []*Item
	byID    map[string][]*Item
	hasRead map[data.Month]bool // of the bills

	hasAmortized bool // rows, which reach the older orders

	isLarge bool // its older bills are not affordable
	isHuge  bool // nor are its recent ones, but for their subscription rows
}

// findOrders gives the wanted items their rows in the bill. The others only keep
// their rows from being taken. With spareLarge, a large account is not searched.
func findOrders(a scope.Account, h holdings, isWanted func(*Item) bool, spareLarge bool) *orderSearch {
	s := &orderSearch{Account: a.Child(), byID: map[string][]*Item{}, hasRead: map[data.Month]bool{}}
	for _, t := range h.items {
		if t.Kind != Coupon && !t.isGone {
			s.byID[t.ID] = append(s.byID[t.ID], t)
			if isWanted(t) {
				s.wanted = append(s.wanted, t)
			}
		}
	}
	if len(s.wanted) == 0 {
		return s
	}
	month := data.MonthOf(h.fetched)
	s.measure(month)
	s.measure(month - 1)
	if s.Loading || s.isLarge && spareLarge {
		return s
	}
	s.searchBill(month)
	s.searchBill(month - 1)
	if !s.isLarge && s.firstLoss() == nil {
		s.searchOlderBills(month)
	}
	if !s.Loading && len(s.unpriced()) > 0 {
		s.searchAmortized(month)
	}
	// An estimate must not depend on the account's size.
	if s.isLarge && !s.hasAmortized && s.firstLoss() == nil {
		s.searchOlderBills(month)
	}
	return s
}

// measure learns from a month's first page whether all its rows are affordable.
func (s *orderSearch) measure(month data.Month) {
	first := s.PeekAtFirst(1, data.Request{Set: data.Instances, Month: month})
	s.AwaitIf(first.Loading && !first.Complete && first.Rows.Len() == 0)
	s.isLarge = s.isLarge || first.Expected > ask.AffordableRows
	s.isHuge = s.isHuge || first.Expected > mostWholeRows
}

func (s *orderSearch) unpriced() []*Item {
	return slices.DeleteFunc(slices.Clone(s.wanted), func(t *Item) bool { return t.order.month != 0 })
}

func (s *orderSearch) firstLoss() error { return cmp.Or(s.Notices.Errors(notice.Loss)...) }

// admit reports whether rows are whole, and notes why not. Months that the
// service or the cache does not hold are no loss: the report counts what it could not find.
func (s *orderSearch) admit(rows data.Snapshot) bool {
	switch kind := data.KindOf(rows.Err); {
	case rows.Complete:
	case rows.Loading:
		s.AwaitIf(true)
	case rows.Request.Set == data.Amortized && (kind.IsOutOfReach() || data.IsRefusal(rows.Err)):
	case kind != data.OutOfRange && kind != data.Unavailable:
		s.Lose(rows.Err)
	}
	return rows.Complete
}

func (s *orderSearch) searchBill(month data.Month) {
	bill := s.readBill(month)
	s.hasRead[month] = bill != nil
	for _, rows := range bill {
		s.take(rows, month)
	}
}

// readBill returns rows that hold a month's orders, or nil if there are none to be had.
func (s *orderSearch) readBill(month data.Month) []query.Selection {
	request := data.Request{Set: data.Instances, Month: month}
	if !s.isHuge {
		if bill := s.Peek(request); s.admit(bill) {
			s.See(bill.Rows, data.Request{})
			return []query.Selection{query.All(bill.Rows)}
		}
		return nil
	}
	// The service picks out subscriptions only within one product.
	overview := s.PeekAtOverview(month)
	if !s.admit(overview) {
		return nil
	}
	s.See(overview.Rows, data.Request{})
	request.Subscription = data.Subscription
	isPrepaid := query.Exactly(query.Subscription, data.Subscription)
	products := query.Group([]query.Part{{Selection: query.All(overview.Rows).Match(query.Filter{isPrepaid})}}, query.Product)
	found := []query.Selection{}
	for g := range products.Len() {
		q := ask.Question{Filter: products.Terms(g).With(isPrepaid)}
		// A product that is billed in two currencies has two groups.
		isRepeat := slices.ContainsFunc(query.Sequence(g), func(i int32) bool {
			return products.Key(int(i), 0) == products.Key(g, 0)
		})
		if bill := scan.Peek(s.Account, q, request); s.admit(bill) && !isRepeat {
			found = append(found, query.All(bill.Rows).Match(q.Filter))
		}
	}
	return found
}

// searchOlderBills goes back as far as the oldest item that has no order yet.
func (s *orderSearch) searchOlderBills(month data.Month) {
	if s.Loading {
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
	// Without the month's own bill, only its own amortized rows have its renewals.
	if !s.hasRead[month] {
		s.searchAmortizedIn(month)
	}
	if !s.Loading && !s.searchAmortizedIn(month-1) && s.hasRead[month] {
		s.searchAmortizedIn(month)
	}
}

// searchAmortizedIn is false where the source does not hold the month.
func (s *orderSearch) searchAmortizedIn(month data.Month) (isHeld bool) {
	request := data.Request{Set: data.Amortized, Month: month}
	if s.isHuge {
		request.Subscription = data.Subscription
	}
	rows := s.Peek(request)
	if s.admit(rows) && rows.Rows.Len() > 0 {
		s.hasAmortized = true
		bills := s.Child()
		table := scan.WithCurrency(bills, rows)
		s.AwaitIf(bills.IsAwaited())
		if bills.Complete() {
			s.takeAmortized(table, month)
		}
	}
	return data.KindOf(rows.Err) != data.Unavailable
}

func (s *orderSearch) takeAmortized(table *data.Table, month data.Month) {
	// An order that the bill has shown would count twice.
	for _, t := range s.wanted {
		if t.order.month != 0 {
			delete(s.byID, t.ID)
		}
	}
	prepaid := query.All(table).Match(query.Filter{query.Exactly(query.Subscription, data.Subscription)})
	// The service may send other months' rows too, and each repeats its order's total.
	isOfMonth := func(period string) bool { return period == "" || period == month.String() }
	prepaid = prepaid.WhereText(data.AmortizationPeriod, isOfMonth)
	periods := query.Values(table, query.BilledIn, table.Len())
	slices.SortFunc(periods, func(a, b query.Value) int { return strings.Compare(b.Key, a.Key) })
	for _, period := range periods {
		if billedIn, err := data.ParseMonth(period.Key); err == nil {
			s.take(prepaid.Match(query.Filter{query.Exactly(query.BilledIn, period.Key)}), billedIn)
		}
	}
}

// lookUpNames asks, one by one, for the old orders of the shown items that end
// first. A small account has read all the bills that there are.
func (s *orderSearch) lookUpNames(isShown func(*Item) bool) {
	if !s.isLarge || s.Loading {
		return
	}
	nameless := slices.DeleteFunc(slices.Clone(s.wanted), func(t *Item) bool {
		return !isShown(t) || !t.described.Table.Has(data.ConsumePeriod)
	})
	slices.SortStableFunc(nameless, func(a, b *Item) int { return a.Ends.Compare(b.Ends) })
	for _, t := range nameless[:min(len(nameless), mostLookups)] {
		request := data.Request{Set: data.Instances, Month: t.order.month, Narrow: data.Narrow{Instance: t.ID}}
		bill := s.Peek(request)
		s.AwaitIf(bill.Loading && !bill.Complete)
		rows := query.All(bill.Rows).Match(query.Filter{query.Exactly(query.Instance, t.ID)})
		if bill.Complete && len(rows.Rows) > 0 {
			t.described = Row{rows.Table, int(rows.Rows[0])}
		}
	}
}

// take gives items their rows of one month. Later months must come first.
func (s *orderSearch) take(rows query.Selection, month data.Month) {
	rows = rows.WhereText(data.InstanceID, func(id string) bool { return s.byID[id] != nil })
	owner := query.Cell(rows.Table, query.Account)
	for _, i := range rows.Rows {
		row := Row{rows.Table, int(i)}
		t := s.itemOf(row, owner(row.Row).Key)
		if t == nil {
			continue
		}
		// A refund's row has no name.
		if t.described.Table == nil || t.described.Text(data.NickName) == "" && row.Text(data.NickName) != "" {
			t.described = row
		}
		amount := rows.Table.Number(data.PretaxAmount, row.Row)
		if isOrder(row, amount) && month >= t.order.month {
			t.order.addPart(row, amount)
			t.order.month = month
			t.order.amount = t.order.amount.Add(amount)
			t.order.currency = row.Text(data.Currency)
			t.order.months = max(t.order.months, monthsIn(row.Text(data.ServicePeriod), row.Text(data.ServicePeriodUnit)))
		}
	}
}

// isOrder passes over a free order, which says nothing of the next. Amortized
// rows have no type.
func isOrder(row Row, amount data.Money) bool {
	isUntyped := row.Text(data.Item) == "" && row.is(data.SubscriptionType, data.Subscription)
	return amount.Sign() > 0 && (isUntyped || row.is(data.Item, data.SubscriptionOrder))
}

// itemOf matches by ID and owner. The lists do not always use the bill's product
// codes, so the product only tells apart items that share an ID.
func (s *orderSearch) itemOf(row Row, owner string) *Item {
	candidates := s.byID[row.Text(data.InstanceID)]
	for _, t := range candidates {
		isOwners := t.owner == "" || owner == "" || t.owner == owner
		isProducts := row.is(data.ProductCode, t.product) || row.is(data.PipCode, t.product)
		hasOtherProduct := t.described.is(data.SubscriptionType, data.Subscription) &&
			!row.is(data.ProductCode, t.described.Text(data.ProductCode))
		isOnlyOne := len(candidates) == 1 && row.is(data.SubscriptionType, data.Subscription) && !hasOtherProduct
		if isOwners && (isProducts || isOnlyOne) {
			return t
		}
	}
	return nil
}

// estimate takes a renewal to cost what the last order did, month for month.
func (t *Item) estimate() {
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
	t.Estimate = figure.Known(order.amount)
	if t.term != order.months {
		t.Estimate = figure.Known(order.amount.Scale(data.Whole(int64(t.term)), data.Whole(int64(order.months))).Round(2))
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
