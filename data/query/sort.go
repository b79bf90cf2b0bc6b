package query

import (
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
	words := pack(rows, func(row int) uint32 {
		bits := math.Float32bits(float32(amount(row).Approximate()))
		return bits ^ (uint32(int32(bits)>>31) | 1<<31)
	})
	sortWords(words, make([]uint64, len(words)))
	unpack(rows, words)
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

// SortByText orders rows by text, ignoring the case of ASCII letters.
func SortByText(rows []int32, text func(row int) string) {
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = text(int(row))
	}
	words := make([]uint64, len(rows))
	for i := range words {
		words[i] = uint64(i)
	}
	sortTexts(words, make([]uint64, len(words)), texts, 0)
	before := slices.Clone(rows)
	for i, word := range words {
		rows[i] = before[uint32(word)]
	}
}

// sortTexts orders words, which point at texts that agree up to offset.
func sortTexts(words, spare []uint64, texts []string, offset int) {
	longest := 0
	for i, word := range words {
		text := texts[uint32(word)]
		longest = max(longest, len(text))
		words[i] = uint64(fourLetters(text, offset))<<32 | word&math.MaxUint32
	}
	sortWords(words, spare)
	if longest > offset+4 {
		forEachTie(words, func(from, to int) { sortTexts(words[from:to], spare, texts, offset+4) })
	}
}

func fourLetters(text string, offset int) (key uint32) {
	for at := offset; at < offset+4; at++ {
		key <<= 8
		if at < len(text) {
			letter := text[at]
			if letter-'A' < 26 {
				letter += 'a' - 'A'
			}
			key |= uint32(letter)
		}
	}
	return key
}

func pack(rows []int32, key func(row int) uint32) []uint64 {
	words := make([]uint64, len(rows))
	for i, row := range rows {
		words[i] = uint64(key(int(row)))<<32 | uint64(row)
	}
	return words
}

func unpack(rows []int32, words []uint64) {
	for i, word := range words {
		rows[i] = int32(uint32(word))
	}
}

func forEachTie(words []uint64, visit func(from, to int)) {
	for from := 0; from < len(words); {
		to := from + 1
		for to < len(words) && words[to]>>32 == words[from]>>32 {
			to++
		}
		if to-from > 1 {
			visit(from, to)
		}
		from = to
	}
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
		shift, places := 32+digit*digitBits, &counts[digit]
		if int(places[from[0]>>shift&mask]) == len(words) {
			continue
		}
		next := uint32(0)
		for value, count := range places {
			places[value], next = next, next+count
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
