package robot

import (
	"regexp"
	"slices"
	"strings"

	"github.com/alicost/alicost/ui"
)

// secrets lists, in lower case, what a robot's reply must not bring into an error.
type secrets []string

func (r *Robot) secrets(s signature) secrets {
	// Every webhook of a service has these, and its errors use them as words.
	common := []string{"", "robot", "send", "open-apis", "bot", "v2", "hook", "cgi-bin", "webhook", "services"}
	all := append(strings.Split(r.address.Path, "/"), r.secret, s.sign)
	for _, values := range r.address.Query() {
		all = append(all, values...)
	}
	for i := range all {
		all[i] = strings.ToLower(all[i])
	}
	return slices.DeleteFunc(all, func(part string) bool { return slices.Contains(common, part) })
}

// asciiWord runs as far as a URL would.
var asciiWord = regexp.MustCompile(`[!#-&*+\--;=?-Z\\^-z~]+`)

// quote makes a reply's text fit for an error. An echo may be cut short or
// encoded, so a word is also hidden for looking like one.
func (s secrets) quote(text string) string {
	const mask, longest = "****", 300
	text = asciiWord.ReplaceAllStringFunc(ui.Clean(text), func(word string) string {
		const longestWord = 24
		isLong := len(word) > longestWord && !oneWord.MatchString(word)
		if isLong || strings.ContainsAny(word, `/%\=`) || s.showIn(strings.ToLower(word)) {
			return mask
		}
		return word
	})
	// A secret with spaces or Chinese in it is no single word.
	for _, secret := range s {
		if asciiWord.FindString(secret) != secret {
			text = regexp.MustCompile("(?i)"+regexp.QuoteMeta(secret)).ReplaceAllString(text, mask)
		}
	}
	return cut(strings.TrimRight(text, " ."), longest)
}

// showIn reports whether the word holds a secret, or a piece of one.
func (s secrets) showIn(word string) bool {
	const piece, shortest = 6, 3
	return slices.ContainsFunc(s, func(secret string) bool {
		if len(secret) < shortest {
			return word == secret
		}
		size := min(piece, len(secret))
		for start := range len(secret) - size + 1 {
			if strings.Contains(word, secret[start:start+size]) {
				return true
			}
		}
		return false
	})
}
