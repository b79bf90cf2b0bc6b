package query

import (
	"iter"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// Miss is a value, a tag key or a word of a filter that finds no row.
type Miss struct {
	Term Term // of the filter
	// Sought is the part as a filter spells it, such as product=ecss or tag:tema.
	Sought string
	// Nearest is the most similar that the rows have, spelt likewise, or "".
	Nearest string

	IsTagKey bool
	IsClose  bool // so similar that the one is likely a slip for the other
	IsKnown  bool // alicost knows the value, so that it is no slip
}

// Misses yields the parts of the filter that find none of the tables' rows, whether
// they select rows or rule them out. Amounts and orders of time are passed over.
func (f Filter) Misses(tables ...*data.Table) iter.Seq[Miss] {
	return func(yield func(Miss) bool) {
		var probes []Term
		for _, t := range f {
			probes = append(probes, t.probes()...)
		}
		found := findAny(probes, tables)
		isFound := func(probe Term) bool { return found[slices.IndexFunc(probes, probe.equals)] }
		for _, t := range f {
			for miss := range t.misses(isFound, tables) {
				if !yield(miss) {
					return
				}
			}
		}
	}
}

// probes lists each part of the term as one of its own.
func (t Term) probes() []Term {
	probes := t.with(t.sought()...).eachValue()
	if t.Dimension.Family() == AnyTag {
		probes = append(probes, t.anyValue())
	}
	return probes
}

// anyValue finds the rows that have the term's tag. No value lacks the empty text.
func (t Term) anyValue() Term {
	return Term{Dimension: t.Dimension, operator: atLeast, values: []string{""}}
}

func (t Term) misses(isFound func(Term) bool, tables []*data.Table) iter.Seq[Miss] {
	return func(yield func(Miss) bool) {
		if t.IsAmount() || t.operator.isOrdering() {
			return
		}
		if t.Dimension.Family() == AnyTag && !isFound(t.anyValue()) {
			yield(t.missOfKey(tables))
			return
		}
		has := func(value string) bool { return isFound(t.with(value).positive()) }
		for _, value := range t.values {
			for _, part := range t.partsOf(value) {
				isAnyValue := part == "" && t.IsNegated()
				if !isAnyValue && !has(value) && !has(part) && !yield(t.missOf(part, tables)) {
					return
				}
			}
		}
	}
}

func (t Term) missOfKey(tables []*data.Table) Miss {
	key, _ := t.Dimension.TagKey()
	near := newNearest(key)
	for _, table := range tables {
		for _, d := range TagDimensions(table) {
			other, _ := d.TagKey()
			near.consider(other, other)
		}
	}
	miss := Miss{Term: t, Sought: t.Dimension.Typed(), IsTagKey: true, IsClose: near.isClose()}
	if near.best != "" {
		miss.Nearest = Tag(near.best).Typed()
	}
	return miss
}

func (t Term) missOf(value string, tables []*data.Table) Miss {
	d := t.Dimension
	spell := func(value string) string { return t.only(value).positive().String() }
	miss := Miss{Term: t, Sought: spell(value)}
	isOwnWord := d.Family() == AnyTag && (value == "" || value == NoValue)
	miss.IsKnown = isOwnWord || d.IsTime() && d != Hour && t.operator != exactly || otherNames(d, value) != nil
	if miss.Nearest = t.englishTerm(value, tables); miss.Nearest != "" {
		miss.IsClose = true
		return miss
	}
	if t.IsWord() || value == "" || miss.IsKnown && t.operator != exactly {
		return miss
	}
	if meansNone(value) {
		miss.Nearest = spell("")
		return miss
	}
	near := newNearest(value)
	for _, table := range tables {
		for _, v := range Values(table, d, table.Len()) {
			near.considerValue(t, v)
		}
	}
	// An exact term takes only the key, however well another name for it is known.
	if near.best != "" && (!miss.IsKnown || near.edits == 0) {
		miss.IsKnown = false
		miss.Nearest = spell(near.best)
		miss.IsClose = near.isClose()
	}
	return miss
}

// isFoundIn reports whether some row has a hit for the term.
func (t Term) isFoundIn(table *data.Table) bool { return batch{t}.foundIn(table) != 0 }

// findAny reports for each term whether some row of the tables has a hit for it.
func findAny(terms []Term, tables []*data.Table) []bool {
	isFound := make([]bool, 0, len(terms))
	for some := range slices.Chunk(terms, batchTerms) {
		b := batch(some)
		var found termSet
		for _, t := range tables {
			if found != b.all() && t.Len() > 0 {
				found |= b.foundIn(t)
			}
		}
		for i := range b {
			isFound = append(isFound, found&(1<<i) != 0)
		}
	}
	return isFound
}

// foundIn looks for a row of each value that is a hit, since a column may hold values of other
// rows. It stops once it has them all, which is mostly early.
func (b batch) foundIn(t *data.Table) (found termSet) {
	h := b.ownHitsIn(t)
	possible := h.possible()
	for from := 0; from < t.Len() && found != possible; from += blockSize {
		rows := Sequence(min(blockSize, t.Len()-from))
		for i := range rows {
			rows[i] += int32(from)
		}
		h.inBlocks(rows, func(_ []int32, sets []termSet) { found |= unionOf(sets) })
	}
	return found
}

// meansNone holds for what programs and the screens call a missing value.
func meansNone(value string) bool {
	words := []string{"null", "nil", "none", "empty", "untagged", "unassigned", "无", "空", "未打标签", "未分配"}
	return slices.Contains(words, strings.Trim(fold(value), "()"))
}
