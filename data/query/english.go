package query

import (
	"cmp"
	"strings"
	"sync"
	"unicode"

	"github.com/alicost/alicost/data"
)

// EnglishName returns the English for the China site's name of a well-known product or
// region. Any other name comes back as it is. A filter takes either as a whole
// value. It never looks for a part in the English, which would widen what a rule or a budget selects.
func EnglishName(d Dimension, name string) string {
	isChinese := func(r rune) bool { return unicode.Is(unicode.Han, r) }
	switch {
	case d == Product && strings.ContainsFunc(name, isChinese):
		return cmp.Or(productsByChinese()[withoutSpaces(name)], name)
	case d == Region && strings.ContainsFunc(name, isChinese):
		return cmp.Or(englishRegions[regionCode(fold(name))], name)
	}
	return name
}

// withoutSpaces joins 云服务器 ECS and 云服务器ECS, since bills have both.
func withoutSpaces(name string) string { return strings.ReplaceAll(fold(name), " ", "") }

var productsByChinese = sync.OnceValue(func() map[string]string {
	byChinese := map[string]string{}
	for english, names := range chineseProducts {
		for _, name := range names {
			byChinese[withoutSpaces(name)] = english
		}
	}
	return byChinese
})

// englishTerm spells the term that finds a product whose English name holds the text that a word or ~ looks for, or is "".
func (t Term) englishTerm(text string, tables []*data.Table) string {
	if !t.findsParts() || !t.IsWord() && t.Dimension != Product || text == "" {
		return ""
	}
	for _, table := range tables {
		for _, v := range Values(table, Product, table.Len()) {
			if english := EnglishName(Product, v.Name); english != v.Name && strings.Contains(fold(english), fold(text)) {
				return Term{Dimension: Product, operator: is, values: []string{english}}.String()
			}
		}
	}
	return ""
}
