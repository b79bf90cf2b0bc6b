package billfile

import (
	"path/filepath"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
)

// overlap is the lines of one part that another has too.
type overlap struct {
	rows  int
	lines map[digest]sharedLine
}

// sharedLine is what two parts charge under one key.
type sharedLine struct {
	dropped, kept data.Money
	row           int32 // in the part that is dropped
}

// add takes a row of the part whose line is dropped, and the amount that is kept instead.
func (o *overlap) add(key digest, row int, amount, kept data.Money) {
	if o.lines == nil {
		o.lines = map[digest]sharedLine{}
	}
	o.rows++
	o.lines[key] = sharedLine{o.lines[key].dropped.Add(amount), kept, int32(row)}
}

// noteOverlap says what was left out of one part for another. It calls them the same only if they are.
func (r *reading) noteOverlap(dropped, kept *part, o *overlap, isWhole bool) {
	if !dropped.shape.Set.HasMonth() {
		return
	}
	all, ours, theirs := sums{}, sums{}, sums{}
	differ := false
	for _, line := range o.lines {
		currency := dropped.table.Text(data.Currency, int(line.row))
		all.add(currency, line.kept)
		if line.dropped != line.kept {
			differ = true
			ours.add(currency, line.dropped)
			theirs.add(currency, line.kept)
		}
	}
	month := dropped.shape.Month.String()
	switch {
	case differ && compareAge(kept, dropped) > 0:
		r.notify(data.Say("Left out %s of %s for %s: %s is later, and has %s for the same lines.",
			ours.String(), dropped.file, month, kept.file, theirs.String()))
	case differ:
		r.notify(data.Say("Left out %s of %s for %s: %s has %s for the same lines. If the first is the later, open only that.",
			ours.String(), dropped.file, month, kept.file, theirs.String()))
	case isWhole:
		r.notify(data.Say("Left out %s for %s: its lines are also in %s.", dropped.file, month, kept.file))
	default:
		r.notify(data.Say("%s lines of %s are also in %s, and their %s counts once.",
			strconv.Itoa(o.rows), dropped.file, kept.file, all.String()))
	}
}

// laterCopy returns the parts of a later export that repeats most of a part, and all of
// its accounts and days.
func laterCopy(p *part, parts []*part, shared map[int32]*overlap) []*part {
	repeated := map[string]int{}
	for owner, o := range shared {
		if compareAge(parts[owner], p) > 0 {
			repeated[parts[owner].export()] += o.rows
		}
	}
	later := slices.DeleteFunc(slices.Clone(parts), func(other *part) bool {
		return 2*repeated[other.export()] <= p.rows || compareAge(other, p) <= 0
	})
	if len(later) == 0 || !holdAllOf(later, []*part{p}) {
		return nil
	}
	return later
}

// areWithdrawn decides on the rows that a later copy lacks, and says so. They were taken off the
// bill, unless a copy of another name lacks whole instances: it may then be an export of only some.
func (r *reading) areWithdrawn(p *part, rows []int32, later []*part) bool {
	cost := sums{}
	for _, row := range rows {
		cost.addRow(p.table, p.shape.Set, int(row))
	}
	isRerun := slices.ContainsFunc(later, func(other *part) bool { return filepath.Base(other.file) == filepath.Base(p.file) })
	if !isRerun && !nameAllOf(later, []*part{p}) {
		r.notify(data.Say("Counted %s of %s for %s, which the later %s lacks. If that is the whole bill, open only it.",
			cost.String(), p.file, p.shape.Month.String(), filesOf(later)))
		return false
	}
	r.notify(data.Say("Left out %s of %s for %s: %s is later, and lacks those lines. Check that it is whole.",
		cost.String(), p.file, p.shape.Month.String(), filesOf(later)))
	return true
}

// dropIncrements leaves out those of a month whose closed file was read with them.
func (r *reading) dropIncrements() {
	for _, closed := range slices.Clone(r.parts) {
		isReplaced := func(p *part) bool {
			d := p.name.delivery
			return d.isReplacedIn(closed.month) && d.subscription == closed.name.delivery.subscription && p.month == closed.month
		}
		if closed.name.delivery.isClosedMonth() && slices.ContainsFunc(r.parts, isReplaced) {
			r.parts = slices.DeleteFunc(r.parts, isReplaced)
			r.notify(data.Say("Left out the daily files for %s: %s is the closed month.", closed.month.String(), closed.file))
		}
	}
}

// dropOutdated leaves out a format that has more money than a later export of the
// same charges in another. The larger would be chosen, and the correction lost.
func (r *reading) dropOutdated(bundles []*bundle) []*bundle {
	return slices.DeleteFunc(slices.Clone(bundles), func(b *bundle) bool {
		at := slices.IndexFunc(bundles, b.isCorrectedBy)
		if at >= 0 {
			r.noteReplaced(b.parts, b.table, bundles[at].parts, bundles[at].table)
		}
		return at >= 0
	})
}

func (b *bundle) isCorrectedBy(other *bundle) bool {
	for _, p := range b.parts {
		if slices.ContainsFunc(other.parts, func(later *part) bool { return compareAge(later, p) <= 0 }) {
			return false
		}
	}
	isSameKind := b.shape.Set == other.shape.Set && b.shape.Resource == other.shape.Resource && b.isBuying() == other.isBuying()
	// Less tax, or another view of the bill, is no correction.
	isComparable := b.parts[0].taxIncluded == other.parts[0].taxIncluded && b.shape.view == other.shape.view
	holdsAll := holdAllOf(other.parts, b.parts) && listAllOf(other.parts, b.parts, func(p *part) []string { return p.products })
	isLower := other.volume.Cmp(b.volume) < 0 && !b.agreesWith(other)
	return isSameKind && isComparable && isLower && b.overlaps(other) && holdsAll
}

func (r *reading) noteReplaced(dropped []*part, droppedRows *data.Table, kept []*part, keptRows *data.Table) {
	set := dropped[0].shape.Set
	r.notify(data.Say("Left out %s for %s, with its %s: %s covers the same charges, and has %s.",
		filesOf(dropped), dropped[0].shape.Month.String(), sumOf(droppedRows, set).String(),
		filesOf(kept), sumOf(keptRows, set).String()))
}
