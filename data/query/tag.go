package query

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// Tags walks the keys and values of a tag string, "key:k value:v; key:…". The
// format has no escaping, so only a semicolon before "key:" ends a pair. Text
// of another shape is kept, as a key with no value.
func Tags(text string) iter.Seq2[string, string] {
	return func(yield func(key, value string) bool) {
		for rest := text; rest != ""; {
			var pair string
			pair, rest = cutPair(rest)
			key, value, _ := strings.Cut(strings.TrimPrefix(pair, "key:"), " value:")
			if !yield(strings.TrimSpace(key), strings.TrimSpace(value)) {
				return
			}
		}
	}
}

func cutPair(text string) (pair, rest string) {
	for at := range len(text) {
		if text[at] == ';' {
			rest = strings.TrimLeft(text[at+1:], " ")
			if rest == "" || strings.HasPrefix(rest, "key:") {
				return text[:at], rest
			}
		}
	}
	return text, ""
}

// NoValue is the key of rows that carry a tag with no value. Untagged rows have "".
const NoValue = "(no value)"

// tagValue prefers the key as spelled, and accepts it in another letter case.
func tagValue(text, wanted string) string {
	found := ""
	for key, value := range Tags(text) {
		if key == wanted {
			return cmp.Or(value, NoValue)
		}
		if strings.EqualFold(key, wanted) {
			found = cmp.Or(value, NoValue)
		}
	}
	return found
}

// TagDimensions lists a dimension for each tag key in the table.
func TagDimensions(t *data.Table) []Dimension {
	found := map[Dimension]bool{}
	tags := t.Texts(data.Tag)
	for code := range tags.Distinct() {
		for key := range Tags(tags.Value(uint32(code))) {
			if key != "" {
				found[Tag(key)] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}
