package change

import (
	"math/bits"

	"github.com/alicost/alicost/data"
)

// scale gives exactly what m.Scale does. It is several times faster while all
// amounts fit in 64 bits, and every billing item of a comparison needs it.
func scale(m, numerator, denominator data.Money) data.Money {
	mHigh, a := m.Abs().Bits()
	numeratorHigh, b := numerator.Abs().Bits()
	denominatorHigh, divisor := denominator.Abs().Bits()
	high, low := bits.Mul64(a, b)
	if mHigh|numeratorHigh|denominatorHigh != 0 || high >= divisor/4 {
		return m.Scale(numerator, denominator)
	}
	// Scale keeps 19 of the product's 20 places.
	low, borrow := bits.Sub64(low, a%10*(b%10)%10, 0)
	quotient, remainder := bits.Div64(high-borrow, low, divisor)
	if remainder >= divisor-remainder {
		quotient++
	}
	return data.FromUnits(int64(quotient) * int64(m.Sign()*numerator.Sign()*denominator.Sign()))
}
