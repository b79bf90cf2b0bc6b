package query

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// Having keeps the rows of each unit whose sum satisfies the filter's amounts.
// With no unit, each row stands alone.
func (s Selection) Having(filter Filter, unit Dimension, amounts *data.NumberColumn) Selection {
	switch {
	case !slices.ContainsFunc(filter, Term.IsAmount):
		return s
	case unit == "":
		return s.Where(func(row int) bool { return filter.admits(amounts.At(row)) })
	}
	p := newPartition(s.Rows)
	p.split(keyColumns(s.Table, unit.identity()))
	sums := amounts.SumBy(s.Rows, p.groups, p.n)
	return s.whereGroup(p.groups, func(group int) bool { return filter.admits(sums.At(group)) })
}

// HavingIn is Having for sums that are taken from other rows: the first measure
// of the given parts, which may be other months or another data set.
func HavingIn(parts []Part, filter Filter, unit Dimension) func(Selection) Selection {
	sums := Group(parts, unit)
	return func(s Selection) Selection {
		units := Group([]Part{{Selection: s}}, unit)
		isKept := make([]bool, units.Len())
		for g, sum := range units.Within(sums) {
			isKept[g] = sum >= 0 && filter.admits(sums.Sum(int(sum), 0))
		}
		return s.whereGroup(units.parts[0].groups, func(group int) bool { return isKept[group] })
	}
}

// whereGroup keeps the rows whose group the function accepts. groups has an
// entry for each selected row.
func (s Selection) whereGroup(groups []uint32, keep func(group int) bool) Selection {
	rows := make([]int32, 0, len(s.Rows))
	for i, row := range s.Rows {
		if keep(int(groups[i])) {
			rows = append(rows, row)
		}
	}
	return Selection{s.Table, rows}
}

// admits reports whether an amount satisfies all of the filter's amount terms.
func (f Filter) admits(amount data.Money) bool {
	for i := range f {
		if t := &f[i]; t.IsAmount() && !t.operator.admits(amount.Cmp(t.amount)) {
			return false
		}
	}
	return true
}

// ForAmounts returns the terms that decide which rows count towards a unit's
// amount. Days and months do not, and neither do the exact terms that opening a
// row adds: those show a part of the units that passed.
func (f Filter) ForAmounts(unit Dimension) Filter {
	return f.Without(func(t Term) bool {
		if t.Dimension == "" {
			return false
		}
		keepsUnitsWhole := t.Dimension == Currency || slices.Contains(unit.identity(), t.Dimension)
		return t.Dimension.IsTime() || t.operator == exactly && !keepsUnitsWhole
	})
}
