package query

import (
	"slices"
	"strconv"
	"testing"

	"github.com/alicost/alicost/data"
)

// numbered has an instance for each number from first to last, which costs that
// many units. Its product and currency follow from the number too.
func numbered(first, last int) Part {
	var b data.Builder
	for i := first; i <= last; i++ {
		b.SetText(data.InstanceID, "i-"+strconv.Itoa(i))
		b.SetText(data.ProductCode, strconv.Itoa(i%3))
		b.SetText(data.Currency, []string{"CNY", "USD"}[i%2])
		b.SetNumber(data.PretaxAmount, data.FromUnits(int64(i)))
		b.EndRow()
	}
	t := b.Table()
	return Part{All(t), []*data.NumberColumn{t.Numbers(data.PretaxAmount)}}
}

// Among 400,000 keys, about 19 pairs share a 32-bit hash.
func TestKeysThatShareAHashStayApart(t *testing.T) {
	groups := Group([]Part{numbered(1, 300_000), {Measures: []*data.NumberColumn{nil}}, numbered(100_001, 400_000)}, Instance)
	if groups.Len() != 400_000 {
		t.Fatalf("%d groups", groups.Len())
	}
	for g := range groups.Len() {
		i := g + 1
		want := data.FromUnits(int64(i))
		if i > 100_000 && i <= 300_000 {
			want = want.Times(2)
		}
		if groups.Key(g, 0) != "i-"+strconv.Itoa(i) || groups.Sum(g, 0) != want {
			t.Fatalf("group %d is %s with %v, want %v", g, groups.Key(g, 0), groups.Sum(g, 0), want)
		}
	}
}

func TestWithinFindsAFewRowsOfLargeTables(t *testing.T) {
	some := numbered(1, 100)
	some.Selection = some.Where(func(row int) bool { return row == 9 || row == 59 || row == 69 })
	others := numbered(51, 150)
	others.Selection = others.Where(func(row int) bool { return row == 0 || row == 19 })
	got := Group([]Part{some}, Instance).Within(Group([]Part{others}, Instance))
	if want := []int32{-1, -1, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSumTable(t *testing.T) {
	const rows = 70_001
	part := numbered(1, rows)
	for _, d := range []Dimension{Product, Instance} {
		want := map[[2]string]data.Money{}
		for i := 1; i <= rows; i++ {
			key := [2]string{strconv.Itoa(i % 3), []string{"CNY", "USD"}[i%2]}
			if d == Instance {
				key[0] = "i-" + strconv.Itoa(i)
			}
			want[key] = want[key].Add(data.FromUnits(int64(i)))
		}
		got := SumTable(part.Table, d, part.Measures[0])
		isWrong := func(s KeySum) bool { return s.Sum != want[[2]string{s.Key, s.Currency}] }
		if len(got) != len(want) || slices.ContainsFunc(got, isWrong) {
			t.Errorf("by %s: %d sums, want %d, or a wrong one", d, len(got), len(want))
		}
	}
}
