package chargeback

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
)

func amountsOf(text string) (all []data.Money) {
	for word := range strings.FieldsSeq(text) {
		all = append(all, data.MustMoney(word))
	}
	return all
}

func TestDivide(t *testing.T) {
	for _, c := range []struct{ name, total, costs, want string }{
		{"a tie goes to the first", "1", "1 1 1", "0.34 0.33 0.33"},
		{"a refund undoes it", "-1", "-1 -1 -1", "-0.34 -0.33 -0.33"},
		{"the largest remainder wins", "0.1", "0.014 0.058 0.028", "0.01 0.06 0.03"},
		{"rounding is taken in proportion", "90", "75 25", "67.5 22.5"},
		{"what is free stays free", "0.01", "0 0.009 0.008", "0 0.01 0"},
		{"a credit beside charges", "5", "10.004 -5.002", "10 -5"},
		{"charges and refunds that nearly cancel", "0", "1000.02 -1000", "1000.01 -1000.01"},
		{"nothing", "0", "0 0", "0 0"},
	} {
		got := amountsOf(c.costs)
		if divide(data.MustMoney(c.total), got, cmp.Compare); !slices.Equal(got, amountsOf(c.want)) {
			t.Errorf("%s: %v, want %s", c.name, got, c.want)
		}
	}
}

func TestSharesAreWholeCentsNextToTheExactOnesAndAddUp(t *testing.T) {
	exact := func(m data.Money) *big.Rat {
		r, _ := new(big.Rat).SetString(m.String())
		return r
	}
	random := rand.New(rand.NewPCG(1, 0))
	for range 300 {
		costs := make([]data.Money, 1+random.IntN(12))
		var sum, size data.Money
		for i := range costs {
			costs[i] = data.FromUnits((random.Int64N(1e12) - 3e11) >> random.IntN(24)).Times(1 + random.Int64N(2)*1e8)
			sum, size = sum.Add(costs[i]), size.Add(costs[i].Abs())
		}
		total := sum.Trunc(2).Sub(data.MustMoney("0.01").Times(random.Int64N(30)))
		shares := slices.Clone(costs)
		divide(total, shares, cmp.Compare)
		left := total
		for i, share := range shares {
			left = left.Sub(share)
			off := new(big.Rat).Mul(exact(total.Sub(sum)), exact(costs[i].Abs()))
			off.Add(off.Quo(off, exact(size)), exact(costs[i].Sub(share)))
			if share != share.Round(2) || off.Abs(off).Cmp(big.NewRat(1, 100)) >= 0 {
				t.Fatalf("%v over %v gives %v", total, costs, shares)
			}
		}
		if !left.IsZero() {
			t.Fatalf("%v over %v leaves %v", total, costs, left)
		}
	}
}
