package data

import (
	"cmp"
	"math/big"
	"math/bits"
	"strings"

	"github.com/quagmt/udecimal"
)

// Places is the number of decimal places that Money keeps.
const Places = 10

const unitsPerWhole = 10_000_000_000

// Money is an exact decimal: a signed 128-bit count of 10^-10 units. It also
// carries quantities and ratios. It has no currency; the rows have.
type Money struct {
	hi int64
	lo uint64
}

// Whole returns n as Money.
func Whole(n int64) Money { return FromUnits(n).Times(unitsPerWhole) }

// FromUnits returns n × 10^-10.
func FromUnits(n int64) Money { return Money{n >> 63, uint64(n)} }

// Bits returns the two's-complement halves of the count of units.
func (m Money) Bits() (hi int64, lo uint64) { return m.hi, m.lo }

// Add returns m + n.
func (m Money) Add(n Money) Money {
	lo, carry := bits.Add64(m.lo, n.lo, 0)
	return Money{m.hi + n.hi + int64(carry), lo}
}

// Sub returns m − n.
func (m Money) Sub(n Money) Money {
	lo, borrow := bits.Sub64(m.lo, n.lo, 0)
	return Money{m.hi - n.hi - int64(borrow), lo}
}

// Neg returns −m.
func (m Money) Neg() Money { return Money{}.Sub(m) }

// Abs returns m without its sign.
func (m Money) Abs() Money {
	if m.hi < 0 {
		return m.Neg()
	}
	return m
}

// IsZero reports whether m is 0.
func (m Money) IsZero() bool { return m == Money{} }

// Sign returns −1, 0 or 1.
func (m Money) Sign() int { return m.Cmp(Money{}) }

// Cmp returns −1, 0 or 1 as m is below, equal to or above n.
func (m Money) Cmp(n Money) int {
	if m.hi != n.hi {
		return cmp.Compare(m.hi, n.hi)
	}
	return cmp.Compare(m.lo, n.lo)
}

// Times returns m × n, exactly.
func (m Money) Times(n int64) Money {
	carry, lo := bits.Mul64(m.lo, uint64(n))
	return Money{int64(carry) + m.hi*n + int64(m.lo)*(n>>63), lo}
}

// Mul returns m × n, rounded half away from zero to Places.
func (m Money) Mul(n Money) Money { return fromDecimal(m.decimal().Mul(n.decimal())) }

// Div returns m ÷ n, rounded like Mul. It is 0 when n is 0.
func (m Money) Div(n Money) Money { return m.Scale(Whole(1), n) }

// Scale returns m × numerator ÷ denominator, rounded once. It is 0 when the
// denominator is 0.
func (m Money) Scale(numerator, denominator Money) Money {
	quotient, err := m.decimal().Mul(numerator.decimal()).Div(denominator.decimal())
	if err != nil {
		return Money{}
	}
	return fromDecimal(quotient)
}

// Portion returns m × part ÷ whole, cut towards zero after the last place.
// whole is positive, and part runs from 0 to whole.
func (m Money) Portion(part, whole Money) Money {
	size := m.Abs()
	if size.hi == 0 && whole.hi == 0 {
		hi, lo := bits.Mul64(size.lo, part.lo)
		size.lo, _ = bits.Div64(hi, lo, whole.lo)
	} else {
		units := size.units()
		units.Quo(units.Mul(units, part.units()), whole.units())
		size.hi = new(big.Int).Rsh(units, 64).Int64()
		size.lo = units.Sub(units, Money{hi: size.hi}.units()).Uint64()
	}
	if m.hi < 0 {
		return size.Neg()
	}
	return size
}

func (m Money) units() *big.Int {
	units := big.NewInt(m.hi)
	return units.Add(units.Lsh(units, 64), new(big.Int).SetUint64(m.lo))
}

// Round rounds half away from zero.
func (m Money) Round(places int) Money { return fromDecimal(m.decimal().RoundHAZ(uint8(places))) }

// Trunc drops the digits after the given place.
func (m Money) Trunc(places int) Money { return fromDecimal(m.decimal().Trunc(uint8(places))) }

// String returns every digit, with no exponent and no trailing zeros.
func (m Money) String() string { return m.decimal().String() }

// Fixed returns m rounded to exactly the given number of places.
func (m Money) Fixed(places int) string {
	whole, fraction, _ := strings.Cut(m.Round(places).String(), ".")
	if places == 0 {
		return whole
	}
	return whole + "." + fraction + strings.Repeat("0", places-len(fraction))
}

// Grouped is Fixed with commas between thousands.
func (m Money) Grouped(places int) string {
	text := m.Fixed(places)
	end := len(text)
	if places > 0 {
		end -= places + 1
	}
	for at := end - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Approximate returns the nearest float, for the length of a bar or for a
// statistic. No amount that is shown may pass through it.
func (m Money) Approximate() float64 {
	abs := m.Abs()
	value := (float64(abs.hi)*(1<<64) + float64(abs.lo)) / unitsPerWhole
	if m.hi < 0 {
		return -value
	}
	return value
}

// MarshalText makes Money an exact decimal string in JSON.
func (m Money) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads what ParseMoney reads.
func (m *Money) UnmarshalText(text []byte) (err error) {
	*m, err = ParseMoney(text)
	return err
}

func (m Money) decimal() udecimal.Decimal {
	abs := m.Abs()
	// The only error is a precision above 19.
	d, _ := udecimal.NewFromHiLo(m.hi < 0, uint64(abs.hi), abs.lo, Places)
	return d
}

// largest stands in for a quotient beyond 128 bits, such as a huge amount as a
// share of a tiny one.
func largest() Money { return Money{hi: 1 << 60} }

func fromDecimal(d udecimal.Decimal) Money {
	d = d.RoundHAZ(Places)
	_, hi, lo, places, fits := d.ToHiLo()
	m := Money{int64(hi), lo}
	for ; fits && places < Places; places++ {
		fits = uint64(m.hi) < 1<<56
		m = m.Times(10)
	}
	if !fits || m.hi < 0 {
		m = largest()
	}
	if d.IsNeg() {
		return m.Neg()
	}
	return m
}
