package query

import (
	"math/bits"
	"slices"

	"github.com/alicost/alicost/data"
)

// FirstMatches gives each row of the table the place, counted from 1, of the
// first filter that holds for it, or 0. It agrees with Match, but reads a column
// once for all the terms that look at it. It passes over amounts, as Match does.
func FirstMatches(t *data.Table, filters []Filter) []uint32 {
	firsts := make([]uint32, t.Len())
	for done := 0; done < len(filters); {
		b := newBatch(filters[done:])
		if len(b.needs) == 0 {
			markAlone(t, filters[done], uint32(done+1), firsts)
			done++
			continue
		}
		b.mark(t, uint32(done+1), firsts)
		done += len(b.needs)
	}
	return firsts
}

// markAlone serves a filter with more terms than a batch has bits.
func markAlone(t *data.Table, filter Filter, place uint32, firsts []uint32) {
	for _, row := range All(t).Match(filter).Rows {
		if firsts[row] == 0 {
			firsts[row] = place
		}
	}
}

// termSet has a bit for each of a batch's terms.
type termSet = uint64

const batchTerms = 64

// goldenRatio spreads the bits of what it multiplies over the upper ones.
const goldenRatio = 0x9e3779b97f4a7c15

// batch is some filters whose terms fit in a termSet.
type batch struct {
	terms []Term
	needs []termSet // of each filter
}

// newBatch takes as many of the first filters as fit.
func newBatch(filters []Filter) batch {
	var b batch
	for _, filter := range filters {
		terms := b.terms
		var needs termSet
		for _, term := range filter.Without(Term.IsAmount) {
			at := slices.IndexFunc(terms, term.equals)
			if at < 0 {
				at = len(terms)
				terms = append(terms, term)
			}
			needs |= 1 << at
		}
		if len(terms) > batchTerms {
			break
		}
		b.terms = terms
		b.needs = append(b.needs, needs)
	}
	return b
}

func (t Term) equals(other Term) bool {
	return t.Dimension == other.Dimension && t.operator == other.operator && slices.Equal(t.values, other.values)
}

// where returns the terms that the function picks.
func (b batch) where(pick func(Term) bool) termSet {
	var set termSet
	for i, term := range b.terms {
		if pick(term) {
			set |= 1 << i
		}
	}
	return set
}

func (b batch) each(set termSet, visit func(term Term, bit termSet)) {
	for ; set != 0; set &= set - 1 {
		at := bits.TrailingZeros64(set)
		visit(b.terms[at], 1<<at)
	}
}

// mark numbers the rows that have no match yet, from the given place on.
func (b batch) mark(t *data.Table, place uint32, firsts []uint32) {
	found := b.hitsByRow(t)
	negated := b.where(Term.IsNegated)
	inShares(t.Len(), func(from, to int) {
		// Rows have few different sets of hits, so the answer for each is remembered.
		const memoBits = 12
		type answer struct {
			hits  termSet
			first uint32
		}
		memo := slices.Repeat([]answer{{0, b.first(negated, place)}}, 1<<memoBits)
		for row := from; row < to; row++ {
			known := &memo[found[row]*goldenRatio>>(64-memoBits)]
			if known.hits != found[row] {
				*known = answer{found[row], b.first(found[row]^negated, place)}
			}
			if firsts[row] == 0 {
				firsts[row] = known.first
			}
		}
	})
}

func (b batch) first(holding termSet, place uint32) uint32 {
	for i, needs := range b.needs {
		if needs&^holding == 0 {
			return place + uint32(i)
		}
	}
	return 0
}

// hitsByRow returns the terms that each row has a hit for, ignoring any negation.
func (b batch) hitsByRow(t *data.Table) []termSet {
	found := make([]termSet, t.Len())
	columns := b.hitsByCode(t)
	inShares(t.Len(), func(from, to int) {
		for texts, sets := range columns {
			for row := from; row < to; row++ {
				found[row] |= sets[texts.Code(row)]
			}
		}
	})
	b.addPayerNames(t, found)
	extendToNameless(t, b.where(Term.findsInstances), found)
	return found
}

// addPayerNames is accountMatcher for a batch.
func (b batch) addPayerNames(t *data.Table, found []termSet) {
	terms := b.where(func(term Term) bool { return term.Dimension == Account && !term.isOfKeysAlone() })
	c := columnOf(t, Account)
	if terms == 0 || c.payers == nil {
		return
	}
	sets := b.scan(c.payerNames, terms)
	for row := range found {
		if set := sets[c.payerNames.Code(row)]; set != 0 && c.name(row) != "" {
			found[row] |= set
		}
	}
}

// extendToNameless is byInstance for a batch.
func extendToNameless(t *data.Table, terms termSet, found []termSet) {
	ids := t.Texts(data.InstanceID)
	names := t.Texts(data.NickName)
	if terms == 0 || names.Distinct() == 1 {
		return
	}
	hasNameless := idsWithNamelessRows(t)
	identity := identityIn(t)
	matched := map[[3]uint32]termSet{}
	for row, set := range found {
		if set&terms != 0 && hasNameless[ids.Code(row)] && names.Code(row) != 0 {
			matched[identity(row)] |= set & terms
		}
	}
	for row := 0; row < len(found) && len(matched) > 0; row++ {
		if names.Code(row) == 0 {
			found[row] |= matched[identity(row)]
		}
	}
}
