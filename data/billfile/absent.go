package billfile

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
)

// presence is who has rows in one month.
type presence struct {
	month      data.Month
	sets       map[data.Dataset]bool
	ids        map[string]bool // of owners, payers and subscribers
	exports    map[string]bool
	hasUnnamed bool // some rows may be any Alibaba account's
}

func presenceIn(holdings []*holding) presence {
	p := presence{month: holdings[0].month, sets: map[data.Dataset]bool{}, ids: map[string]bool{}, exports: map[string]bool{}}
	for _, h := range holdings {
		p.sets[h.set] = true
		p.exports[h.export()] = true
		p.ids[""] = p.ids[""] || !h.focus
		for _, own := range h.holders {
			p.hasUnnamed = p.hasUnnamed || own.id() == ""
			for _, id := range []string{own.id(), own.payer, h.account.ID} {
				p.ids[id] = p.ids[id] || id != ""
			}
		}
	}
	return p
}

// expects reports that the accounts of another part should be here too.
func (p presence) expects(h *holding) bool {
	switch {
	case p.exports[h.export()], p.hasUnnamed && !h.focus:
		return false
	case h.month != p.month:
		return p.sets[h.set] // a summary may name the payer where details name its members
	}
	isOtherView := p.sets[data.SplitItems] || p.sets[data.Amortized]
	return isOtherView && h.set == data.Instances && h.holders[0].id() != ""
}

// absentFrom finds the accounts whose file seems to be missing, to judge by other months or by the bill itself.
func absentFrom(holdings, known []*holding) (absent reach.Streams) {
	present := presenceIn(holdings)
	others := slices.DeleteFunc(slices.Clone(known), func(h *holding) bool { return !present.expects(h) })
	distance := func(h *holding) data.Month { return max(h.month-present.month, present.month-h.month) }
	slices.SortStableFunc(others, func(a, b *holding) int { return cmp.Compare(distance(a), distance(b)) })
	named := map[string]bool{}
	for _, e := range exportsOf(others) {
		month := e[0].month
		// An account may well have begun in the month before its first file.
		isEarlier := func(h *holding) bool { return h.precedes(e, present.month) }
		if month > present.month+1 && !slices.ContainsFunc(others, isEarlier) {
			continue
		}
		e = slices.DeleteFunc(e, func(h *holding) bool { return h.month != month })
		missing := slices.DeleteFunc(present.lacks(e), func(h *holder) bool { return named[h.id()] })
		for _, h := range missing {
			named[h.id()] = true
		}
		if len(missing) > 0 {
			absent = append(absent, reach.Stream{Accounts: tableOf(missing), Files: e.files(), Elsewhere: month})
		}
	}
	return absent
}

// precedes reports rows from before a month, of one of an export's accounts.
func (h *holding) precedes(e export, month data.Month) bool {
	isOfExport := func(own *holder) bool {
		return slices.ContainsFunc(e.holders(), func(other *holder) bool { return other.id() == own.id() })
	}
	return h.month < month && slices.ContainsFunc(h.holders, isOfExport)
}

// lacks takes an export that is not among these. Of one that is continued here, an account
// may simply have no charges, unless its usage runs right up to this month.
func (p presence) lacks(e export) []*holder {
	month := e[0].month
	isPresent := func(h *holder) bool { return p.ids[h.id()] }
	isContinued := slices.ContainsFunc(e.holders(), isPresent)
	return slices.DeleteFunc(e.holders(), func(h *holder) bool {
		adjoins := month == p.month-1 && h.days.Has(month.Days()) || month == p.month+1 && h.days.Has(1)
		return isPresent(h) || isContinued && !adjoins
	})
}
