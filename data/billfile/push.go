package billfile

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strconv"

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
		byBatch[file.batch].add(file)
	}
	slices.SortStableFunc(pushes, func(a, b *push) int { return a.files[0].pushed.Compare(b.files[0].pushed) })
	return pushes, legacy
}

// closedMonthOf returns the legacy increments and the closed month that replaces them as two
// pushes, if there are both, and the files that count either way.
func closedMonthOf(month data.Month, files []deliveredFile) (pushes []*push, others []deliveredFile) {
	increments, closed := &push{}, &push{}
	for _, file := range files {
		switch {
		case file.isClosedMonth():
			closed.add(file)
		case file.isReplacedIn(month):
			increments.add(file)
		default:
			others = append(others, file)
		}
	}
	if closed.files == nil {
		return nil, files
	}
	if increments.files == nil {
		return []*push{closed}, others
	}
	return []*push{increments, closed}, others
}

func (p *push) add(file deliveredFile) {
	p.files = append(p.files, file)
	p.size += file.size
}

func (p *push) name() string { return p.files[0].path }

func (p *push) cost() sums { return costThrough(longestMonth, p.bill()...) }

// bill leaves out the amortized cost, which FOCUS has beside it.
func (p *push) bill() []*part {
	return slices.DeleteFunc(slices.Clone(p.read.parts), func(own *part) bool { return own.set != p.read.parts[0].set })
}

func (p *push) rows() (count int) {
	for _, own := range p.bill() {
		count += own.rows
	}
	return count
}

// missingPiece returns the first number that the pieces skip, or 0.
func (p *push) missingPiece() int {
	var numbers []int
	for _, file := range p.files {
		numbers = append(numbers, file.piece)
	}
	// The first piece may have no number, and the next one then a 1 or a 2.
	for number := 1; number < slices.Max(numbers); number++ {
		if !slices.Contains(numbers, number) && (number > 1 || !slices.Contains(numbers, 0)) {
			return number
		}
	}
	return 0
}

// readBestPush takes the newest push that is not provably cut short, since nothing marks one as whole.
func (r *reading) readBestPush(month data.Month, pushes []*push) error {
	for at, p := range slices.Backward(pushes) {
		rivals := r.readWithRivals(month, p, pushes[:at])
		if err := r.ctx.Err(); err != nil {
			return err
		}
		switch {
		case p.err != nil && at == 0:
			return p.err
		case p.err != nil:
			r.notify(data.Say("Passed over %s for an earlier push, as it cannot be read. Sync the folder again.", p.name()))
			if failure, isOurs := errors.AsType[*data.Error](p.err); isOurs {
				r.notify(failure.Cause)
			}
		case !slices.ContainsFunc(rivals, func(rival *push) bool { return r.isCutShort(p, rival, month) }):
			r.doubtPush(p, rivals, month)
			r.adopt(p.read)
			return nil
		}
		p.read = nil
	}
	return nil
}

// readWithRivals reads a push, and returns those to set it against: the last before it that
// can be read, and the largest, in case that one is short too. As a rule they are the same.
func (r *reading) readWithRivals(month data.Month, p *push, earlier []*push) (rivals []*push) {
	if len(earlier) == 0 {
		r.readPushes(month, p)
		return nil
	}
	latestFirst := slices.Clone(earlier)
	slices.Reverse(latestFirst)
	largest := slices.MaxFunc(latestFirst, func(a, b *push) int { return cmp.Compare(a.size, b.size) })
	r.readPushes(month, p, largest)
	for _, rival := range latestFirst {
		if r.readPushes(month, rival); rival.err == nil {
			rivals = append(rivals, rival)
			break
		}
	}
	if largest.err == nil && !slices.Contains(rivals, largest) {
		rivals = append(rivals, largest)
	}
	return rivals
}

func (r *reading) readPushes(month data.Month, pushes ...*push) {
	pushes = slices.DeleteFunc(pushes, func(p *push) bool { return p.read != nil || p.err != nil })
	for _, p := range pushes {
		r.meter.total += p.size
	}
	for _, p := range pushes {
		p.read, p.err = r.readApart(month, p.files)
	}
}

// hasLostLines reports that a push lacks some of an earlier one's, where a correction would only change amounts.
func (p *push) hasLostLines(rival *push) bool {
	lacksNames := !nameAllOf(p.bill(), rival.bill())
	if rival.files[0].isIncrement() {
		// A closed month may sum up what its increments list.
		return lacksNames && p.cost().isBelow(rival.cost())
	}
	return lacksNames || p.rows() < rival.rows()
}

// isCutShort says what a push lacks of an earlier one, if that shows it to be unfinished.
func (r *reading) isCutShort(p, rival *push, month data.Month) bool {
	ours, theirs := daysByAccount(p.bill()), daysByAccount(rival.bill())
	cost, rivalCost := p.cost().String(), rival.cost().String()
	var lacking reach.Days
	for _, account := range slices.Sorted(maps.Keys(theirs)) {
		days, isHeld := ours[account]
		if !isHeld {
			r.notify(data.Say("Passed over %s (%s): it lacks account %s, which %s (%s) has. Sync the folder again.",
				p.name(), cost, account, rival.name(), rivalCost))
			return true
		}
		if days != 0 || !p.files[0].isClosedMonth() {
			lacking |= theirs[account] &^ days
		}
	}
	mayLackPiece := len(p.bill()) < len(rival.bill()) || p.missingPiece() != 0
	switch {
	case lacking != 0:
		r.notify(data.Say("Passed over %s (%s): it lacks rows of %s, which %s (%s) has. Sync the folder again.",
			p.name(), cost, lacking.In(month), rival.name(), rivalCost))
	case mayLackPiece && p.hasLostLines(rival):
		r.notify(data.Say("Passed over %s (%s): a piece is missing, with lines that %s (%s) has. Sync the folder again.",
			p.name(), cost, rival.name(), rivalCost))
	default:
		return false
	}
	return true
}

// doubtPush says why a push that is used may be short all the same.
func (r *reading) doubtPush(p *push, rivals []*push, month data.Month) {
	if number := p.missingPiece(); number != 0 {
		r.doubt(month, p.bill(), data.Say("%s has no piece %s beside it, so its %s may be short. Sync the folder again.",
			p.name(), strconv.Itoa(number), p.cost().String()))
	}
	for _, rival := range rivals {
		var held reach.Days
		for _, days := range daysByAccount(rival.bill()) {
			held |= days
		}
		last := cmp.Or(held.Last(), longestMonth)
		now, then := costThrough(last, p.bill()...), costThrough(last, rival.bill()...)
		switch {
		case p.hasLostLines(rival):
			r.doubt(month, p.bill(), data.Say(
				"%s (%s) lacks lines of the earlier %s (%s), so it may be short. Sync again, or remove the earlier one.",
				p.name(), p.cost().String(), rival.name(), rival.cost().String()))
		case now.isBelow(then):
			r.notify(data.Say("%s has %s for the days for which the earlier %s had %s. If that is no correction, sync again.",
				p.name(), now.String(), rival.name(), then.String()))
		default:
			continue
		}
		return
	}
}
