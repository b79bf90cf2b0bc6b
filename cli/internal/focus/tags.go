package focus

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/alicost/alicost/data/query"
)

// tagsAsJSON keeps the first value of a key that repeats. A key alone has the
// value true, and so has text of an unknown shape.
func tagsAsJSON(text string) string {
	var keys []string
	var object strings.Builder
	for key, value := range query.Tags(text) {
		if key == "" || slices.Contains(keys, key) {
			continue
		}
		if len(keys) > 0 {
			object.WriteByte(',')
		}
		keys = append(keys, key)
		writeJSONString(&object, key)
		object.WriteByte(':')
		if value == "" {
			object.WriteString("true")
		} else {
			writeJSONString(&object, value)
		}
	}
	if len(keys) == 0 {
		return ""
	}
	return "{" + object.String() + "}"
}

// writeJSONString escapes more than JSON asks: all that a CSV cell would lose.
func writeJSONString(to *strings.Builder, text string) {
	to.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			to.WriteByte('\\')
			to.WriteRune(r)
		case unicode.IsControl(r) || r > unicode.MaxASCII && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			fmt.Fprintf(to, `\u%04x`, r)
		default:
			to.WriteRune(r)
		}
	}
	to.WriteByte('"')
}
