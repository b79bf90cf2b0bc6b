package chargeback

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/reconcile"
)

// billRowNumber is the column that ties a row to its billRow. It is a dimension so that rows can
// be grouped by it, and no user's category has such a name.
var billRowNumber = query.Category("\x00bill row")

// billRow is a row of the bill, or several that the detail rows do not tell apart.
type billRow struct {
	key      string
	values   map[query.Dimension]query.Value // that all of its rows share
	currency string
	groups   []int // of the finest grouping

	billed, roundedOff, detailed, split data.Money
	// gap is what the check cannot put down to rounding, as the bill less the detail rows.
	gap         data.Money
	isUnsettled bool

	bill               *Bill
	charged, remainder data.Money // in whole cents
	usesSplit          bool
}

// isCounterpartOf reports whether the rows of two months may be for the same things.
func (b *billRow) isCounterpartOf(other *billRow) bool {
	for d, value := range b.values {
		if theirs, isKnown := other.values[d]; isKnown && theirs.Key != value.Key {
			return false
		}
	}
	// One month's files may name a payer where the other's do not.
	payer, theirs := b.bill.Payer.Key, other.bill.Payer.Key
	return b.currency == other.currency && (payer == theirs || payer == "" || theirs == "")
}

// answers reports whether the row's own values settle all that a question asks, whatever detail rows it has.
func (b *billRow) answers(q ask.Question) bool {
	known := slices.AppendSeq([]query.Dimension{query.Payer, query.Currency, query.Month, query.Quarter}, maps.Keys(b.values))
	return len(ask.Without(q.Used(), known...)) == 0 && !slices.ContainsFunc(q.Filter, query.Term.IsWord)
}

// The measures by which rows are tied to the bill.
const billedSum, roundedSum, detailedSum, splitSum = 0, 1, 2, 3

// tieToBill finds the rows of the bill, and returns the details and the split bill with the number of each row's.
func (m *month) tieToBill() (details, split query.Selection) {
	rounding := data.RoundDownDiscount
	if m.isAmortized() {
		_, rounding, _ = rounding.Amortized()
	}
	bill := m.bill.Table
	groups := query.Group([]query.Part{
		{Selection: m.bill.Selection, Measures: []*data.NumberColumn{
			billedSum: m.costs(bill), roundedSum: bill.Numbers(rounding), splitSum: nil,
		}},
		{Selection: m.details.Selection, Measures: []*data.NumberColumn{detailedSum: m.costs(m.details.Table), splitSum: nil}},
		{Selection: query.All(m.split.rows), Measures: []*data.NumberColumn{splitSum: m.costs(m.split.rows)}},
	}, m.billDimensions()...)

	byProduct := map[detail.ProductIn][]int{}
	for g := range groups.Len() {
		product := detail.ProductIn{Product: groups.Key(g, 0), Currency: groups.Currency(g)}
		byProduct[product] = append(byProduct[product], g)
	}
	explain := m.explainer()
	m.billRows = []*billRow{nil}
	numbers := []string{""}
	numberOf := make([]uint32, groups.Len())
	for _, product := range slices.SortedFunc(maps.Keys(byProduct), detail.ProductIn.Compare) {
		for _, row := range finestRows(groups, byProduct[product], explain) {
			for _, g := range row.groups {
				numberOf[g] = uint32(len(m.billRows))
			}
			numbers = append(numbers, strconv.Itoa(len(m.billRows)))
			m.billRows = append(m.billRows, row)
		}
	}
	var tied []query.Selection
	for part, members := range groups.Members() {
		numberAt := func(i int) uint32 { return numberOf[members[i]] }
		tied = append(tied, numbered(part.Selection, billRowNumber, numbers, numberAt))
	}
	return tied[1], tied[2]
}

func numbered(rows query.Selection, column query.Dimension, numbers []string, numberAt func(i int) uint32) query.Selection {
	if len(rows.Rows) == 0 {
		return query.Selection{}
	}
	places := make([]uint32, rows.Table.Len())
	for i, row := range rows.Rows {
		places[row] = numberAt(i)
	}
	rows.Table = column.AddTo(rows.Table, detail.TextsAt(numbers, places), nil)
	return rows
}

// billDimensions lists what tells the bill's rows apart and the details have too, the surest first.
func (m *month) billDimensions() []query.Dimension {
	all := []query.Dimension{query.Payer, query.Account, query.Subscription, query.Type, query.ProductDetail}
	if m.hasGapRows {
		all = all[:1] // those rows are of whole products
	}
	if !m.Source.NamesPayers {
		all = ask.Without(all, query.Payer)
	}
	if m.isAmortized() {
		all = ask.Without(all, query.Type, query.ProductDetail)
	}
	return append([]query.Dimension{query.Product}, slices.DeleteFunc(all, func(d query.Dimension) bool {
		return !d.In(m.bill.Table) || !d.In(m.details.Table)
	})...)
}

// explainer returns what gives a row its gap. Only the payable amount is rounded, and cash with it.
func (m *month) explainer() func(*billRow) {
	explain := reconcile.Explainer(m.bill, m.details, data.Instances)
	return func(row *billRow) {
		rounding := row.roundedOff
		switch {
		case m.q.Basis == ask.Cash && detail.IsRounding(row.detailed.Sub(row.billed), rounding):
			return
		case m.q.Basis == ask.Cash, m.q.Basis == ask.List:
			rounding = data.Money{}
		}
		d := reconcile.Difference{Product: row.values[query.Product], Expected: row.billed, Found: row.detailed}
		d = explain(d, rounding)
		row.gap = d.Unsettled.Add(d.Unexplained).Neg()
		row.isUnsettled = !d.Unsettled.IsZero()
	}
}

// finestRows divides a product as far as its gaps stay those of the whole, which is what the check
// compares. Gaps that cancel show that the bill and the details file the same money differently.
func finestRows(groups *query.Groups, ofProduct []int, explain func(*billRow)) []*billRow {
	dimensions := groups.Dimensions()
	whole := mergeBy(groups, ofProduct, dimensions[:1], explain)
	isClose := func(a, b data.Money) bool { return a.Sub(b).Abs().Cmp(figure.Cent) < 0 }
	for depth := len(dimensions); depth > 1; depth-- {
		rows := mergeBy(groups, ofProduct, dimensions[:depth], explain)
		var sum, size data.Money
		for _, row := range rows {
			sum = sum.Add(row.gap)
			size = size.Add(row.gap.Abs())
		}
		if isClose(sum, whole[0].gap) && isClose(size, whole[0].gap.Abs()) {
			return rows
		}
	}
	return whole
}

// mergeBy sums some groups by their first dimensions, in the order of their keys.
func mergeBy(groups *query.Groups, some []int, dimensions []query.Dimension, explain func(*billRow)) []*billRow {
	byKey := map[string]*billRow{}
	for _, g := range some {
		key := groups.IDBy(g, dimensions)
		row := byKey[key]
		if row == nil {
			row = &billRow{key: key, currency: groups.Currency(g), values: map[query.Dimension]query.Value{}}
			for i, d := range dimensions {
				row.values[d] = groups.Value(g, i)
			}
			byKey[key] = row
		}
		row.groups = append(row.groups, g)
		row.billed = row.billed.Add(groups.Sum(g, billedSum))
		row.roundedOff = row.roundedOff.Add(groups.Sum(g, roundedSum))
		row.detailed = row.detailed.Add(groups.Sum(g, detailedSum))
		row.split = row.split.Add(groups.Sum(g, splitSum))
	}
	rows := slices.SortedFunc(maps.Values(byKey), func(a, b *billRow) int { return cmp.Compare(a.key, b.key) })
	for _, row := range rows {
		explain(row)
	}
	return rows
}

// roundBill gives each row its whole cents. The overview's are whole already; other rows
// are rounded so that they add up to their payer's rounded total.
func (m *month) roundBill() {
	rowsOf := map[*Bill][]*billRow{}
	for _, row := range m.billRows[1:] {
		row.bill = m.shares.billOf(cmp.Or(row.values[query.Payer], m.Payer()), row.currency)
		rowsOf[row.bill] = append(rowsOf[row.bill], row)
	}
	for bill, rows := range rowsOf {
		var total data.Money
		amounts := make([]data.Money, len(rows))
		for i, row := range rows {
			amounts[i] = row.billed
			total = total.Add(row.billed)
		}
		rounded := total.Round(2)
		bill.Billed = bill.Billed.Add(rounded)
		m.shares.hasFractions = m.shares.hasFractions || rounded != total
		roundToTotal(rounded, amounts, cmp.Compare)
		for i, row := range rows {
			row.setAside(amounts[i])
		}
	}
	m.shares.lacksBill = m.shares.lacksBill || !m.isAmortized() && m.bill.Table.Has(data.InstanceID)
}
