// Package miss says which part of a filter finds nothing, and refuses one that is
// evidently misread. It goes by the rows that a figure has read, and by others only
// if they are at hand, so it costs no request.
package miss

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// mostWeighed bounds the search for similar values, under a long list of IDs that are gone.
const mostWeighed = 20

// part is one that finds nothing.
type part struct {
	query.Miss
	// mayBeSlip is false where something vouches for the spelling.
	mayBeSlip bool
	// among names the rows that were searched, where others may have it.
	among string
}

// Verdict is what the rows make of a question's filter, and of the rules of its categories.
type Verdict struct {
	// IsAwaited says that rows are still coming from the cache.
	IsAwaited  bool
	Misreading error
	Notices    notice.List
	// Slips spells the parts that may be slips. With MayLeaveOut, one of them was meant to select rows.
	Slips       []string
	MayLeaveOut bool
}

// Judge takes the scope of a whole figure. Other rows that the run has read may vouch for a spelling.
func Judge(s scope.Scope, q ask.Question, isEmpty bool, others ...scope.Seen) (v Verdict) {
	e := &evidence{Scope: s.Child(), q: q, own: slices.Clip(s.Seen), others: slices.Clip(others)}
	if !e.saysAnything() {
		return v
	}
	e.addCategories()
	isEmpty = isEmpty && len(q.Filter) > 0
	var parts []part
	if isEmpty && !e.hasPassed(q.Filter) || e.misreading() != nil || len(e.parts()) > 0 {
		e.widen()
		v.Misreading = e.misreading()
		parts = e.parts()
	}
	if e.Loading {
		return Verdict{IsAwaited: true}
	}
	if v.Misreading != nil {
		return v
	}
	for _, p := range parts {
		if p.mayBeSlip {
			v.Slips = append(v.Slips, p.Sought)
			v.MayLeaveOut = v.MayLeaveOut || !p.Term.IsNegated()
		}
	}
	e.tell(parts)
	if isEmpty && len(parts) == 0 {
		e.explainEmptiness()
	}
	if slips := e.checkRules(isEmpty); slips != nil {
		v.Slips = append(v.Slips, slips...)
		v.MayLeaveOut = true
	}
	e.noteMissingTags()
	v.Notices = e.Notices
	return v
}

// misreading passes over what the other rows show to be a real value.
func (e *evidence) misreading() error {
	tables := tablesOf(slices.Concat(e.own, e.others))
	if err := e.q.Filter.Misreading(tables...); err != nil {
		return err
	}
	for _, c := range e.Categories.UsedBy(e.q) {
		for i, rule := range c.Rules {
			if err := rule.Filter.Misreading(tables...); err != nil && e.among(query.Term{}) == nil {
				return errInRule(strconv.Itoa(i+1), c.Name, err)
			}
		}
	}
	return nil
}

// parts lists what the figure's own rows lack.
func (e *evidence) parts() (parts []part) {
	for miss := range e.q.Filter.Without(e.isProven).Misses(tablesOf(e.own)...) {
		if p, isWorthSaying := e.weigh(miss); isWorthSaying {
			parts = append(parts, p)
		}
		if len(parts) == mostWeighed {
			break
		}
	}
	// Among the rows of what is not there, nothing else is.
	var missed query.Filter
	for _, p := range parts {
		missed = append(missed, p.Term)
	}
	return slices.DeleteFunc(parts, func(p part) bool { return slices.ContainsFunc(e.among(p.Term), missed.Has) })
}

// isProven spares the search for a term that has let a row through, with nothing else to do it by.
func (e *evidence) isProven(t query.Term) bool {
	_, _, hasOneValue := query.Filter{t}.Only(t.Dimension)
	return (t.IsWord() || hasOneValue) && e.hasPassed(query.Filter{t})
}

func (e *evidence) weigh(miss query.Miss) (p part, isWorthSaying bool) {
	term := miss.Term
	among := e.among(term)
	p = part{Miss: miss, among: among.String()}
	hasRows := e.hasPassed(e.q.Filter)
	isOfFewRows := len(ask.TermsOn(among, query.Instance, query.Day)) > 0
	switch {
	case hasRows && (term.Dimension.IsTime() || isOfFewRows && !miss.IsClose):
		return p, false
	case miss.IsKnown, e.others != nil && !isMissed(miss, tablesOf(e.others)):
	// An exact term may watch for what is yet to come, and an instance that is ruled out may be gone.
	case ask.IsFixed(query.Filter{term}, term.Dimension), term.Dimension == query.Instance && term.IsNegated():
		p.mayBeSlip = miss.IsClose
	default:
		p.mayBeSlip = true
	}
	return p, true
}

func isMissed(miss query.Miss, tables []*data.Table) bool {
	alone, _ := query.ParseFilter(miss.Sought)
	for range alone.Misses(tables...) {
		return true
	}
	return false
}
