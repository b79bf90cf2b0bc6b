package ledger

// dice is a random number that depends only on how it was reached, so that any
// charge can be computed without those before it.
type dice uint64

// with mixes n in, by the SplitMix64 finaliser.
func (d dice) with(n int) dice {
	d += dice(n+1) * 0x9e3779b97f4a7c15
	d = (d ^ d>>30) * 0xbf58476d1ce4e5b9
	d = (d ^ d>>27) * 0x94d049bb133111eb
	return d ^ d>>31
}

func (d dice) named(name string) dice {
	for _, letter := range name {
		d = d.with(int(letter))
	}
	return d
}

// between includes both ends.
func (d dice) between(low, high int64) int64 { return low + int64(uint64(d)%uint64(high-low+1)) }

// noise returns a factor in thousandths, bell-shaped around 1000 with the given
// standard deviation. One roll in sixteen strays twice as far.
func (d dice) noise(deviation int64) int64 {
	sum := int64(d&0xfff + d>>12&0xfff + d>>24&0xfff)
	if d>>36&0xf == 0 {
		deviation *= 2
	}
	return 1000 + (sum-6142)*deviation/2048
}

// letters returns up to 12 characters of the kind that resource IDs hold.
func (d dice) letters(n int) string {
	var text [12]byte
	for i := range n {
		text[i] = base36[d%36]
		d /= 36
	}
	return string(text[:n])
}

const base36 = "0123456789abcdefghijklmnopqrstuvwxyz"

func pick[T any](roll dice, from []T) T { return from[roll%dice(len(from))] }
