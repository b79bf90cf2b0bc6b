package query

import "github.com/alicost/alicost/data"

// Selection is some rows of a table, in their order. It is immutable.
type Selection struct {
	Table *data.Table
	Rows  []int32
}

// All selects every row.
func All(t *data.Table) Selection { return Selection{t, Sequence(t.Len())} }

// Sequence returns 0 to n−1.
func Sequence(n int) []int32 {
	rows := make([]int32, n)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

// Where keeps the rows that the function accepts.
func (s Selection) Where(keep func(row int) bool) Selection {
	rows := make([]int32, 0, len(s.Rows))
	for _, row := range s.Rows {
		if keep(int(row)) {
			rows = append(rows, row)
		}
	}
	return Selection{s.Table, rows}
}

// WhereText keeps the rows whose text in a field the function accepts.
func (s Selection) WhereText(f data.Field, keep func(text string) bool) Selection {
	texts := s.Table.Texts(f)
	sets := make([]termSet, texts.Distinct())
	markPassing(sets, texts.Value, keep, 1)
	return s.whereHits(&hits{byCode: codeSets{texts: sets}}, 1)
}

// whereHits keeps the rows that have a hit for just the wanted terms.
func (s Selection) whereHits(h *hits, wanted termSet) Selection {
	rows := make([]int32, len(s.Rows))
	kept := 0
	h.inBlocks(s.Rows, func(block []int32, found []termSet) {
		end := kept
		for i, row := range block {
			rows[end] = row
			if found[i] == wanted {
				end++
			}
		}
		kept = end
	})
	return Selection{s.Table, rows[:kept]}
}

// Sum adds up a column over the selected rows, whatever their currency.
func (s Selection) Sum(column *data.NumberColumn) data.Money {
	var sum data.Money
	for _, row := range s.Rows {
		sum = sum.Add(column.At(int(row)))
	}
	return sum
}

// Derive computes a column for the selected rows. It is zero in the others.
func (s Selection) Derive(amount func(row int) data.Money) *data.NumberColumn {
	rest := s.Rows
	return data.Compute(s.Table.Len(), func(row int) data.Money {
		if len(rest) == 0 || int(rest[0]) != row {
			return data.Money{}
		}
		rest = rest[1:]
		return amount(row)
	})
}

// Match keeps the rows for which the filter's dimensions and words hold. Its
// amounts are left to Having.
func (s Selection) Match(filter Filter) Selection {
	// Taken one by one, each term reads only the rows that those before it kept.
	for _, term := range filter {
		if len(s.Rows) > 0 && !term.IsAmount() {
			alone := batch{term}
			s = s.whereHits(alone.hitsIn(s.Table), 1^alone.where(Term.IsNegated))
		}
	}
	return s
}
