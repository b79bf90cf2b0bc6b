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
	ids        map[string]bool // of owners, payers and subscribers
	exports    map[string]bool
	hasUnnamed bool // some rows may be any Alibaba account's
}

func presenceIn(holdings []*holding) presence {
	p := presence{month: holdings[0].month, ids: map[string]bool{}, exports: map[string]bool{}}
	for _, h := range holdings {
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

// absentFrom finds the accounts that the files hold in other months, and whose file for this one seems to be missing.
func absentFrom(holdings, known []*holding) (absent reach.Streams) {
	present := presenceIn(holdings)
	others := slices.DeleteFunc(slices.Clone(known), func(h *holding) bool {
		// A summary may name the payer where details name its members.
		isSameKind := slices.ContainsFunc(holdings, func(own *holding) bool { return own.set == h.set })
		return h.month == present.month || !isSameKind || present.exports[h.export()] || present.hasUnnamed && !h.focus
	})
	distance := func(h *holding) data.Month { return max(h.month-present.month, present.month-h.month) }
	slices.SortStableFunc(others, func(a, b *holding) int { return cmp.Compare(distance(a), distance(b)) })
	named := map[string]bool{}
	for _, e := range exportsOf(others) {
		month := e[0].month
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

// lacks takes another month's export. Of one that is continued here, an account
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
