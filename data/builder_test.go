package data

import (
	"strconv"
	"testing"
)

func TestTablesStayUnchangedWhileTheBuilderGrows(t *testing.T) {
	id := func(row int) string { return "i-" + strconv.Itoa(max(row, 3)) }
	amount := func(row int) Money { return Whole(int64(row % 3 * row * row)).Neg() }
	var b Builder
	var tables []*Table
	// The sizes straddle each change of code width, and amounts pass 64 bits.
	for _, size := range []int{2, 200, 300, 70_000} {
		for row := b.Len(); row < size; row++ {
			b.SetText(InstanceID, id(row))
			b.SetNumber(PretaxAmount, amount(row))
			if row == 250 {
				b.SetText(NickName, "late")
			}
			b.EndRow()
		}
		tables = append(tables, b.Table())
	}
	var joined Builder
	joined.Append(tables[3])
	for _, table := range append(tables, joined.Table()) {
		for row := range table.Len() {
			if table.Text(InstanceID, row) != id(row) || table.Number(PretaxAmount, row) != amount(row) ||
				(table.Text(NickName, row) == "late") != (row == 250) {
				t.Fatalf("row %d of %d is wrong", row, table.Len())
			}
		}
	}
	if tables[1].Has(NickName) || !tables[2].Has(NickName) {
		t.Error("a field is present from the first row that sets it")
	}
}

func TestAmortizedParts(t *testing.T) {
	for measure := PretaxAmount; measure <= ExpenditureAmount; measure++ {
		previous, current, remaining := measure.Amortized()
		if previous.String() != "PreviouslyAmortized"+measure.String() ||
			current.String() != "CurrentAmortization"+measure.String() ||
			remaining.String() != "RemainingAmortization"+measure.String() {
			t.Errorf("%v: got %v, %v, %v", measure, previous, current, remaining)
		}
	}
}
