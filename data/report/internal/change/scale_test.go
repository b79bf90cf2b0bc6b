package change

import (
	"math/rand/v2"
	"testing"

	"github.com/alicost/alicost/data"
)

func TestScaleEqualsThatOfMoney(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	draw := func() data.Money {
		return data.FromUnits(int64(random.Uint64()) >> random.IntN(64)).Times(1 + random.Int64N(3))
	}
	for range 200_000 {
		m, numerator, denominator := draw(), draw(), draw()
		if got, want := scale(m, numerator, denominator), m.Scale(numerator, denominator); got != want {
			t.Fatalf("%v × %v ÷ %v is %v, want %v", m, numerator, denominator, got, want)
		}
	}
}
