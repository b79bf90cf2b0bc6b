package billfile

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data/internal/reach"
)

// export is files that were made together. It holds each of its days for every
// account that it names, so an account without rows on one of them cost nothing.
type export []*holding

func holdingsOf(parts []*part) (all export) {
	for _, p := range parts {
		all = append(all, p.holding)
	}
	return all
}

func exportsOf(holdings []*holding) (all []export) {
	places := map[string]int{}
	for _, h := range holdings {
		at, isKnown := places[h.export()]
		if !isKnown {
			at = len(all)
			places[h.export()] = at
			all = append(all, nil)
		}
		all[at] = append(all[at], h)
	}
	return all
}

// exported returns when the newest of the files was exported, or zero if any name does not say.
func (e export) exported() (latest time.Time) {
	for _, h := range e {
		if h.name.exported.IsZero() {
			return time.Time{}
		}
		if h.name.exported.After(latest) {
			latest = h.name.exported
		}
	}
	return latest
}

func (e export) isOfIncrements() bool {
	return !slices.ContainsFunc(e, func(h *holding) bool { return !h.name.delivery.isIncrement() })
}

func (e export) days() (days reach.Days) {
	for _, h := range e {
		days |= h.days
	}
	if !e.isOfIncrements() {
		return days
	}
	// A few late lines in the next increment do not make up for one that is missing.
	month := e[0].month
	var delivered reach.Days
	last := 0
	for _, h := range e {
		made := h.name.delivery.day.AddDate(0, 0, -1)
		last = max(last, month.DaysBegun(made))
		if made.Before((month + 1).Day(1)) {
			delivered |= reach.Day(month.DaysBegun(made))
		}
	}
	if days == 0 {
		return delivered
	}
	return days &^ (reach.Through(last) &^ delivered)
}

func (e export) holders() (all []*holder) {
	for _, h := range e {
		all = append(all, h.holders...)
	}
	return all
}

func (e export) files() (names []string) {
	for _, h := range e {
		names = append(names, h.file)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// family is exports that continue one another. One of other resources does not make up for their missing days.
type family struct {
	exports   []export
	instances map[string]bool
}

func familiesOf(exports []export) (all []*family) {
	if len(exports) == 1 {
		return []*family{{exports: exports}}
	}
	for _, e := range exports {
		joined := &family{instances: map[string]bool{}}
		all = slices.DeleteFunc(all, func(f *family) bool {
			if !slices.ContainsFunc(e, f.isContinuedBy) {
				return false
			}
			joined.absorb(f)
			return true
		})
		joined.exports = append(joined.exports, e)
		for _, h := range e {
			for _, id := range h.instances {
				joined.instances[id] = true
			}
		}
		all = append(all, joined)
	}
	return all
}

func (f *family) absorb(other *family) {
	if f.exports == nil {
		*f = *other
		return
	}
	f.exports = append(f.exports, other.exports...)
	for id := range other.instances {
		f.instances[id] = true
	}
}

// isContinuedBy goes by the products where two files do not name instances alike.
func (f *family) isContinuedBy(h *holding) bool {
	if slices.ContainsFunc(h.instances, func(id string) bool { return f.instances[id] }) {
		return true
	}
	equal := func(x, y string) bool { return x == y }
	return slices.ContainsFunc(slices.Concat(f.exports...), func(other *holding) bool {
		nameAlike := h.dialect == other.dialect && len(h.instances) > 0 && len(other.instances) > 0
		return !nameAlike && !areDisjoint(h.products, other.products, equal)
	})
}
