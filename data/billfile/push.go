package billfile

import (
	"errors"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
)

// push is the files of one subscription in one folder of the new layout: the month so far.
type push struct {
	files []deliveredFile
	size  int64

	read *reading // nil until it is needed
	err  error
}

// pushesOf returns the pushes, the oldest first, and the files of the legacy layout.
func pushesOf(files []deliveredFile) (pushes []*push, legacy []deliveredFile) {
	byBatch := map[string]*push{}
	for _, file := range files {
		if file.pushed.IsZero() {
			legacy = append(legacy, file)
			continue
		}
		if byBatch[file.batch] == nil {
			byBatch[file.batch] = &push{}
			pushes = append(pushes, byBatch[file.batch])
		}
		p := byBatch[file.batch]
		p.files = append(p.files, file)
		p.size += file.size
	}
	slices.SortStableFunc(pushes, func(a, b *push) int { return a.files[0].pushed.Compare(b.files[0].pushed) })
	return pushes, legacy
}

func (p *push) name() string { return p.files[0].path }

func (p *push) cost() sums { return costThrough(longestMonth, p.bill()...) }

// bill leaves out the amortized cost, which FOCUS has beside it.
func (p *push) bill() []*part {
	return slices.DeleteFunc(slices.Clone(p.read.parts), func(own *part) bool { return own.set != p.read.parts[0].set })
}

// readBestPush takes the newest push that is not provably cut short. Nothing marks one
// as whole, so it is set against the largest before it, which as a rule is the last.
func (r *reading) readBestPush(month data.Month, pushes []*push) error {
	for at, p := range slices.Backward(pushes) {
		rival := largest(pushes[:at])
		r.readPushes(month, p, rival)
		if err := r.ctx.Err(); err != nil {
			return err
		}
		switch {
		case p.err != nil && rival == nil:
			return p.err
		case p.err != nil:
			r.notify(data.Say("Passed over %s for an earlier push, as it cannot be read. Sync the folder again.", p.name()))
			if failure, isOurs := errors.AsType[*data.Error](p.err); isOurs {
				r.notify(failure.Cause)
			}
		case rival == nil || rival.err != nil || r.provesWhole(p, rival, month):
			r.adopt(p.read)
			return nil
		}
		p.read = nil
	}
	return nil
}

// largest returns the later of equals, or nil.
func largest(pushes []*push) (found *push) {
	for _, p := range pushes {
		if found == nil || p.size >= found.size {
			found = p
		}
	}
	return found
}

func (r *reading) readPushes(month data.Month, pushes ...*push) {
	pushes = slices.DeleteFunc(pushes, func(p *push) bool { return p == nil || p.read != nil || p.err != nil })
	for _, p := range pushes {
		r.meter.total += p.size
	}
	for _, p := range pushes {
		p.read, p.err = r.readApart(month, p.files)
	}
}

// provesWhole says what a push lacks of an earlier one, if anything.
func (r *reading) provesWhole(p, rival *push, month data.Month) bool {
	ours, theirs := daysByAccount(p.bill()), daysByAccount(rival.bill())
	cost, rivalCost := p.cost().String(), rival.cost().String()
	var lacking, held reach.Days
	for _, account := range slices.Sorted(maps.Keys(theirs)) {
		if _, isHeld := ours[account]; !isHeld {
			r.notify(data.Say("Passed over %s (%s): it lacks account %s, which %s (%s) has. Sync the folder again.",
				p.name(), cost, account, rival.name(), rivalCost))
			return false
		}
		lacking |= theirs[account] &^ ours[account]
		held |= theirs[account]
	}
	now, then := costThrough(held.Last(), p.bill()...), costThrough(held.Last(), rival.bill()...)
	switch {
	case lacking != 0:
		r.notify(data.Say("Passed over %s (%s): it lacks rows of %s, which %s (%s) has. Sync the folder again.",
			p.name(), cost, lacking.In(month), rival.name(), rivalCost))
		return false
	case !now.isBelow(then):
	case len(p.bill()) < len(rival.bill()):
		r.notify(data.Say("Passed over %s (%s): it has fewer pieces than %s (%s). Sync the folder again.",
			p.name(), cost, rival.name(), rivalCost))
		return false
	default:
		r.notify(data.Say("%s has %s for the days for which the earlier %s had %s. If that is no correction, sync again.",
			p.name(), now.String(), rival.name(), then.String()))
	}
	return true
}
