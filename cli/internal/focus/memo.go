package focus

// memo remembers a function's results for the texts that it met lately. Most of
// a bill's columns repeat a few.
type memo struct {
	convert func(string) string
	results map[string]string
}

func newMemo(convert func(string) string) memo { return memo{convert, map[string]string{}} }

func (m memo) of(text string) string {
	const mostTexts = 4096
	if text == "" {
		return ""
	}
	result, found := m.results[text]
	if found {
		return result
	}
	if len(m.results) == mostTexts {
		clear(m.results)
	}
	result = m.convert(text)
	m.results[text] = result
	return result
}
