package query

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// naiveRows says for each row whether a filter holds, by reading its texts one by
// one. It knows the fields of the rows that TestBothWaysAgreeWithANaiveFilter draws.
func naiveRows(rows []row, filter Filter) []bool {
	holds := slices.Repeat([]bool{true}, len(rows))
	for _, term := range filter.Without(Term.IsAmount) {
		byName := term.IsWord() || term.Dimension == Instance && term.operator != exactly
		instanceOf := func(r row) [3]string { return [3]string{r[data.InstanceID], r[data.ProductCode], r[data.OwnerID]} }
		isHit := make([]bool, len(rows))
		named := map[[3]string]bool{}
		for i, r := range rows {
			isHit[i] = slices.ContainsFunc(naiveTexts(r, term), func(text string) bool { return naiveHit(term, text) })
			if isHit[i] && byName && r[data.InstanceID] != "" && r[data.NickName] != "" {
				named[instanceOf(r)] = true
			}
		}
		for i, r := range rows {
			found := isHit[i] || r[data.NickName] == "" && named[instanceOf(r)]
			holds[i] = holds[i] && found != strings.HasPrefix(string(term.operator), "!")
		}
	}
	return holds
}

// naiveTexts returns the texts of a row that a term looks at.
func naiveTexts(r row, term Term) []string {
	var key, name string
	switch tag, isTag := term.Dimension.TagKey(); {
	case term.IsWord():
		return []string{r[data.InstanceID], r[data.NickName], r[data.Tag], r[data.ProductCode], r[data.ProductName]}
	case isTag:
		for k, value := range Tags(r[data.Tag]) {
			if strings.EqualFold(k, tag) {
				key = cmp.Or(value, NoValue)
			}
		}
		if key == NoValue && strings.HasSuffix(string(term.operator), "~") {
			return nil
		}
	case term.Dimension == Instance:
		key, name = r[data.InstanceID], r[data.NickName]
	case term.Dimension == Product:
		key, name = r[data.ProductCode], r[data.ProductName]
	case term.Dimension == Region:
		key = r[data.Region]
	case term.Dimension == Day:
		key = r[data.BillingDate]
	case term.Dimension == Account:
		key = r[data.OwnerID]
		if key == r[data.BillAccountID] {
			name = r[data.BillAccountName]
		}
	}
	if name == "" || term.operator == exactly {
		return []string{key}
	}
	return []string{key, name}
}

var naiveSpelling = strings.NewReplacer("ｗｅｂ", "web", "china (shanghai)", "cn-shanghai")

func naiveHit(term Term, text string) bool {
	spell := func(text string) string { return naiveSpelling.Replace(strings.ToLower(text)) }
	return slices.ContainsFunc(term.values, func(value string) bool {
		switch term.operator {
		case exactly:
			return text == value
		case above:
			return text > value
		case is, isNot:
			return spell(text) == spell(value)
		}
		return strings.Contains(spell(text), spell(value))
	})
}
