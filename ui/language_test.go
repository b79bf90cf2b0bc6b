package ui

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/alicost/alicost/keymap"
)

func takesText(call *ast.CallExpr) bool {
	name := types.ExprString(call.Fun)
	return len(call.Args) > 0 && (name == "Say" || name == "data.Say" || strings.HasSuffix(name, ".T"))
}

// englishTexts finds the literal of each Say and T call, and the key map's words.
func englishTexts(t *testing.T) map[string]bool {
	texts := map[string]bool{}
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		for node := range ast.Preorder(file) {
			call, isCall := node.(*ast.CallExpr)
			if !isCall || !takesText(call) {
				continue
			}
			if literal, isLiteral := call.Args[0].(*ast.BasicLit); isLiteral {
				text, _ := strconv.Unquote(literal.Value)
				texts[text] = true
			} else {
				t.Errorf("%s: a text that is not a literal cannot be translated", path)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	keys, _ := keymap.New(nil)
	for _, section := range keys.Sections {
		texts[section.Title] = true
		for _, b := range section.Bindings {
			texts[b.Hint], texts[b.Help] = true, true
		}
	}
	hasWords := regexp.MustCompile(`[A-Za-z]{2}`)
	maps.DeleteFunc(texts, func(text string, _ bool) bool { return !hasWords.MatchString(text) })
	return texts
}

func TestEveryTextIsTranslated(t *testing.T) {
	texts := englishTexts(t)
	for _, english := range slices.Sorted(maps.Keys(texts)) {
		translated := chinese()[english]
		if translated == "" {
			t.Errorf("missing: %s", english)
			continue
		}
		var values []any
		for i := range strings.Count(english, "%s") + strings.Count(english, "]s") {
			if value := fmt.Sprintf("<%d>", i); strings.Contains(fmt.Sprintf(english, append(values, value)...), value) {
				values = append(values, value)
			}
		}
		filled := fmt.Sprintf(translated, values...)
		if strings.Contains(filled, "%!") || slices.ContainsFunc(values, func(v any) bool {
			return strings.Contains(fmt.Sprintf(english, values...), v.(string)) && !strings.Contains(filled, v.(string))
		}) {
			t.Errorf("%q loses a value: %s", english, filled)
		}
	}
	help, _ := chineseFiles.ReadFile("zh/help.txt")
	for english := range chinese() {
		// The texts of commands and flags are no literals of Say: a test in cli checks those.
		if !texts[english] && !slices.Contains(strings.Split(string(help), "\n"), english) {
			t.Errorf("unused: %s", english)
		}
	}
}

// The catalog is one map, in which the later of two files would win unseen.
func TestNoTextIsTranslatedInTwoWays(t *testing.T) {
	paths, _ := fs.Glob(chineseFiles, "zh/*.txt")
	for _, path := range paths {
		text, _ := chineseFiles.ReadFile(path)
		for pair := range strings.SplitSeq(string(text), "\n\n") {
			english, translated, _ := strings.Cut(strings.TrimSpace(pair), "\n")
			if other := chinese()[english]; other != translated {
				t.Errorf("%q is %s in %s, and %s in a later file", english, translated, path, other)
			}
		}
	}
}
