package query

import (
	"math"
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// nearest finds, among many texts, the one that another was most likely meant as.
type nearest struct {
	typed   string // folded
	letters uint64

	best, spelling string // the answer, and the spelling of it that is near
	slips, edits   int
}

// partSlips is what it counts for that one text is a part of the other, however much is left out.
const partSlips = 2

func newNearest(typed string) *nearest {
	typed = fold(typed)
	return &nearest{typed: typed, letters: lettersOf(typed), slips: math.MaxInt}
}

// lettersOf has a bit for each letter. Texts are at least as many edits apart as one has bits of its own.
func lettersOf(text string) (letters uint64) {
	for _, r := range text {
		letters |= 1 << (r % 64)
	}
	return letters
}

// considerValue tries each spelling of a value. An exact term takes only its key.
func (n *nearest) considerValue(t Term, v Value) {
	d := t.Dimension
	spellings := []string{v.Key, v.Name}
	if !t.findsParts() {
		spellings = append(spellings, EnglishName(d, v.Name))
	}
	if hasAliases(d) {
		spellings = append(spellings, otherNames(d, v.Key)...)
	}
	for _, spelling := range spellings {
		if t.operator == exactly {
			n.consider(spelling, v.Key)
		} else {
			n.consider(spelling, spelling)
		}
	}
}

func (n *nearest) consider(spelling, answer string) {
	spelling = fold(spelling)
	letters := lettersOf(spelling)
	isPart := min(len(spelling), len(n.typed)) > 2 && (strings.Contains(spelling, n.typed) || strings.Contains(n.typed, spelling))
	fewest := max(bits.OnesCount64(letters&^n.letters), bits.OnesCount64(n.letters&^letters))
	if spelling == "" || fewest > n.slips && !isPart {
		return
	}
	edits := levenshtein.ComputeDistance(n.typed, spelling)
	slips := edits
	if isPart {
		slips = min(edits, partSlips)
	}
	if isSwap := edits == 2 && letters == n.letters && len(spelling) == len(n.typed); isSwap {
		slips = 1
	}
	if slips < n.slips || slips == n.slips && edits < n.edits {
		n.best, n.spelling = answer, spelling
		n.slips, n.edits = slips, edits
	}
}

// isClose allows a slip in every four letters. Texts that differ only in their numbers are siblings.
func (n *nearest) isClose() bool {
	withoutDigits := func(text string) string { return strings.Join(strings.FieldsFunc(text, unicode.IsDigit), "") }
	areSiblings := n.edits > 0 && withoutDigits(n.typed) == withoutDigits(n.spelling)
	isPart := n.slips == partSlips && n.edits > partSlips
	return !areSiblings && (isPart || n.slips <= max(1, utf8.RuneCountInString(n.typed)/4))
}
