package outlook

import "github.com/alicost/alicost/data"

// Usual returns what the days before lead one to expect of a day: the figure by
// which Unusual judges it. It is false in the first week of charges.
func Usual(s Series, index int) (data.Money, bool) {
	firstCharged := s.firstCharged()
	if firstCharged < 0 {
		return data.Money{}, true
	}
	if index < firstCharged+week {
		return data.Money{}, false
	}
	b := newPattern(s).before(index)
	return b.expected(b.level, index).Round(2), true
}
