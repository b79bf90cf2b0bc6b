package data

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func TestParseMoney(t *testing.T) {
	for text, want := range map[string]string{
		"1234567.89": "1234567.89", "-0.3955929096": "-0.3955929096", "1e-7": "0.0000001", "1.5E+3": "1500",
		"+.5": "0.5", "5.": "5", "-0": "0", "0.30000000000000004": "0.3", "0.00000000005": "0.0000000001",
		"1e-40": "0", "0e99": "0", "0000000000000000000000012": "12",
		"99999999.9999999999": "99999999.9999999999", "-999999999.9999999999": "-999999999.9999999999",
		"999999999999999999.9999999999": "999999999999999999.9999999999",
	} {
		if got, err := ParseMoney(text); err != nil || got.String() != want {
			t.Errorf("ParseMoney(%q) = %v, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-", ".", "NULL", "1,000", "1.2.3", "1e", "e5", "1 ", "NaN", "1e18", "1e99999"} {
		if got, err := ParseMoney(text); err == nil {
			t.Errorf("ParseMoney(%q) = %v, want an error", text, got)
		}
	}
}

func TestTenPlacesCancelExactly(t *testing.T) {
	if got := MustMoney("10.3955929096").Add(MustMoney("-0.3955929096")); got != Whole(10) {
		t.Errorf("got %v", got)
	}
}

func TestGrouped(t *testing.T) {
	for text, want := range map[string]string{
		"0": "0.00", "-0.004": "0.00", "999.995": "1,000.00", "-123456.7": "-123,456.70", "1234567.89": "1,234,567.89",
	} {
		if got := MustMoney(text).Grouped(2); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestArithmeticAgreesWithBigRationals(t *testing.T) {
	number := rapid.StringMatching(`-?[1-9][0-9]{0,11}\.[0-9]{10}`)
	rapid.Check(t, func(t *rapid.T) {
		x, y, n := number.Draw(t, "x"), number.Draw(t, "y"), rapid.Int64Range(-999, 999).Draw(t, "n")
		a, b := MustMoney(x), MustMoney(y)
		p, _ := new(big.Rat).SetString(x)
		q, _ := new(big.Rat).SetString(y)
		for name, pair := range map[string]struct {
			got  Money
			want *big.Rat
		}{
			"add": {a.Add(b), new(big.Rat).Add(p, q)}, "sub": {a.Sub(b), new(big.Rat).Sub(p, q)},
			"mul": {a.Mul(b), new(big.Rat).Mul(p, q)}, "div": {a.Div(b), new(big.Rat).Quo(p, q)},
			"times": {a.Times(n), new(big.Rat).Mul(p, big.NewRat(n, 1))},
		} {
			want, _ := new(big.Rat).SetString(pair.want.FloatString(Places))
			if got, _ := new(big.Rat).SetString(pair.got.String()); got.Cmp(want) != 0 {
				t.Fatalf("%s: got %v, want %s", name, pair.got, want.FloatString(Places))
			}
		}
		if a.Cmp(b) != p.Cmp(q) {
			t.Fatalf("Cmp = %d", a.Cmp(b))
		}
	})
}

func TestPortionCutsTowardsZeroAtAnySize(t *testing.T) {
	for _, c := range [][4]string{
		{"1", "1", "3", "0.3333333333"}, {"-2", "1", "3", "-0.6666666666"}, {"0.0000000001", "1", "2", "0"},
		{"20000000000000", "1", "3", "6666666666666.6666666666"}, {"-20000000000000", "1", "3", "-6666666666666.6666666666"},
		{"2", "10000000000000", "30000000000000", "0.6666666666"}, {"7", "5", "5", "7"},
	} {
		if got := MustMoney(c[0]).Portion(MustMoney(c[1]), MustMoney(c[2])); got.String() != c[3] {
			t.Errorf("%s × %s ÷ %s is %v, want %s", c[0], c[1], c[2], got, c[3])
		}
	}
}
