package data

import (
	"errors"
	"strconv"
)

// maxWholeDigits leaves room to add 10^9 amounts without overflow.
const maxWholeDigits = 18

var (
	errNotANumber = errors.New("not a decimal number")
	errTooLarge   = errors.New("more than 18 digits before the decimal point")
)

// ParseMoney reads a decimal with an optional sign and exponent. Digits past
// Places are rounded, which removes the noise that a float leaves in a saved
// file. Empty text is an error, never zero.
func ParseMoney[T string | []byte](text T) (Money, error) {
	negative := false
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		negative = text[0] == '-'
		text = text[1:]
	}
	units, isShort := shortUnits(text)
	m := FromUnits(units)
	if !isShort {
		var err error
		if m, err = parseLong(text); err != nil {
			return Money{}, err
		}
	}
	if negative {
		m = m.Neg()
	}
	return m, nil
}

// parseLong reads any decimal without a sign.
func parseLong[T string | []byte](text T) (Money, error) {
	mantissa, wholeDigits, err := splitExponent(text)
	if err != nil {
		return Money{}, err
	}
	var m Money
	keep := wholeDigits + Places
	for i := 0; i < len(mantissa) && keep >= 0; i++ {
		switch {
		case mantissa[i] == '.':
			continue
		case keep > 0:
			if !m.IsZero() || mantissa[i] != '0' {
				if keep > maxWholeDigits+Places {
					return Money{}, errTooLarge
				}
				m = m.Times(10).Add(FromUnits(int64(mantissa[i] - '0')))
			}
		case mantissa[i] >= '5':
			m = m.Add(FromUnits(1))
		}
		keep--
	}
	for ; keep > 0 && !m.IsZero(); keep-- {
		m = m.Times(10)
	}
	return m, nil
}

// unitsPerLastPlace holds the units of 1, 0.1, 0.01 and so on.
var unitsPerLastPlace = [Places + 1]int64{1e10, 1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1}

// shortUnits reads what nearly every amount is: plain digits that need no rounding and fit 64 bits.
func shortUnits[T string | []byte](text T) (units int64, isShort bool) {
	const mostWholeDigits = 8
	point := len(text)
	for i := range len(text) {
		switch digit := text[i] - '0'; {
		case digit < 10:
			units = 10*units + int64(digit)
		case text[i] == '.' && point == len(text):
			point = i
		default:
			return 0, false
		}
	}
	places := max(len(text)-point-1, 0)
	if point == 0 || point > mostWholeDigits || places > Places {
		return 0, false
	}
	return units * unitsPerLastPlace[places], true
}

// splitExponent returns the digits, with their point, and how many of them
// stand before the point once the exponent is applied.
func splitExponent[T string | []byte](text T) (mantissa T, wholeDigits int, err error) {
	digits := 0
	point := -1
	end := 0
	for ; end < len(text) && text[end] != 'e' && text[end] != 'E'; end++ {
		switch c := text[end]; {
		case c >= '0' && c <= '9':
			digits++
		case c == '.' && point < 0:
			point = digits
		default:
			return text, 0, errNotANumber
		}
	}
	if digits == 0 {
		return text, 0, errNotANumber
	}
	if point < 0 {
		point = digits
	}
	if end < len(text) {
		exponent, err := strconv.ParseInt(string(text[end+1:]), 10, 16)
		if err != nil {
			return text, 0, errNotANumber
		}
		point += int(exponent)
	}
	return text[:end], point, nil
}

// MustMoney is ParseMoney for constants. It panics on a mistake.
func MustMoney(text string) Money {
	m, err := ParseMoney(text)
	if err != nil {
		panic("money " + strconv.Quote(text) + ": " + err.Error())
	}
	return m
}
