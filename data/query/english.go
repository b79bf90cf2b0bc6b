package query

import (
	"cmp"
	"strings"
	"sync"
	"unicode"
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
