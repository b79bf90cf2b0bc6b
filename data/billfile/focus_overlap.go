package billfile

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/provenance"
)

// span is a charge period in Unix time. It includes its start, and not its end.
type span struct{ start, end int64 }

func (s span) overlaps(other span) bool { return s.start < other.end && other.start < s.end }

// charge is the rows of one FOCUS file that differ in nothing but their periods and amounts.
type charge struct {
	spans []span // by start
	row   int    // one of them
}

func (c charge) covers(s span) bool {
	reached := s.start
	for _, own := range c.spans {
		if own.start <= reached {
			reached = max(reached, own.end)
		}
	}
	return reached >= s.end
}

// crosses reports a period that overlaps one of the charge's, and is none of them.
func (c charge) crosses(s span) bool {
	_, isHeld := slices.BinarySearchFunc(c.spans, s, compareSpans)
	return !isHeld && slices.ContainsFunc(c.spans, s.overlaps)
}

func compareSpans(a, b span) int {
	return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end))
}

// chargedPart is a FOCUS part with its rows gathered by charge.
type chargedPart struct {
	*part
	charges map[digest]charge // filled on first use
}

func (r *reading) gatherCharges(p *chargedPart, describing []data.Field) {
	if p.charges != nil {
		return
	}
	isTime := func(f data.Field) bool { return slices.Contains(timeFields, f) }
	key := r.keysBy(p.part, slices.DeleteFunc(p.keyFields(), isTime), describing)
	starts, ends := p.table.Texts(data.UsageStartTime), p.table.Texts(data.UsageEndTime)
	startAt, endAt := instants(starts), instants(ends)
	p.charges = map[digest]charge{}
	for row := range p.table.Len() {
		start := startAt[starts.Code(row)]
		k := key(row)
		p.charges[k] = charge{append(p.charges[k].spans, span{start, max(endAt[ends.Code(row)], start+1)}), row}
	}
	for _, c := range p.charges {
		slices.SortFunc(c.spans, compareSpans)
	}
}

// dropRestated leaves out FOCUS files whose charges another file has over other
// periods, since such rows cannot be matched one by one.
func (r *reading) dropRestated(b *bundle) error {
	var ranked []*chargedPart
	var tables []*data.Table
	for _, p := range laterFirst(b.parts) {
		ranked = append(ranked, &chargedPart{part: p})
		tables = append(tables, p.table)
	}
	describing := describingFields(tables...)
	dropped := map[*part]bool{}
	for i, first := range ranked {
		for _, second := range ranked[i+1:] {
			if dropped[first.part] || dropped[second.part] || arePieces(first.part, second.part) {
				continue
			}
			restated, err := r.restatedOf(first, second, describing)
			if err != nil {
				return err
			}
			dropped[restated] = restated != nil
		}
	}
	b.parts = slices.DeleteFunc(b.parts, func(p *part) bool { return dropped[p] })
	return nil
}

// restatedOf returns the one of two parts to leave out, or nil if their rows can be matched.
func (r *reading) restatedOf(a, b *chargedPart, describing []data.Field) (*part, error) {
	r.gatherCharges(a, describing)
	r.gatherCharges(b, describing)
	if !a.conflictsWith(b) {
		return nil, nil
	}
	for _, pair := range [][2]*chargedPart{{a, b}, {b, a}} {
		kept, other := pair[0], pair[1]
		switch {
		case !kept.restates(other):
			continue
		case isWithinCent(kept.net, other.net):
			r.notify(data.Say("Left out %s for %s: %s has the same charges for that time.",
				other.file, other.shape.Month.String(), kept.file))
		default:
			r.noteReplaced([]*part{other.part}, other.table, []*part{kept.part}, kept.table)
		}
		return other.part, nil
	}
	cause := data.Say("%s and %s have the same charges over periods that overlap, and neither holds all of the other.",
		a.file, b.file)
	return nil, data.Fail(data.Failed, cause, adviceLaterExport())
}

func (p *chargedPart) conflictsWith(other *chargedPart) bool {
	// Each of alicost's exports of a month's sums has its own rows for gaps, which must not be mixed.
	areSums := p.stated.byAlicost && other.stated.byAlicost && p.lastDay == "" && other.lastDay == ""
	for key, ours := range p.charges {
		theirs := other.charges[key]
		if slices.ContainsFunc(ours.spans, theirs.crosses) || slices.ContainsFunc(theirs.spans, ours.crosses) {
			return true
		}
		if areSums && slices.Equal(ours.spans, theirs.spans) {
			return true
		}
	}
	return false
}

func (p *chargedPart) restates(other *chargedPart) bool {
	order := compareAge(p.part, other.part)
	isSameMoney := isWithinCent(p.net, other.net)
	isNewer := order > 0 || order == 0 && (isSameMoney || p.volume.Cmp(other.volume) > 0)
	if !isNewer || other.unread.marked != "" {
		return false
	}
	for key, theirs := range other.charges {
		ours := p.charges[key]
		isMissing := func(s span) bool {
			if isSameMoney {
				return !slices.ContainsFunc(ours.spans, s.overlaps)
			}
			return !ours.covers(s)
		}
		if slices.ContainsFunc(theirs.spans, isMissing) && !p.closesGap(other, theirs.row) {
			return false
		}
	}
	return true
}

// closesGap reports a row that alicost wrote for a product as a whole, which a later export need not have.
func (p *chargedPart) closesGap(other *chargedPart, row int) bool {
	isGap := other.stated.byAlicost && other.table.Text(data.InstanceID, row) == ""
	return isGap && p.stated.byAlicost && slices.Contains(p.products, other.table.Text(data.ProductCode, row))
}

func adviceLaterExport() data.Phrase {
	return data.Say("Open only the later export. If they are pieces of one, name them NAME_part_1, NAME_part_2.")
}

// settleFocusShape says what joined FOCUS rows can answer, as if they had been one file.
func (b *bundle) settleFocusShape() {
	isUndated := func(p *part) bool { return p.lastDay == "" }
	if b.lastDay != "" && slices.ContainsFunc(b.parts, isUndated) {
		d := &draft{rowNotes: rowNotes{lines: lineNumbers{rows: b.table.Len()}}}
		d.texts, d.numbers = columnsOf(b.table)
		delete(d.texts, data.BillingDate)
		hasSums := func(p *part) bool {
			return isUndated(p) && p.usageEnd != "" && p.name.prefix == "" && p.name.delivery.batch == ""
		}
		if !slices.ContainsFunc(b.parts, hasSums) {
			d.fillDays()
		}
		b.extent = measure(b.shape.Set, provenance.Copy(d.table(), b.table))
	}
	b.shape.Period = periodOf(b.table)
	b.shape.items = hasItems(b.table)
}

// reachesInto reports FOCUS usage that lasts beyond the last day it is filed under, into days of the other bundle.
func (b *bundle) reachesInto(other *bundle) bool {
	for _, p := range b.parts {
		isReached := func(day string) bool { return p.lastDay < day && day <= p.usageEnd }
		if slices.ContainsFunc(values(other.table.Texts(data.BillingDate)), isReached) {
			return b.sharesInstance(other)
		}
	}
	return false
}
