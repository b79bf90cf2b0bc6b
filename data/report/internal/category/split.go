package category

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/detail"
)

// shares divides an amount among some values of a category.
type shares struct {
	values []uint32
	upTo   []data.Money // the sum of the weights of each value and those before it
}

// newShares takes the values, from 1 on, whose weight is above zero. It returns
// nil if there is none.
func newShares(values int, weightOf func(value int) data.Money) *shares {
	var s shares
	var sum data.Money
	for value := 1; value < values; value++ {
		if weight := weightOf(value); weight.Sign() > 0 {
			sum = sum.Add(weight)
			s.values = append(s.values, uint32(value))
			s.upTo = append(s.upTo, sum)
		}
	}
	if len(s.values) == 0 {
		return nil
	}
	return &s
}

// divide cuts the amount at each running sum of the weights. So the parts add up
// to it, each is within one unit of the last place, and a refund undoes its charge.
func (s *shares) divide(amount data.Money, parts []data.Money) {
	last := len(s.upTo) - 1
	var given data.Money
	for i, upTo := range s.upTo[:last] {
		cut := amount.Portion(upTo, s.upTo[last])
		parts[i] = cut.Sub(given)
		given = cut
	}
	parts[last] = amount.Sub(given)
}

// splitting is some rows on their way to a table that has a row for each part.
type splitting struct {
	sources []int32 // of each new row
	cuts    []cut
	places  []int32 // of the parts among the new rows, cut after cut
}

type cut struct {
	row int
	*shares
}

// split gives each selected row that has shares a row for each of them.
func (c *Category) split(rows query.Selection, sharesOf func(row int) *shares) query.Selection {
	var s splitting
	count := 0
	for _, row := range rows.Rows {
		if own := sharesOf(int(row)); own != nil {
			s.cuts = append(s.cuts, cut{int(row), own})
			count += len(own.values)
		}
	}
	if count == 0 {
		return rows
	}
	values := s.layOut(rows, count, rows.Table.Derived(string(c.Dimension())))
	// What is divided below need not be copied first.
	undivided := c.Dimension().AddTo(rows.Table, nil, nil)
	for _, f := range undivided.Fields() {
		if !undivided.Numbers(f).IsZero() {
			undivided = undivided.WithNumbers(f, nil)
		}
	}
	parts := c.Dimension().AddTo(undivided.Take(s.sources), detail.TextsAt(c.values, values), nil)
	for _, chain := range chainsOf(rows.Table) {
		parts = s.divideChain(rows.Table, parts, chain)
	}
	parts = s.divideUsage(rows.Table, parts)
	return query.All(s.markCharges(rows.Table, parts))
}

// layOut places the given number of parts among the whole rows, and returns each
// new row's value.
func (s *splitting) layOut(rows query.Selection, parts int, direct *data.TextColumn) (values []uint32) {
	size := len(rows.Rows) - len(s.cuts) + parts
	s.sources = make([]int32, 0, size)
	s.places = make([]int32, 0, parts)
	values = make([]uint32, 0, size)
	cuts := s.cuts
	for _, row := range rows.Rows {
		if len(cuts) == 0 || cuts[0].row != int(row) {
			s.sources = append(s.sources, row)
			values = append(values, direct.Code(int(row)))
			continue
		}
		for _, value := range cuts[0].values {
			s.places = append(s.places, int32(len(s.sources)))
			s.sources = append(s.sources, row)
			values = append(values, value)
		}
		cuts = cuts[1:]
	}
	return values
}

// chainsOf lists all numeric fields, together where they add up to another: the
// steps from payable to list price, the ways of paying, and the parts of an order.
func chainsOf(t *data.Table) [][]data.Field {
	chains := [][]data.Field{
		{data.PretaxAmount, data.RoundDownDiscount, data.DeductedByCoupons, data.InvoiceDiscount},
		{data.PaymentAmount, data.DeductedByCashCoupons, data.DeductedByPrepaidCard, data.OutstandingAmount},
	}
	if t.Has(data.CurrentAmortizationPretaxAmount) {
		// An order's totals have to equal its parts, rather than each other.
		chains = nil
		for measure := data.PretaxAmount; measure <= data.ExpenditureAmount; measure++ {
			previous, current, remaining := measure.Amortized()
			chains = append(chains, []data.Field{previous, current, remaining})
		}
	}
	chained := slices.Concat(chains...)
	for _, f := range t.Fields() {
		if f.IsNumber() && !slices.Contains(chained, f) {
			chains = append(chains, []data.Field{f})
		}
	}
	return chains
}

// divideChain divides the running sum of the fields rather than each alone, so
// that what adds up in a row does in each of its parts too.
func (s splitting) divideChain(source, parts *data.Table, chain []data.Field) *data.Table {
	var sums, given, amounts []data.Money
	for _, f := range chain {
		column := source.Numbers(f)
		if column.IsZero() {
			continue
		}
		if sums == nil {
			sums = make([]data.Money, len(s.cuts))
			given = make([]data.Money, len(s.places))
			amounts = make([]data.Money, len(s.places))
		}
		at := 0
		for i, cut := range s.cuts {
			sums[i] = sums[i].Add(column.At(cut.row))
			cut.divide(sums[i], amounts[at:])
			at += len(cut.values)
		}
		for i, sum := range amounts {
			amounts[i] = sum.Sub(given[i])
			given[i] = sum
		}
		parts = parts.WithNumbers(f, column.TakeWith(s.sources, s.places, amounts))
	}
	return parts
}

// divideUsage does for the usage, which is text, what divideChain does for money.
func (s splitting) divideUsage(source, parts *data.Table) *data.Table {
	if source.Texts(data.Usage).Distinct() == 1 {
		return parts
	}
	amounts := make([]data.Money, len(s.places))
	at := 0
	for _, cut := range s.cuts {
		cut.divide(detail.Usage(source, cut.row), amounts[at:])
		at += len(cut.values)
	}
	var b data.Builder
	next := 0
	for row := range parts.Len() {
		text := parts.Text(data.Usage, row)
		if next < len(s.places) && int(s.places[next]) == row {
			if _, isStated := detail.StatedUsage(parts, row); isStated {
				text = amounts[next].String()
			}
			next++
		}
		b.SetText(data.Usage, text)
		b.EndRow()
	}
	return detail.WithTexts(parts, b.Table())
}

func (s splitting) markCharges(source, parts *data.Table) *data.Table {
	var marks []uint32
	for _, row := range detail.RoundingRows(parts) {
		if detail.IsRoundingRow(source, int(s.sources[row])) {
			continue
		}
		if marks == nil {
			marks = make([]uint32, parts.Len())
			parts.Derived(detail.SmallPartColumn).Codes(query.Sequence(parts.Len()), marks)
		}
		marks[row] = 1
	}
	if marks == nil {
		return parts
	}
	return parts.WithDerived(detail.SmallPartColumn, detail.TextsAt([]string{"", "yes"}, marks))
}
