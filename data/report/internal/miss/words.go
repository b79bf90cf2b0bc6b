package miss

import (
	"errors"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// tell warns of the likely slips. The rest lead the notes, of which a small screen shows few.
func (e *evidence) tell(parts []part) {
	for _, severity := range []notice.Severity{notice.Warning, notice.Premise} {
		told := slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return p.mayBeSlip != (severity == notice.Warning) })
		for _, p := range told[:min(len(told), notice.MostNamed)] {
			e.Tell(severity, p.sentence())
			if p.Term.MayName(query.Instance) || p.Term.IsWord() {
				e.tellOfNamelessRows(severity)
			}
		}
		if more := told[min(len(told), notice.MostNamed):]; len(more) > 0 {
			count := strconv.Itoa(len(more))
			e.Tell(severity, data.Say("At least %s more, from %s on, find no row either.", count, more[0].Sought))
		}
	}
}

func (p part) sentence() data.Phrase {
	isNearestWorthSaying := p.Nearest != "" && p.mayBeSlip
	switch {
	case p.Term.IsWord() && isNearestWorthSaying:
		return data.Say("No row here has %s. The nearest is %s.", p.Sought, p.Nearest)
	case p.Term.IsWord() && p.among != "":
		return data.Say("No ID, name, IP or tag of %s holds %s.", p.among, p.Sought)
	case p.Term.IsWord():
		return data.Say("No ID, name, IP or tag here holds %s.", p.Sought)
	case p.among != "" && isNearestWorthSaying:
		return data.Say("No row of %s has %s. The nearest is %s.", p.among, p.Sought, p.Nearest)
	case p.among != "":
		return data.Say("No row of %s has %s.", p.among, p.Sought)
	case p.IsTagKey && !p.IsClose && isNearestWorthSaying:
		return data.Say(
			"No row here has %s. The nearest is %s. If it is spelt right, it may need enabling as a cost allocation tag.",
			p.Sought, p.Nearest)
	case p.IsTagKey && p.mayBeSlip && p.Nearest == "":
		key, _ := p.Term.Dimension.TagKey()
		return missingTag(key)
	case isNearestWorthSaying:
		return data.Say("No row here has %s. The nearest is %s.", p.Sought, p.Nearest)
	}
	return data.Say("No row here has %s.", p.Sought)
}

func missingTag(key string) data.Phrase {
	return data.Say("No row has the tag %s. If it is spelt right, it may need enabling as a cost allocation tag.", key)
}

func (e *evidence) tellOfNamelessRows(severity notice.Severity) {
	tables := tablesOf(e.own)
	hasIDs := slices.ContainsFunc(tables, func(t *data.Table) bool { return t.Has(data.InstanceID) || t.Has(data.RecordID) })
	if hasIDs && !slices.ContainsFunc(tables, func(t *data.Table) bool { return t.Has(data.NickName) }) {
		e.Tell(severity, data.Say("These rows have no instance names."))
	}
}

// explainEmptiness is for a filter whose values all exist.
func (e *evidence) explainEmptiness() {
	filter := e.q.Filter
	amounts := filter.Without(func(t query.Term) bool { return !t.IsAmount() })
	if e.hasPassed(filter) {
		if len(amounts) > 0 {
			e.Tell(notice.Premise, data.Say("There are rows, but none passes %s.", amounts.String()))
		}
		return
	}
	filter = filter.Without(query.Term.IsAmount)
	for _, term := range filter {
		selects := func(rows scope.Seen) bool {
			return carries(rows, term) && len(query.All(rows.Table).Match(query.Filter{term}).Rows) > 0
		}
		if !slices.ContainsFunc(e.own, selects) {
			e.Tell(notice.Premise, data.Say("No row here has %s.", term.String()))
			return
		}
	}
	if len(filter) > 1 {
		e.Tell(notice.Premise, data.Say("Each term of %s matches some rows, but no row matches them all.", filter.String()))
	}
}

// noteMissingTags keeps a key that never reaches the bill from passing for no tags, in a
// grouping or a rule. The rows of one product or instance do not show that.
func (e *evidence) noteMissingTags() {
	var tagged query.Filter
	for _, d := range e.Categories.Needed(e.q) {
		if d.Family() == query.AnyTag && len(ask.TermsOn(slices.Concat(e.q.Filter, tagged), d)) == 0 {
			term, _ := query.ParseFilter(d.Typed())
			tagged = append(tagged, term...)
		}
	}
	for miss := range tagged.Misses(tablesOf(e.own)...) {
		if len(ask.TermsOn(e.among(miss.Term), query.Product, query.Instance)) == 0 {
			key, _ := miss.Term.Dimension.TagKey()
			e.Note(missingTag(key))
		}
	}
}

// errInRule says where a misreading stands, for want of a place on the screen.
func errInRule(rule, category string, misreading error) error {
	return within(data.Say("Rule %s of %s is not read as it is meant.", rule, category), misreading)
}

// InBudget is errInRule for a budget. Its type tells it from the budget's other losses.
func InBudget(name string, misreading error) error {
	cause := data.Say("The filter of the budget %s is not read as it is meant.", name)
	return &query.SyntaxError{Problem: within(cause, misreading)}
}

func within(cause data.Phrase, misreading error) *data.Error {
	failure, _ := errors.AsType[*data.Error](misreading)
	return data.Fail(data.BadInput, cause, failure.Advice)
}
