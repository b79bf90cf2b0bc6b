package query

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
)

// manyValues is where searching a column's bytes beats testing value by value.
const manyValues = 2000

// hits says which codes of a column matched.
type hits struct {
	texts *data.TextColumn
	codes []bool
}

func (h hits) at(row int) bool { return h.codes[h.texts.Code(row)] }

func hitsOf(texts *data.TextColumn, test func(string) bool) hits {
	found := hits{texts, make([]bool, texts.Distinct())}
	for code := range found.codes {
		found.codes[code] = test(texts.Value(uint32(code)))
	}
	return found
}

func anyOf(all []hits) func(row int) bool {
	all = slices.DeleteFunc(all, func(h hits) bool { return !slices.Contains(h.codes, true) })
	return func(row int) bool {
		for _, h := range all {
			if h.codes[h.texts.Code(row)] {
				return true
			}
		}
		return false
	}
}

// searchWord looks for a bare word in IDs, names, IPs and tags.
func searchWord(t *data.Table, word string) []hits {
	searched := []data.Field{data.InstanceID, data.NickName, data.InternetIP, data.IntranetIP, data.Tag,
		data.ProductCode, data.ProductName, data.SplitItemID, data.SplitItemName, data.RecordID, data.ResourceInstanceID}
	all := make([]hits, len(searched))
	together(len(searched), func(i int) { all[i] = search(t.Texts(searched[i]), word) })
	return all
}

// search finds the values that hold the word, in any letter case.
func search(texts *data.TextColumn, word string) hits {
	folded := fold(word)
	hasOtherForms := func(r rune) bool {
		return r >= utf8.RuneSelf && unicode.SimpleFold(r) != r || r == '(' || r == ')'
	}
	if texts.Distinct() < manyValues || folded == "" || strings.ContainsFunc(folded, hasOtherForms) {
		return hitsOf(texts, func(text string) bool { return strings.Contains(fold(text), folded) })
	}
	const batch = 1024 // values at a time, so that their lowered copy stays in the cache
	found, needle := hits{texts, make([]bool, texts.Distinct())}, []byte(folded)
	blob, ends := texts.Dictionary()
	var lowered []byte
	for first, base := 0, 0; first < len(ends); first += batch {
		end := int(ends[min(first+batch, len(ends))-1])
		lowered = lowerASCII(lowered, blob[base:end])
		for at, value := 0, first; ; {
			offset := bytes.Index(lowered[at:], needle)
			if offset < 0 {
				break
			}
			at += offset
			for int(ends[value]) <= base+at {
				value++
			}
			// A hit may straddle two values, and then it is none.
			found.codes[value+1] = base+at+len(needle) <= int(ends[value])
			at = int(ends[value]) - base
		}
		base = end
	}
	return found
}

// lowerASCII copies text into buffer with A to Z lowered.
func lowerASCII(buffer, text []byte) []byte {
	buffer = append(append(buffer[:0], text...), make([]byte, 8)...)
	for at := 0; at < len(text); at += 8 {
		binary.LittleEndian.PutUint64(buffer[at:], lowerEight(binary.LittleEndian.Uint64(buffer[at:])))
	}
	return buffer[:len(text)]
}

// lowerEight lowers the ASCII letters among eight bytes at once.
func lowerEight(word uint64) uint64 {
	const each = 0x0101010101010101
	low7 := word & (0x7f * each)
	isUpper := (low7 + (0x80-'A')*each) &^ (low7 + (0x7f-'Z')*each) &^ word & (0x80 * each)
	return word | isUpper>>2
}
