package chargeback

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/figure"
)

// allocate returns each row's cents. It divides step by step, so that a value's share of
// a row of the bill is within a cent of its exact one, however many instances it has.
func (m *month) allocate(rows query.Selection) *data.NumberColumn {
	t := rows.Table
	costs := m.costs(t)
	cents := make([]data.Money, len(m.billRows))
	for number := 1; number < len(cents); number++ {
		cents[number] = m.billRows[number].charged
	}
	groupOf := make([]uint32, len(rows.Rows)) // of each row, in the last step
	t.Derived(string(billRowNumber)).Codes(rows.Rows, groupOf)
	by := []query.Dimension{billRowNumber}
	for _, d := range []query.Dimension{m.q.Among, query.Instance, query.SplitItem} {
		if !d.In(t) {
			continue
		}
		by = append(by, d)
		groups := query.Group([]query.Part{{Selection: rows, Measures: []*data.NumberColumn{costs}}}, by...)
		parents := make([]uint32, groups.Len())
		for _, members := range groups.Members() {
			for i, g := range members {
				parents[g] = groupOf[i]
			}
			groupOf = members
		}
		cents = divideEach(cents, parents, groups.Sums(0).At, func(a, b int) int { return compareKeys(groups, a, b) })
	}
	fields := t.Fields()
	cents = divideEach(cents, groupOf,
		func(i int) data.Money { return costs.At(int(rows.Rows[i])) },
		func(a, b int) int { return compareTexts(t, fields, int(rows.Rows[a]), int(rows.Rows[b])) })
	return columnOf(rows, cents)
}

// columnOf takes an amount for each selected row.
func columnOf(rows query.Selection, amounts []data.Money) *data.NumberColumn {
	next := -1
	return rows.Derive(func(int) data.Money {
		next++
		return amounts[next]
	})
}

// compareKeys settles a tie by name, since the service's order of rows may change.
func compareKeys(groups *query.Groups, a, b int) int {
	for d := 1; d < len(groups.Dimensions()); d++ {
		if order := cmp.Compare(groups.Key(a, d), groups.Key(b, d)); order != 0 {
			return order
		}
	}
	return 0
}

// compareTexts does so for single rows. The parts of a shared row have their values' order.
func compareTexts(t *data.Table, fields []data.Field, a, b int) int {
	for _, f := range fields {
		if order := cmp.Compare(t.Text(f, a), t.Text(f, b)); order != 0 {
			return order
		}
	}
	return cmp.Compare(a, b)
}

// divideEach divides each parent's cents among its children, and returns theirs.
func divideEach(totals []data.Money, parents []uint32, costOf func(child int) data.Money, tie func(a, b int) int) []data.Money {
	// A counting sort puts each parent's children side by side.
	starts := make([]int, len(totals)+1)
	for _, parent := range parents {
		starts[parent+1]++
	}
	for parent := range totals {
		starts[parent+1] += starts[parent]
	}
	children := make([]int, len(parents))
	ends := slices.Clone(starts)
	for child, parent := range parents {
		children[ends[parent]] = child
		ends[parent]++
	}
	cents := make([]data.Money, len(parents))
	var amounts []data.Money
	for parent, total := range totals {
		family := children[starts[parent]:ends[parent]]
		amounts = amounts[:0]
		for _, child := range family {
			amounts = append(amounts, costOf(child))
		}
		divide(total, amounts, func(a, b int) int { return tie(family[a], family[b]) })
		for i, child := range family {
			cents[child] = amounts[i]
		}
	}
	return cents
}

// divide replaces costs by whole cents that add up to the total. Each takes a part of the
// difference by its size. That is plain proportion where all have one sign, and stays
// as small as the difference where charges and refunds nearly cancel.
func divide(total data.Money, costs []data.Money, tie func(a, b int) int) {
	if len(costs) == 1 {
		costs[0] = total
		return
	}
	difference := total
	var size data.Money
	for _, cost := range costs {
		difference = difference.Sub(cost)
		size = size.Add(cost.Abs())
	}
	if size.IsZero() {
		return
	}
	for i, cost := range costs {
		costs[i] = cost.Add(difference.Portion(cost.Abs(), size))
	}
	roundToTotal(total, costs, tie)
}

// roundToTotal rounds amounts that add up to within a cent of the total, by largest
// remainder. A refund is rounded as the charge that it undoes.
func roundToTotal(total data.Money, amounts []data.Money, tie func(a, b int) int) {
	if total.Sign() < 0 {
		negate(amounts)
		roundToTotal(total.Neg(), amounts, tie)
		negate(amounts)
		return
	}
	type fraction struct {
		of   int
		size data.Money
	}
	var fractions []fraction
	left := total
	for i, amount := range amounts {
		floor := amount.Trunc(2)
		if floor.Cmp(amount) > 0 {
			floor = floor.Sub(figure.Cent)
		}
		if floor != amount {
			fractions = append(fractions, fraction{i, amount.Sub(floor)})
		}
		amounts[i] = floor
		left = left.Sub(floor)
	}
	slices.SortFunc(fractions, func(a, b fraction) int {
		if order := b.size.Cmp(a.size); order != 0 {
			return order
		}
		return tie(a.of, b.of)
	})
	for _, f := range fractions {
		if left.Sign() <= 0 {
			break
		}
		amounts[f.of] = amounts[f.of].Add(figure.Cent)
		left = left.Sub(figure.Cent)
	}
}

func negate(amounts []data.Money) {
	for i := range amounts {
		amounts[i] = amounts[i].Neg()
	}
}
