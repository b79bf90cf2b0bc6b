package query

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// hits says which terms of a batch each row of a table has a hit for, ignoring any
// negation. Match and FirstMatches both read it.
type hits struct {
	byCode codeSets

	// An owner is also found by the name that it has as the payer.
	accounts    column
	byPayerName []termSet

	// Alibaba's names for a region are not another provider's, whose eu-west-1 is not in London.
	providers  *data.TextColumn
	isForeign  []bool // by provider
	ofRegions  termSet
	byOwnNames codeSets

	// A nameless row, such as a refund, has the hits of its instance's named rows,
	// so that finding an instance by name finds all of its cost.
	instances, products column
	byInstance          map[instanceCodes]termSet
}

// instanceCodes together name one instance.
type instanceCodes struct{ id, product, owner uint32 }

func (b batch) hitsIn(t *data.Table) *hits {
	h := b.ownHitsIn(t)
	if ofInstances := b.where(Term.findsInstances); ofInstances != 0 && h.instances.names != nil {
		h.byInstance = h.ofNamedRows(t, ofInstances)
	}
	return h
}

// ownHitsIn gives no row the hits of another.
func (b batch) ownHitsIn(t *data.Table) *hits {
	b = slices.Clone(b)
	for i, term := range b {
		b[i] = term.settledIn(t)
	}
	h := &hits{
		byCode:    b.hitsByCode(t, b.all()),
		accounts:  columnOf(t, Account),
		instances: columnOf(t, Instance),
		products:  columnOf(t, Product),
	}
	ofOwners := b.where(func(term Term) bool { return term.Dimension == Account && term.findsNames() })
	if ofOwners != 0 && h.accounts.payers != nil {
		h.byPayerName = b.scan(h.accounts.payerNames, ofOwners)
	}
	if ofRegions := b.where(func(term Term) bool { return term.Dimension == Region }); ofRegions != 0 {
		h.addForeignRegions(t, b, ofRegions)
	}
	return h
}

func (h *hits) addForeignRegions(t *data.Table, b batch, terms termSet) {
	h.providers = t.Texts(data.ProviderName)
	for code := range h.providers.Distinct() {
		h.isForeign = append(h.isForeign, !isAlibaba(h.providers.Value(uint32(code))))
	}
	if !slices.Contains(h.isForeign, true) {
		return
	}
	literal := slices.Clone(b)
	for i := range literal {
		literal[i].isLiteral = true
	}
	h.ofRegions = terms
	h.byOwnNames = literal.hitsByCode(t, terms)
}

// ofNamedRows returns the hits of the instances that also have nameless rows. It
// looks at the whole table, so that the order of terms does not matter.
func (h *hits) ofNamedRows(t *data.Table, terms termSet) map[instanceCodes]termSet {
	ids, names := h.instances.keys, h.instances.names
	hasNameless := make([]bool, ids.Distinct())
	for row := range t.Len() {
		if names.Code(row) == 0 {
			hasNameless[ids.Code(row)] = true
		}
	}
	hasNameless[0] = false // rows without an ID are of no one instance
	var named []int32
	for row := range t.Len() {
		if hasNameless[ids.Code(row)] && names.Code(row) != 0 {
			named = append(named, int32(row))
		}
	}
	byInstance := map[instanceCodes]termSet{}
	h.inBlocks(named, func(block []int32, found []termSet) {
		for i, row := range block {
			if set := found[i] & terms; set != 0 {
				byInstance[h.instanceOf(int(row))] |= set
			}
		}
	})
	return byInstance
}

// possible returns the terms that some value is a hit for.
func (h *hits) possible() termSet {
	terms := unionOf(h.byPayerName)
	for _, byCode := range []codeSets{h.byCode, h.byOwnNames} {
		for _, sets := range byCode {
			terms |= unionOf(sets)
		}
	}
	return terms
}

func unionOf(sets []termSet) (union termSet) {
	for _, set := range sets {
		union |= set
	}
	return union
}

func (h *hits) instanceOf(row int) instanceCodes {
	return instanceCodes{h.instances.code(row), h.products.code(row), h.accounts.code(row)}
}

// inBlocks visits the rows some at a time, with the hits of each.
func (h *hits) inBlocks(rows []int32, visit func(block []int32, found []termSet)) {
	codeBuffer := make([]uint32, min(blockSize, len(rows)))
	setBuffer := make([]termSet, len(codeBuffer))
	for block := range slices.Chunk(rows, blockSize) {
		codes, found := codeBuffer[:len(block)], setBuffer[:len(block)]
		clear(found)
		for texts, sets := range h.byCode {
			texts.Codes(block, codes)
			for i, code := range codes {
				found[i] |= sets[code]
			}
		}
		h.addPayerNames(block, found)
		h.replaceForeignRegions(block, found)
		h.addInstances(block, found)
		visit(block, found)
	}
}

func (h *hits) addPayerNames(rows []int32, found []termSet) {
	if h.byPayerName == nil {
		return
	}
	for i, row := range rows {
		if set := h.byPayerName[h.accounts.payerNames.Code(int(row))]; set != 0 && h.accounts.name(int(row)) != "" {
			found[i] |= set
		}
	}
}

func (h *hits) replaceForeignRegions(rows []int32, found []termSet) {
	if h.ofRegions == 0 {
		return
	}
	isForeign := func(row int32) bool { return h.isForeign[h.providers.Code(int(row))] }
	for i, row := range rows {
		if isForeign(row) {
			found[i] &^= h.ofRegions
		}
	}
	for texts, sets := range h.byOwnNames {
		for i, row := range rows {
			if isForeign(row) {
				found[i] |= sets[texts.Code(int(row))]
			}
		}
	}
}

func (h *hits) addInstances(rows []int32, found []termSet) {
	if len(h.byInstance) == 0 {
		return
	}
	for i, row := range rows {
		if h.instances.names.Code(int(row)) == 0 {
			found[i] |= h.byInstance[h.instanceOf(int(row))]
		}
	}
}
