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

// compactObject returns the JSON object that a cell holds, without its spacing.
func compactObject(cell string) (jsontext.Value, bool) {
	object := jsontext.Value(cell)
	if object.Kind() != '{' {
		return nil, false
	}
	if object.Compact() == nil {
		return object, true
	}
	object = jsontext.Value(stringOrNumber.ReplaceAllStringFunc(cell, validToken))
	err := object.Compact()
	return object, err == nil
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

// eachMember visits a valid object in order. A value that is no string is given as JSON.
func eachMember(object jsontext.Value, visit func(name, value string, isString bool)) {
	in := jsonrow.NewStream(bytes.NewBuffer(object))
	next := func() string {
		if in.PeekKind() == '"' {
			token, _ := in.ReadToken()
			return token.String()
		}
		value, _ := in.ReadValue()
		return string(value)
	}
	_, _ = in.ReadToken() // the opening brace
	for in.PeekKind() == '"' {
		name := next()
		isString := in.PeekKind() == '"'
		visit(name, next(), isString)
	}
}
