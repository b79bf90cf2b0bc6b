package query

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// Selection is some rows of a table, in their order. It is immutable.
type Selection struct {
	Table *data.Table
	Rows  []int32
}

// All selects every row.
func All(t *data.Table) Selection { return Selection{t, Sequence(t.Len())} }

// Sequence returns 0 to n−1.
func Sequence(n int) []int32 {
	rows := make([]int32, n)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

// Where keeps the rows that the function accepts.
func (s Selection) Where(keep func(row int) bool) Selection {
	rows := make([]int32, 0, len(s.Rows))
	for _, row := range s.Rows {
		if keep(int(row)) {
			rows = append(rows, row)
		}
	}
	return Selection{s.Table, rows}
}

// WhereText keeps the rows whose text in a field the function accepts.
func (s Selection) WhereText(f data.Field, keep func(text string) bool) Selection {
	return s.whereHits([]hits{hitsOf(s.Table.Texts(f), keep)}, true)
}

// whereHits keeps the rows that have a hit in any column, or else those that have none.
func (s Selection) whereHits(all []hits, isWanted bool) Selection {
	all = slices.DeleteFunc(all, hits.isEmpty)
	rows := make([]int32, len(s.Rows))
	kept := 0
	buffer := make([]uint32, min(blockSize, len(s.Rows)))
	for block := range slices.Chunk(s.Rows, blockSize) {
		var isHit [blockSize]bool
		for _, h := range all {
			h.mark(block, buffer[:len(block)], isHit[:len(block)])
		}
		for i, row := range block {
			rows[kept] = row
			if isHit[i] == isWanted {
				kept++
			}
		}
	}
	return Selection{s.Table, rows[:kept]}
}

// Sum adds up a column over the selected rows, whatever their currency.
func (s Selection) Sum(column *data.NumberColumn) data.Money {
	var sum data.Money
	for _, row := range s.Rows {
		sum = sum.Add(column.At(int(row)))
	}
	return sum
}

// Derive computes a column for the selected rows. It is zero in the others.
func (s Selection) Derive(amount func(row int) data.Money) *data.NumberColumn {
	rest := s.Rows
	return data.Compute(s.Table.Len(), func(row int) data.Money {
		if len(rest) == 0 || int(rest[0]) != row {
			return data.Money{}
		}
		rest = rest[1:]
		return amount(row)
	})
}

// Match keeps the rows for which the filter's dimensions and words hold. Its
// amounts are left to Having.
func (s Selection) Match(filter Filter) Selection {
	for _, term := range filter {
		if len(s.Rows) > 0 && !term.IsAmount() {
			s = s.matchTerm(term)
		}
	}
	return s
}

func (s Selection) matchTerm(term Term) Selection {
	isWanted := !term.IsNegated()
	var matches func(row int) bool
	switch {
	case term.IsWord():
		matches = byInstance(s.Table, anyOf(searchWord(s.Table, term.values[0])))
	case term.findsInstances():
		matches = byInstance(s.Table, anyOf(dimensionHits(s.Table, term)))
	case term.Dimension == Account && !term.isOfKeysAlone():
		matches = accountMatcher(s.Table, term)
	default:
		return s.whereHits(dimensionHits(s.Table, term), isWanted)
	}
	if !isWanted {
		return s.Where(func(row int) bool { return !matches(row) })
	}
	return s.Where(matches)
}

func (t Term) isOfKeysAlone() bool { return t.operator == exactly || t.operator.isOrdering() }

// dimensionHits tests a dimension's columns against a term, ignoring any negation in it.
func dimensionHits(t *data.Table, term Term) []hits {
	c := columnOf(t, term.Dimension)
	keys := hits{c.keys, make([]bool, c.keys.Distinct())}
	if c.tagCodes == nil {
		keys = term.scan(c.keys)
	} else {
		passed := term.scanTagValues(c.tagValues)
		for code, place := range c.tagCodes {
			keys.codes[code] = passed[place]
		}
	}
	all := []hits{keys}
	if term.isOfKeysAlone() {
		return all
	}
	for _, other := range []*data.TextColumn{c.names, t.Texts(term.Dimension.definition().code)} {
		names := term.scan(other)
		// Only an empty key is "no value"; an empty name is not.
		names.codes[0] = false
		all = append(all, names)
	}
	return all
}

func (t Term) scanTagValues(values []string) []bool {
	test := t.textTest()
	passed := make([]bool, len(values))
	for place, value := range values {
		// The words that stand for a missing value are not the tag's own.
		isOwnText := value != NoValue || t.operator != holds && t.operator != lacks
		passed[place] = isOwnText && test(value)
	}
	return passed
}

// accountMatcher also finds an owner by the name that it has as the payer.
func accountMatcher(t *data.Table, term Term) func(row int) bool {
	c := columnOf(t, Account)
	matches := anyOf(dimensionHits(t, term))
	if c.payers == nil {
		return matches
	}
	payers := term.scan(c.payerNames)
	return func(row int) bool { return matches(row) || payers.at(row) && c.name(row) != "" }
}

// scan tests each distinct value of a column against the term.
func (t Term) scan(texts *data.TextColumn) hits {
	test := t.textTest()
	// A search of the bytes would miss a value that is known by another name.
	if texts.Distinct() < manyValues || t.operator == exactly || t.operator.isOrdering() || hasAliases(t.Dimension) {
		return hitsOf(texts, test)
	}
	// Folding a million IDs is slow, so a search picks the few that are worth testing.
	found := hits{texts, make([]bool, texts.Distinct())}
	isSubstring := t.operator == holds || t.operator == lacks
	for _, value := range t.values {
		for code, holdsValue := range search(texts, value).codes {
			if holdsValue && (isSubstring || test(texts.Value(uint32(code)))) {
				found.codes[code] = true
			}
		}
	}
	return found
}

func (t Term) textTest() func(text string) bool {
	wanted := make([]string, len(t.values))
	for i, value := range t.values {
		wanted[i] = canonical(t.Dimension, value)
	}
	return func(text string) bool {
		switch {
		case t.operator == exactly:
			return slices.Contains(t.values, text)
		case t.operator.isOrdering():
			return text != "" && t.operator.admits(strings.Compare(text, t.values[0]))
		case t.operator == holds || t.operator == lacks:
			spellings := fold(text) + "\n" + canonical(t.Dimension, text)
			return slices.ContainsFunc(t.values, func(value string) bool { return strings.Contains(spellings, fold(value)) })
		}
		return slices.Contains(wanted, canonical(t.Dimension, text))
	}
}

// byInstance extends a match to the nameless rows of a matching instance, such
// as its refund, so that finding an instance by name finds all of its cost. It
// looks at the whole table, so that the order of terms does not matter.
func byInstance(t *data.Table, matches func(row int) bool) func(row int) bool {
	ids := t.Texts(data.InstanceID)
	names := t.Texts(data.NickName)
	if names.Distinct() == 1 {
		return matches
	}
	hasNameless := idsWithNamelessRows(t)
	identity := identityIn(t)
	matched := map[[3]uint32]bool{}
	matchedIDs := make([]bool, ids.Distinct())
	for row := range t.Len() {
		if hasNameless[ids.Code(row)] && names.Code(row) != 0 && matches(row) {
			matched[identity(row)] = true
			matchedIDs[ids.Code(row)] = true
		}
	}
	if len(matched) == 0 {
		return matches
	}
	return func(row int) bool {
		return matches(row) || matchedIDs[ids.Code(row)] && names.Code(row) == 0 && matched[identity(row)]
	}
}

func idsWithNamelessRows(t *data.Table) []bool {
	ids := t.Texts(data.InstanceID)
	names := t.Texts(data.NickName)
	hasNameless := make([]bool, ids.Distinct())
	for row := range t.Len() {
		if names.Code(row) == 0 {
			hasNameless[ids.Code(row)] = true
		}
	}
	hasNameless[0] = false
	return hasNameless
}

// identityIn returns the codes that together name each row's instance.
func identityIn(t *data.Table) func(row int) [3]uint32 {
	ids := t.Texts(data.InstanceID)
	product := columnOf(t, Product)
	owner := columnOf(t, Account)
	return func(row int) [3]uint32 { return [3]uint32{ids.Code(row), product.code(row), owner.code(row)} }
}
