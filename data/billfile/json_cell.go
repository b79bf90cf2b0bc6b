package billfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/alicost/alicost/data/internal/jsonrow"
	"github.com/go-json-experiment/json/jsontext"
)

var (
	stringOrNumber  = regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"|true|false|[-+]?(?i:nan|inf)|[-+.\deE]+`)
	escapeOrControl = regexp.MustCompile(`\\(?:["\\/bfnrt]|u[[:xdigit:]]{4})?|[\x00-\x1f]`)
)

// compactJSON returns the object or list that a cell holds, without its spacing, or nil.
func compactJSON(cell string) jsontext.Value {
	value := jsontext.Value(cell)
	if kind := value.Kind(); kind != '{' && kind != '[' {
		return nil
	}
	if value.Compact() == nil {
		return value
	}
	value = jsontext.Value(stringOrNumber.ReplaceAllStringFunc(cell, validToken))
	if value.Compact() != nil {
		return nil
	}
	return value
}

// validToken keeps, as text, what scripts write though JSON forbids it: a number
// such as 007, and a lone backslash or a tab in a string.
func validToken(token string) string {
	switch {
	case jsontext.Value(token).IsValid():
		return token
	case !strings.HasPrefix(token, `"`):
		return `"` + token + `"`
	}
	return escapeOrControl.ReplaceAllStringFunc(token, func(found string) string {
		if len(found) > 1 {
			return found
		}
		return fmt.Sprintf(`\u%04x`, found[0])
	})
}

// eachElement visits what a valid list holds, or the names and values of an object by turns.
func eachElement(list jsontext.Value, visit func(jsontext.Value)) {
	in := jsonrow.NewStream(bytes.NewBuffer(list))
	_, _ = in.ReadToken() // the opening bracket
	for {
		element, err := in.ReadValue()
		if err != nil {
			return
		}
		visit(element.Clone())
	}
}

// eachMember visits a valid object in order. Any other value has no members.
func eachMember(object jsontext.Value, visit func(name string, value jsontext.Value)) {
	if object.Kind() != '{' {
		return
	}
	var name jsontext.Value
	eachElement(object, func(element jsontext.Value) {
		if name == nil {
			name = element
		} else {
			visit(textOf(name), element)
			name = nil
		}
	})
}

// textOf gives a value that is no string as JSON.
func textOf(value jsontext.Value) string {
	if value.Kind() == '"' {
		value, _ = jsontext.AppendUnquote(nil, value) // its only complaint is invalid UTF-8, which it has replaced
	}
	return string(value)
}
