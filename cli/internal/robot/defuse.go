package robot

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/alicost/alicost/ui"
)

// The most bytes of each kind of line.
const (
	longestTitle   = 400
	longestHeading = 200
	longestRow     = 700
)

// defused treats every line alike, since names also turn up inside errors and
// filters. Amounts, dates and times pass unchanged.
func (m Message) defused() Message {
	m.Title = cut(defuse(m.Title), longestTitle)
	m.Sections = slices.Clone(m.Sections)
	for s := range m.Sections {
		section := &m.Sections[s]
		section.Heading = cut(defuse(section.Heading), longestHeading)
		section.Rows = slices.Clone(section.Rows)
		for i, row := range section.Rows {
			section.Rows[i].Text = cut(defuse(row.Text), longestRow)
		}
	}
	return m
}

// cut drops a number whole rather than its last digits.
func cut(text string, bytes int) string {
	if len(text) <= bytes {
		return text
	}
	return strings.TrimRight(strings.ToValidUTF8(text[:bytes], ""), "0123456789,.") + "…"
}

// inert holds a look-alike for each character of markup. Escapes would not do:
// each service has its own, and some have none.
var inert = strings.NewReplacer(
	"<", "＜", ">", "＞", "[", "［", "]", "］", "&", "＆", "\\", "＼", "|", "｜",
	"*", "＊", "_", "＿", "~", "～", "`", "'", "#", "＃", "//", "／／",
	"@", "(at)", "＠", "(at)", "﹫", "(at)",
)

var (
	// joined finds what follows a dot or a colon with no space, as in a host or after a scheme.
	joined = regexp.MustCompile(`(?:\bbss(?:api)?|\d*)(?:[.:]+[\pL\pN\pM/／+-]+)+`)
	// harmless is a decimal or a time of day, with any Chinese that follows it, or a RAM
	// action, which has to be pasted into a policy as it is.
	harmless = regexp.MustCompile(`^(?:\d+(?:\.\d+|:\d\d)\p{Han}*|bss(?:api)?:[A-Za-z]+)$`)
	// wideDot finds the other full stops that a browser takes for a host's dot.
	wideDot = regexp.MustCompile(`([A-Za-z0-9])[。．｡․﹒]\b`)
	// dateOrPhone tries the date first, which has as many digits as a phone number.
	dateOrPhone = regexp.MustCompile(`\b20\d\d-[01]\d(?:-[0-3]\d)?\b|\p{Nd}(?:[ ()-]{0,2}\p{Nd}){6,}`)
	date        = regexp.MustCompile(`^20\d\d-[01]\d(?:-[0-3]\d)?$`)
)

// defuse keeps text from mentioning anyone, and from forming a link: by markup,
// or as a URL, host, address or phone number that a client would link by itself.
func defuse(text string) string {
	text = inert.Replace(ui.Clean(text))
	text = wideDot.ReplaceAllString(text, "$1·")
	text = joined.ReplaceAllStringFunc(text, func(word string) string {
		if harmless.MatchString(word) {
			return word
		}
		return strings.NewReplacer(".", "·", ":", "：").Replace(word)
	})
	return dateOrPhone.ReplaceAllStringFunc(text, func(digits string) string {
		if date.MatchString(digits) {
			return digits
		}
		return inFours(digits)
	})
}

// inFours puts a raised dot in place of each separator, and after every four digits.
func inFours(number string) string {
	var groups []string
	for _, run := range strings.FieldsFunc(number, func(r rune) bool { return !unicode.IsDigit(r) }) {
		for group := range slices.Chunk([]rune(run), 4) {
			groups = append(groups, string(group))
		}
	}
	return strings.Join(groups, "·")
}
