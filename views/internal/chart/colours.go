package chart

import (
	"fmt"
	"maps"
	"slices"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
)

// rest is the part of all rows that have none of their own.
const rest = ui.Series

// Parts gives the part, and so the colour, of each series of a stack and of its rest.
type Parts [report.StackedSeries + 1]int

// Colours remembers the part of each row that has had one, so that a row keeps its colour
// while the month changes. It is immutable, and its zero value colours rows by their rank.
type Colours struct {
	subject string // what the rows are, apart from their month
	parts   map[series]int
}

type series struct {
	currency, key string
	repeat        int // rows of several dimensions may share their first
}

func seriesOf(stack report.Stack) []series {
	var all []series
	for _, cell := range stack.Series {
		s := series{currency: stack.Currency, key: cell.Key}
		for slices.Contains(all, s) {
			s.repeat++
		}
		all = append(all, s)
	}
	return all
}

// With returns the colours after an answer with those stacks. Another grouping or filter starts afresh.
func (c Colours) With(q report.Query, stacks []report.Stack) Colours {
	next := Colours{subject: fmt.Sprint(q.By, q.Filter.String()), parts: map[series]int{}}
	if next.subject == c.subject {
		maps.Copy(next.parts, c.parts)
	}
	for _, stack := range stacks {
		parts := next.Parts(stack)
		for i, s := range seriesOf(stack) {
			if parts[i] != rest {
				next.parts[s] = parts[i]
			}
		}
	}
	return next
}

// Parts never gives a row another colour than it had. Of two that have had the same in
// different months, the smaller goes with the rest.
func (c Colours) Parts(stack report.Stack) Parts {
	var parts Parts
	for i := range parts {
		parts[i] = rest
	}
	all := seriesOf(stack)
	for i, s := range all {
		if part, isKnown := c.parts[s]; isKnown && !slices.Contains(parts[:], part) {
			parts[i] = part
		}
	}
	for i, s := range all {
		if _, isKnown := c.parts[s]; !isKnown {
			parts[i] = c.leastUsed(stack.Currency, parts)
		}
	}
	return parts
}

// leastUsed returns the free part that the fewest rows may come back to.
func (c Colours) leastUsed(currency string, taken Parts) int {
	var users [rest]int
	for s, part := range c.parts {
		if s.currency == currency {
			users[part]++
		}
	}
	least := rest
	for part := range rest {
		if !slices.Contains(taken[:], part) && (least == rest || users[part] < users[least]) {
			least = part
		}
	}
	return least
}
