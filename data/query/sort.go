package query

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/alicost/alicost/data"
)

// Both sorts pack a 32-bit key and a row number into one word and sort the
// words by radix, which is several times faster than comparing rows. Rows
// whose keys tie are then looked at more closely.

// SortByNumber orders rows by an amount, smallest first. Equal amounts are
// ordered by tie.
func SortByNumber(rows []int32, amount func(row int) data.Money, tie func(a, b int) int) {
	words := make([]uint64, len(rows))
	inShares(len(rows), func(from, to int) {
		for i := from; i < to; i++ {
			bits := math.Float32bits(float32(amount(int(rows[i])).Approximate()))
			words[i] = uint64(bits^(uint32(int32(bits)>>31)|1<<31))<<32 | uint64(rows[i])
		}
	})
	sortWords(words, make([]uint64, len(words)))
	for i, word := range words {
		rows[i] = int32(uint32(word))
	}
	// Breaking ties is for the eye, which cannot follow a list this long.
	const longList = 50_000
	forEachTie(words, func(from, to int) {
		slices.SortFunc(rows[from:to], func(a, b int32) int {
			if order := amount(int(a)).Cmp(amount(int(b))); order != 0 || len(rows) > longList {
				return order
			}
			return tie(int(a), int(b))
		})
	})
}

// SortByText orders rows by text, ignoring the case of ASCII letters. Rows with
// equal text keep their order.
func SortByText(rows []int32, text func(row int) string) {
	s := textSort{starts: make([][4]uint32, len(rows)), rows: slices.Clone(rows), text: text}
	words := make([]uint64, len(rows))
	inShares(len(rows), func(from, to int) {
		for i := from; i < to; i++ {
			words[i] = uint64(i)
			s.starts[i] = sixteenLetters(text(int(rows[i])), 0)
		}
	})
	s.sort(words, make([]uint64, len(words)), 0)
	for i, word := range words {
		rows[i] = s.rows[uint32(word)]
	}
}

// textSort sorts four letters at a time. It keeps sixteen of each text side by
// side, since fetching a million scattered texts costs more than sorting them.
type textSort struct {
	starts [][4]uint32
	rows   []int32
	text   func(row int) string
}

// sort orders words whose texts agree in their first 4 × step letters.
func (s textSort) sort(words, spare []uint64, step int) {
	var letters uint32
	for i, word := range words {
		place := uint32(word)
		if step > 0 && step%4 == 0 {
			s.starts[place] = sixteenLetters(s.text(int(s.rows[place])), 4*step)
		}
		key := s.starts[place][step%4]
		words[i] = uint64(key)<<32 | uint64(place)
		letters |= key
	}
	if letters != 0 {
		sortWords(words, spare)
		forEachTie(words, func(from, to int) { s.sort(words[from:to], spare[from:to], step+1) })
	}
}

func sixteenLetters(text string, offset int) (keys [4]uint32) {
	var letters [16]byte
	copy(letters[:], text[min(offset, len(text)):])
	for half := range 2 {
		word := lowerEight(binary.BigEndian.Uint64(letters[8*half:]))
		keys[2*half], keys[2*half+1] = uint32(word>>32), uint32(word)
	}
	return keys
}

// forEachTie visits the runs of equal keys, several at a time. A visit may
// change its own run.
func forEachTie(words []uint64, visit func(from, to int)) {
	visitRuns := func(from, end int) {
		for from < end {
			to := from + 1
			for to < end && words[to]>>32 == words[from]>>32 {
				to++
			}
			if to-from > 1 {
				visit(from, to)
			}
			from = to
		}
	}
	if len(words) < worthSharing {
		visitRuns(0, len(words))
		return
	}
	cuts := [3]int{0, len(words) / 2, len(words)}
	for cuts[1] < len(words) && words[cuts[1]]>>32 == words[cuts[1]-1]>>32 {
		cuts[1]++
	}
	inParallel(2, func(half int) { visitRuns(cuts[half], cuts[half+1]) })
}

// sortWords sorts by the upper 32 bits, using spare as scratch space.
func sortWords(words, spare []uint64) {
	if len(words) < 512 {
		slices.Sort(words)
		return
	}
	const digitBits, mask = 11, 1<<11 - 1
	var counts [3][mask + 1]uint32
	for _, word := range words {
		counts[0][word>>32&mask]++
		counts[1][word>>(32+digitBits)&mask]++
		counts[2][word>>(32+2*digitBits)]++
	}
	from, to := words, spare[:len(words)]
	for digit := range counts {
		shift := 32 + digit*digitBits
		places := &counts[digit]
		if int(places[from[0]>>shift&mask]) == len(words) {
			continue
		}
		next := uint32(0)
		for value, count := range places {
			places[value] = next
			next += count
		}
		for _, word := range from {
			place := &places[word>>shift&mask]
			to[*place] = word
			*place++
		}
		from, to = to, from
	}
	copy(words, from)
}
