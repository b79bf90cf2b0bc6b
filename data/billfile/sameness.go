package billfile

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// lacksInstances reports rows that are finer than their known columns can say.
// A summary by product, with no other column, is not: the product is what a row is for.
func (p *part) lacksInstances(set data.Dataset) bool {
	if p.focus {
		return false
	}
	if ids := p.table.Texts(data.InstanceID); ids != nil {
		// Without marks, nothing shows whether an unknown member tells two rows apart.
		return ids.Distinct() == 1 && p.marks == nil && p.unread.all != ""
	}
	return set == data.Instances || set == data.Amortized || holdsPayableAmount(set) && p.unread.all != ""
}

// needsProof reports that equal keys do not settle that two lines are one.
func (p *part) needsProof() bool {
	return p.lineIDs == nil && (p.shape.unidentified || p.unread.marked != "" || p.unread.mayNameInstances)
}

func haveOtherProviders(a, b *part) bool {
	equal := func(x, y string) bool { return x == y }
	return areDisjoint(values(a.table.Texts(data.ProviderName)), values(b.table.Texts(data.ProviderName)), equal)
}

// proveSame refuses to count lines once that share their key with the fuller
// part's, and yet may be other lines. isCopy says that the part has no line of its own.
func (r *reading) proveSame(p, fuller *part, describing []data.Field, isCopy bool) error {
	// A FOCUS file that restates another is known to be later, or holds all of its lines. A piece does neither.
	isRestated := isCopy || compareAge(fuller, p) > 0
	byAmount := p.shape.unidentified || p.focus && (!isRestated || haveOtherProviders(p, fuller))
	if !byAmount && (!p.needsProof() || p.unread.marked != fuller.unread.marked) {
		return nil
	}
	// JSON's unknown members leave no marks.
	keepsUnread := p.focus || p.unread.all == "" || p.marks != nil
	if keepsUnread && r.sharedLinesAgree(p, fuller, describing, byAmount) {
		return nil
	}
	switch {
	case p.focus && r.sharedLinesAgree(p, fuller, describing, false):
		cause := data.Say("%s and %s have lines that differ only in their amounts, and neither holds all of the other.",
			fuller.file, p.file)
		return data.Fail(data.Failed, cause, adviceLaterExport())
	case p.shape.unidentified, p.focus && !p.table.Has(data.InstanceID), p.unread.marked == "":
		return errNoInstances(fuller, p)
	}
	cause := data.Say("%s and %s have lines that differ in an unknown column (%s), so they may or may not be the same lines.",
		fuller.file, p.file, p.unread.marked)
	return data.Fail(data.Failed, cause,
		data.Say(`Name its field under [columns] in the configuration file: "LineID", "UsageStartTime", or "ignore".`))
}

// sharedLinesAgree reports whether each line of p whose key the fuller part has is there as it is.
func (r *reading) sharedLinesAgree(p, fuller *part, describing []data.Field, byAmount bool) bool {
	type version struct {
		key     digest
		content uint64
		amount  data.Money
	}
	versionsOf := func(of *part) func(row int) version {
		key := r.keysOf(of, describing)
		var amounts *data.NumberColumn
		if byAmount {
			amounts = of.table.Numbers(of.shape.Set.Amount())
		}
		return func(row int) version { return version{key(row), of.markOf(row).content, amounts.At(row)} }
	}
	keys := r.amountsByKey(fuller, describing)
	held := make(map[version]bool, fuller.table.Len())
	versionAt := versionsOf(fuller)
	for row := range fuller.table.Len() {
		held[versionAt(row)] = true
	}
	versionAt = versionsOf(p)
	for row := range p.table.Len() {
		line := versionAt(row)
		if _, isShared := keys[line.key]; isShared && !held[line] {
			return false
		}
	}
	return true
}

func errNoInstances(a, b *part) error {
	cause := data.Say("Without a known column for the instance, it is unclear whether %s and %s hold the same costs.",
		a.file, b.file)
	headers := slices.DeleteFunc([]string{a.unread.id, b.unread.id}, func(name string) bool { return name == "" })
	return data.Fail(data.Failed, cause, data.Say("Open one of them, or name that column in the configuration, as in: %s",
		mappingExample(headers, data.InstanceID)))
}

// checkFormats refuses files of different formats where one would be left out
// for the other though their totals differ and their instances are unknown.
func checkFormats(bundles []*bundle) error {
	for _, b := range bundles {
		if !b.shape.unidentified {
			continue
		}
		for _, other := range bundles {
			isSameKind := b.shape.Set == other.shape.Set || holdsPayableAmount(b.shape.Set) && holdsPayableAmount(other.shape.Set)
			if b == other || b.shape.Month != other.shape.Month || !isSameKind || b.agreesWith(other) {
				continue
			}
			// A summary may well stand beside details.
			mayBeDetails := b.parts[0].unread.id != "" || b.shape.Set == other.shape.Set
			if mayBeDetails && b.overlaps(other) {
				return errNoInstances(b.parts[0], other.parts[0])
			}
		}
	}
	return nil
}

func (b *bundle) agreesWith(other *bundle) bool { return agree(b.net, other.net, other.volume) }

// hasOtherInstances reports that two formats have no instance in common, nor their
// total. FOCUS and split bills may call the same instance by another ID.
func (b *bundle) hasOtherInstances(other *bundle) bool {
	for _, one := range []*bundle{b, other} {
		if one.shape.Set != data.Instances || one.isFocus() || one.hasDamagedIDs() || one.instances() == nil {
			return false
		}
	}
	subscriber := b.parts[0].name.delivery.account
	areOfOneBill := subscriber != "" && subscriber == other.parts[0].name.delivery.account
	return !areOfOneBill && !b.agreesWith(other) && !b.sharesInstance(other)
}

// sharesInstance reports an instance that both name.
func (b *bundle) sharesInstance(other *bundle) bool {
	for id := range b.instances() {
		if other.instances()[id] {
			return true
		}
	}
	return false
}

// isCutFrom reports pieces of one export, whose rows happen to give them different shapes.
func (b *bundle) isCutFrom(other *bundle) bool {
	for _, p := range b.parts {
		isStranger := func(q *part) bool { return p.columns == "" || p.columns != q.columns || !arePieces(p, q) }
		if slices.ContainsFunc(other.parts, isStranger) {
			return false
		}
	}
	return b.shape.Set == other.shape.Set
}

// instances returns nil where no row names one.
func (b *bundle) instances() map[string]bool {
	if ids := b.table.Texts(data.InstanceID); b.instanceIDs == nil && ids.Distinct() > 1 {
		b.instanceIDs = map[string]bool{}
		for _, id := range values(ids) {
			b.instanceIDs[id] = true
		}
	}
	return b.instanceIDs
}

// noteAdded names files that were added on the strength of their instances alone.
func (r *reading) noteAdded(chosen []*bundle) {
	for i, b := range chosen {
		if at := slices.IndexFunc(chosen[:i], b.sharesScope); at >= 0 {
			r.notify(data.Say("%s and %s have no instance in common in %s, so they are added.",
				filesOf(chosen[at].parts), filesOf(b.parts), b.shape.Month.String()))
		}
	}
}

func (b *bundle) isBuying() bool { return strings.HasSuffix(b.shape.dialect, buyingDialect) }

func whyLeftOut(b, kept *bundle) data.Phrase {
	own := filesOf(b.parts)
	other := filesOf(kept.parts)
	month := b.shape.Month.String()
	switch {
	case b.isBuying() && !kept.isBuying():
		return data.Say("Left out %s for %s: it is the usage of %s at the reseller's buying price.", own, month, other)
	case !b.isBuying() && kept.isBuying():
		return data.Say("Left out %s for %s: it is the usage of %s at the reseller's selling price.", own, month, other)
	}
	if uncounted := b.costOutside(kept); !uncounted.IsZero() && !b.agreesWith(kept) {
		return data.Say("Left out %s for %s: it overlaps %s. Its %s for instances that are not there is not counted.",
			own, month, other, uncounted.String())
	}
	if !b.agreesWith(kept) {
		return data.Say("Left out %s for %s, with its %s: it overlaps %s, which has %s. If the first is later, open only that.",
			own, month, sumOf(b.table, b.shape.Set).String(), other, sumOf(kept.table, kept.shape.Set).String())
	}
	return data.Say("Left out %s for %s: it is the same money as %s, which is at least as full.", own, month, other)
}

// costOutside adds up the rows of instances that the other bundle lacks.
func (b *bundle) costOutside(other *bundle) data.Money {
	var sum data.Money
	known := other.instances()
	amounts := b.table.Numbers(b.shape.Set.Amount())
	for row := 0; known != nil && row < b.table.Len(); row++ {
		if id := b.table.Text(data.InstanceID, row); id != "" && !known[id] {
			sum = sum.Add(amounts.At(row))
		}
	}
	return sum
}
