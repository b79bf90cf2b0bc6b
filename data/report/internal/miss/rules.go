package miss

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// checkRules returns the likely slips in the rules of the question's categories. Rules outlive
// the things that they name, so a value with no near one is only a slip if the answer is empty.
// Only then are instances looked for, which is slow.
func (e *evidence) checkRules(isEmpty bool) (slips []string) {
	terms := slices.DeleteFunc(e.Categories.UsedBy(e.q).RuleTerms(), func(t category.RuleTerm) bool {
		return !isEmpty && (t.IsWord() || t.Dimension == query.Instance) || e.among(t.Term) != nil
	})
	var filter query.Filter
	for _, t := range terms {
		filter = append(filter, t.Term)
	}
	noted := 0
	for miss := range filter.Misses(tablesOf(slices.Concat(e.own, e.others))...) {
		term := terms[slices.IndexFunc(filter, func(t query.Term) bool { return t.String() == miss.Term.String() })]
		// A rule whose only value is gone has the note on idle rules.
		_, _, isAlone := query.Filter{term.Term}.Only(term.Dimension)
		switch {
		case miss.IsKnown:
		case miss.IsClose || isEmpty:
			e.Warn(ruleSentence(term, miss))
			slips = append(slips, miss.Sought)
		case !isAlone && !miss.IsTagKey && noted < notice.MostNamed:
			// The nearest value is far off, and would pass for advice.
			e.Note(data.Say("Rule %s of %s has %s, which no row here has. That is harmless if it is spelt right.",
				term.Rule, term.Category, miss.Sought))
			noted++
		}
		if len(slips) == notice.MostNamed {
			break
		}
	}
	return slips
}

func ruleSentence(t category.RuleTerm, miss query.Miss) data.Phrase {
	if miss.Nearest == "" {
		return data.Say("Rule %s of %s has %s, which no row here has.", t.Rule, t.Category, miss.Sought)
	}
	return data.Say("Rule %s of %s has %s, which no row here has. The nearest is %s.",
		t.Rule, t.Category, miss.Sought, miss.Nearest)
}
