package ledger

// randomSeed is a random number that depends only on how it was reached, so that any
// charge can be computed without those before it.
type randomSeed uint64

// with mixes n in, by the SplitMix64 finaliser.
func (s randomSeed) with(n int) randomSeed {
	s += randomSeed(n+1) * 0x9e3779b97f4a7c15
	s = (s ^ s>>30) * 0xbf58476d1ce4e5b9
	s = (s ^ s>>27) * 0x94d049bb133111eb
	return s ^ s>>31
}

func (s randomSeed) named(name string) randomSeed {
	for _, letter := range name {
		s = s.with(int(letter))
	}
	return s
}

// between includes both ends.
func (s randomSeed) between(low, high int64) int64 { return low + int64(uint64(s)%uint64(high-low+1)) }

// noise returns a factor in thousandths, bell-shaped around 1000 with the given
// standard deviation. One in sixteen strays twice as far.
func (s randomSeed) noise(deviation int64) int64 {
	sum := int64(s&0xfff + s>>12&0xfff + s>>24&0xfff)
	if s>>36&0xf == 0 {
		deviation *= 2
	}
	return 1000 + (sum-6142)*deviation/2048
}

// letters returns up to 12 characters of the kind that resource IDs hold.
func (s randomSeed) letters(n int) string {
	var text [12]byte
	for i := range n {
		text[i] = base36[s%36]
		s /= 36
	}
	return string(text[:n])
}

const base36 = "0123456789abcdefghijklmnopqrstuvwxyz"

func pick[T any](seed randomSeed, from []T) T { return from[seed%randomSeed(len(from))] }
