package query

import (
	"cmp"
	"strings"
	"sync"
	"unicode"

	"github.com/alicost/alicost/data"
)

// EnglishName returns the English for the China site's name of a well-known product or
// region. Any other name comes back as it is. Filters accept both.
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

// aliasHoldsAny looks for parts in the other spellings of a text.
func (t Term) aliasHoldsAny(text string, parts []string) bool {
	return containsAny(t.canonical(text), parts) || !t.isLiteral && containsAny(fold(EnglishName(t.Dimension, text)), parts)
}

// addEnglishHits lets a bare word find a product by the name that an English screen shows.
func (b batch) addEnglishHits(all codeSets, t *data.Table, tested termSet) {
	words := tested & b.where(Term.IsWord)
	if words == 0 {
		return
	}
	names := t.Texts(data.ProductName)
	sets := make([]termSet, names.Distinct())
	english := func(code uint32) string { return EnglishName(Product, names.Value(code)) }
	for term, bit := range b.each(words) {
		markPassing(sets, english, term.textTest(), bit)
	}
	all.add(names, sets)
}
