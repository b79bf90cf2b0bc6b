package query

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// FirstMatches gives each row of the table the place, counted from 1, of the
// first filter that holds for it, or 0. It agrees with Match, but reads a column
// once for all the terms that look at it. It passes over amounts, as Match does.
func FirstMatches(t *data.Table, filters []Filter) []uint32 {
	firsts := make([]uint32, t.Len())
	all := All(t)
	for done := 0; done < len(filters); {
		b := batchOf(filters[done:])
		if len(b.needs) == 0 {
			markAlone(all, filters[done], uint32(done+1), firsts)
			done++
			continue
		}
		b.mark(all, uint32(done+1), firsts)
		done += len(b.needs)
	}
	return firsts
}

// markAlone serves a filter with more terms than a batch has bits.
func markAlone(all Selection, filter Filter, place uint32, firsts []uint32) {
	for _, row := range all.Match(filter).Rows {
		if firsts[row] == 0 {
			firsts[row] = place
		}
	}
}

// goldenRatio spreads the bits of what it multiplies over the upper ones.
const goldenRatio = 0x9e3779b97f4a7c15

// filterBatch is some filters whose terms fit in one batch.
type filterBatch struct {
	terms batch
	needs []termSet // of each filter
}

// batchOf takes as many of the first filters as fit.
func batchOf(filters []Filter) filterBatch {
	var b filterBatch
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
	return t.Dimension == other.Dimension && t.operator == other.operator && slices.Equal(t.values, other.values) &&
		slices.Equal(t.bare, other.bare)
}

// mark numbers the rows that have no match yet, from the given place on.
func (b filterBatch) mark(all Selection, place uint32, firsts []uint32) {
	h := b.terms.hitsIn(all.Table)
	negated := b.terms.where(Term.IsNegated)
	inShares(len(all.Rows), func(from, to int) {
		// Rows have few different sets of hits, so the answer for each is remembered.
		const memoBits = 12
		type answer struct {
			hits  termSet
			first uint32
		}
		memo := slices.Repeat([]answer{{0, b.first(negated, place)}}, 1<<memoBits)
		h.inBlocks(all.Rows[from:to], func(block []int32, found []termSet) {
			for i, row := range block {
				known := &memo[found[i]*goldenRatio>>(64-memoBits)]
				if known.hits != found[i] {
					*known = answer{found[i], b.first(found[i]^negated, place)}
				}
				if firsts[row] == 0 {
					firsts[row] = known.first
				}
			}
		})
	})
}

func (b filterBatch) first(holding termSet, place uint32) uint32 {
	for i, needs := range b.needs {
		if needs&^holding == 0 {
			return place + uint32(i)
		}
	}
	return 0
}
