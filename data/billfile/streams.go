package billfile

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
)

const (
	// steadyDays of usage in a row make a day without any more likely missing than free.
	steadyDays = 3
	// manyRuns of days, with others between them, are usage that comes and goes.
	manyRuns = 4
)

// accountFiles is the accounts of a family that are in the same exports.
type accountFiles struct {
	exports []export
	holders []*holder
}

// streamsOf says, of each account of some parts of one month, how far they reach.
func (r *reading) streamsOf(parts []*part) (all reach.Streams) {
	holdings := holdingsOf(parts)
	for _, f := range familiesOf(exportsOf(holdings)) {
		for _, s := range f.streams() {
			all = append(all, r.reachOf(s))
		}
	}
	for _, doubt := range r.doubts {
		if slices.ContainsFunc(holdings, func(h *holding) bool { return slices.Contains(doubt.Files, h.file) }) {
			all = append(all, doubt)
		}
	}
	return append(all, absentFrom(holdings, r.known)...)
}

// doubt makes every figure from some parts provisional, with a warning.
func (r *reading) doubt(month data.Month, parts []*part, why data.Phrase) {
	files := holdingsOf(parts)
	accounts := tableOf(files.holders())
	r.doubts = append(r.doubts, reach.Stream{Accounts: accounts, Files: files.files(), Elsewhere: month, Doubt: why})
}

func (f *family) streams() (all []accountFiles) {
	places := map[string]int{}
	accounts := f.accounts()
	for _, id := range slices.Sorted(maps.Keys(accounts)) {
		own := accounts[id]
		// A member with little usage is in some of its payer's daily files, and not in others.
		isAlone := func(e export) bool {
			return !slices.ContainsFunc(e.holders(), func(h *holder) bool { return h.owner != id })
		}
		if len(own.exports) > 1 && len(own.days().Runs()) >= manyRuns && !slices.ContainsFunc(own.exports, isAlone) {
			own.exports = f.exports
		}
		key := ""
		for _, e := range own.exports {
			key += e[0].export() + "\x00"
		}
		if at, isKnown := places[key]; isKnown {
			all[at].holders = append(all[at].holders, own.holders...)
			continue
		}
		places[key] = len(all)
		all = append(all, own)
	}
	return all
}

// accounts gives each its own stream. Rows that name none are those of the only one that others name.
func (f *family) accounts() map[string]accountFiles {
	named := map[string]bool{}
	for _, h := range slices.Concat(f.exports...).holders() {
		named[h.owner] = true
	}
	delete(named, "")
	only := ""
	if len(named) == 1 {
		only = slices.Collect(maps.Keys(named))[0]
	}
	accounts := map[string]accountFiles{}
	for _, e := range f.exports {
		for _, h := range e.holders() {
			id := cmp.Or(h.owner, only)
			s := accounts[id]
			if len(s.exports) == 0 || s.exports[len(s.exports)-1][0] != e[0] {
				s.exports = append(s.exports, e)
			}
			s.holders = append(s.holders, h)
			accounts[id] = s
		}
	}
	return accounts
}

func (s accountFiles) whole() export { return slices.Concat(s.exports...) }

// days leaves out the day on which an earlier export was made, as that has only its beginning.
func (s accountFiles) days() (days reach.Days) {
	latest := s.whole().exported()
	for _, e := range s.exports {
		own := e.days()
		if exported := e.exported(); !exported.IsZero() && latest.Sub(exported) >= 24*time.Hour {
			own &= reach.Through(data.Extent{CompleteUntil: exported}.CompleteDays(e[0].month))
		}
		days |= own
	}
	return days
}

// comesAndGoes reports usage in many runs that pauses on the same days of each week, or on most days.
func comesAndGoes(days reach.Days) bool {
	const week, weekend = 7, 2
	pauses := map[int]bool{}
	for day := 1; day < days.Last(); day++ {
		if !days.Has(day) {
			pauses[day%week] = true
		}
	}
	return len(days.Runs()) >= manyRuns && (len(pauses) <= weekend || 2*days.Count() < days.Last())
}

// heldDays takes the gaps of one export for free days, where its usage is not steady.
func (r *reading) heldDays(s accountFiles) reach.Days {
	days := s.days()
	isSteady := days.LongestRun().Len() >= steadyDays && !comesAndGoes(days)
	if isSteady || len(s.exports) > 1 || s.exports[0].isOfIncrements() {
		return days
	}
	if days.Count() < days.Last() {
		r.notify(data.Say("The files have rows for only %s of the days of %s. Check that none is missing.",
			strconv.Itoa(days.Count()), s.exports[0][0].month.String()))
	}
	return reach.Through(days.Last())
}

func (r *reading) reachOf(s accountFiles) reach.Stream {
	files := s.whole()
	set, month := files[0].set, files[0].month
	exported := files.exported()
	held := r.heldDays(s)
	page := data.Page{Extent: extentOf(held.Last(), set, month, exported, r.options.Now)}
	for _, h := range files {
		h.stated.limit(&page)
	}
	held = cmp.Or(held, reach.Through(page.Extent.BegunDays(month)))
	gaps := reach.Through(held.Last()) &^ held
	complete := held & reach.Through(page.Extent.CompleteDays(month))
	if exported.IsZero() {
		complete &^= gaps >> 1 // as with the last day of all
	}
	if gaps != 0 {
		firstOpen := (reach.Through(month.Days()) &^ complete).Runs()[0].First
		page.Extent.CompleteUntil = earlier(page.Extent.CompleteUntil, month.Day(firstOpen))
	}
	isClosed := set.IsFinal(month, r.options.Now) && set.IsFinal(month, cmp.Or(exported, r.options.Now))
	return reach.Stream{
		Accounts: tableOf(s.holders), Files: files.files(), Held: held, Complete: complete,
		AsOf: page.Extent.AsOf, CompleteUntil: page.Extent.CompleteUntil,
		IsFinal: isClosed && !page.Provisional && held.Count() == month.Days(),
	}
}

// extentOf says how far a month's rows reach: no further than the service had
// come when they were exported, nor than their own last day, unless that is 0.
func extentOf(last int, set data.Dataset, month data.Month, exported, now time.Time) data.Extent {
	extent := set.ExtentAt(cmp.Or(exported, now))
	if last == 0 || last == month.Days() {
		return extent
	}
	end := month.Day(last + 1)
	if exported.IsZero() {
		// The files may have been made at any time on their last day.
		extent.CompleteUntil = earlier(extent.CompleteUntil, month.Day(last))
	} else {
		extent.CompleteUntil = earlier(extent.CompleteUntil, end)
	}
	// A month that was over when it was exported is not still under way.
	if exported.Before((month + 1).Day(1)) {
		extent.AsOf = earlier(extent.AsOf, end.Add(-time.Second))
	}
	return extent
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

// tableOf writes holders as rows, for a filter to choose among.
func tableOf(holders []*holder) *data.Table {
	var b data.Builder
	for _, h := range holders {
		b.SetText(data.OwnerID, h.owner)
		b.SetText(data.OwnerName, h.ownerName)
		b.SetText(data.BillAccountID, h.payer)
		b.SetText(data.BillAccountName, h.payerName)
		b.SetText(data.ProviderName, h.provider)
		b.SetText(data.Currency, h.currency)
		b.SetNumber(data.PretaxAmount, h.usage)
		b.EndRow()
	}
	return b.Table()
}
