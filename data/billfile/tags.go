package billfile

import (
	"regexp"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/go-json-experiment/json/jsontext"
)

var unknownTagsFormat = data.Say(
	"%s: the tags %s in %s are of an unknown shape, so %s may count as untagged or under a wrong tag. Write a JSON object.",
).Format

// These show that text is not quite in the shape that it is read in.
var (
	otherAPITags = regexp.MustCompile(`(?i)[,;|]value:| value:[^;]* value:`)
	otherPair    = regexp.MustCompile(`(?i)^[^:]*[=："'{\[]|[,，；|\n]\s*[\pL\d_./-]+[:：]|\svalue:`)
)

// respellTags writes tags as the API does: "key:k1 value:v1; ...".
func (d *draft) respellTags() {
	spelled := d.texts[data.Tag]
	unknown := map[string]bool{}
	d.rewrite(data.Tag, func(text string) string {
		tags := tagList{trueIsNoValue: d.focus}
		tags.read(text)
		if tags.isUnknown {
			unknown[text] = true
		}
		return strings.Join(tags.pairs, "; ")
	})
	d.flagTexts(unknownTagsFormat, data.Tag, spelled, func(text string) bool { return unknown[text] })
}

// tagList is the tags of one cell. Of an unknown shape, it holds as much as can be guessed.
type tagList struct {
	pairs         []string
	isUnknown     bool
	trueIsNoValue bool // FOCUS gives true to a key that cannot have a value
}

func (t *tagList) read(text string) {
	if strings.HasPrefix(text, "key:") {
		t.pairs = []string{text}
		t.isUnknown = otherAPITags.MatchString(text)
		return
	}
	whole := text
	if strings.HasPrefix(text, `"`) {
		whole = "{" + text + "}" // Azure leaves out the braces
	}
	switch value := compactJSON(whole); value.Kind() {
	case '{':
		eachMember(value, t.addJSON)
	case '[':
		eachElement(value, t.addEntry)
	default:
		for pair := range strings.SplitSeq(text, ";") {
			t.addPair(strings.TrimSpace(pair))
		}
	}
}

func (t *tagList) add(key, value string) {
	t.pairs = append(t.pairs, "key:"+strings.TrimSpace(key)+" value:"+strings.TrimSpace(value))
}

// addPair reads k:v, or a key alone.
func (t *tagList) addPair(pair string) {
	t.isUnknown = t.isUnknown || otherPair.MatchString(pair)
	colon := strings.Index(pair, ":")
	if strings.HasPrefix(pair, "acs:") {
		colon = strings.LastIndex(pair, ":") // Alibaba's own keys hold colons
	}
	if colon >= 0 {
		t.add(pair[:colon], pair[colon+1:])
	} else if pair != "" {
		t.add(pair, "")
	}
}

func (t *tagList) addJSON(key string, value jsontext.Value) {
	kind := value.Kind()
	if kind == 'n' || kind == 't' && t.trueIsNoValue {
		value = nil
	}
	// The tags themselves may be inside it.
	holdsObject := kind == '{' || kind == '[' && strings.Contains(string(value), "{")
	t.isUnknown = t.isUnknown || holdsObject
	t.add(key, textOf(value))
}

// addEntry reads {"key":"k","value":"v"}.
func (t *tagList) addEntry(entry jsontext.Value) {
	var key, value jsontext.Value
	hasOthers := false
	eachMember(entry, func(name string, member jsontext.Value) {
		switch foldName(name) {
		case "key", "tagkey":
			key = member
		case "value", "tagvalue":
			value = member
		default:
			hasOthers = true
		}
	})
	if key == nil || value == nil && hasOthers {
		t.isUnknown = true
		t.add(textOf(entry), "")
		return
	}
	t.addJSON(textOf(key), value)
}
