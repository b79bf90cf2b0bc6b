package doctor

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

func (in inspection) permissions() []Check {
	if !in.isAccepted() {
		return []Check{in.skipped(Check{ID: "permissions", Name: data.Say("Permission")})}
	}
	var checks []Check
	for _, c := range in.calls {
		checks = append(checks, in.permission(c))
	}
	return checks
}

func (in inspection) permission(c call) Check {
	check := Check{ID: c.Name, Name: data.Say("Permission")}
	limit := in.Source.RowLimit(c.Set)
	switch {
	// Of two operations only the fallback has a row limit, so this is how a refusal behind it shows.
	case c.err == nil && limit > 0 && hasFallback(c.Set):
		finding := data.Say("This key may not call %s. An older operation stands in, which stops at row %s.",
			c.Name, strconv.Itoa(limit))
		return check.with(Warning, finding, data.Say("Grant it the RAM action %s.", c.Action))
	case c.err == nil, c.isSwitchedOff():
		return check.ok(data.Say("%s is allowed.", c.Name))
	case !c.Set.IsOptional():
		return check.explain(Failed, c.err)
	case c.isNotApplicable():
		check.Reference = c.failure().Reference()
		return check.with(Warning, data.Say("%s does not apply to this account.", c.Name),
			data.Say("alicost leaves that part out. If it should apply, ask Alibaba Cloud support."))
	}
	return check.explain(Warning, c.err)
}

func hasFallback(set data.Dataset) bool {
	return slices.ContainsFunc(bss.Operations(), func(op bss.Operation) bool { return op.Set == set && op.Fallback })
}

func (in inspection) amortizedCost() Check {
	return in.feature(Check{ID: "amortized-cost", Name: data.Say("Amortized cost")}, data.Amortized, data.AmortizedBill)
}

func (in inspection) splitBills() Check {
	check := in.feature(Check{ID: "split-bills", Name: data.Say("Split bills")}, data.SplitItems)
	// No document gives the code for "not enabled" here, so any odd refusal may be it.
	for _, c := range in.calls {
		code := c.failure().Code
		if c.Set == data.SplitItems && isKind(c.err, data.Failed) && code != "" && !c.isNotApplicable() {
			return check.with(Warning, data.Say("The service refused with %s, which may mean that they are not enabled.", code),
				data.Say("Enable Split Bill in the Expenses and Costs console, then wait 24 hours."))
		}
	}
	return check
}

// feature says whether the account has switched on what serves the data sets.
func (in inspection) feature(check Check, sets ...data.Dataset) Check {
	for _, c := range in.calls {
		switch {
		case !slices.Contains(sets, c.Set):
		case c.err == nil:
			return check.ok(data.Say("Enabled."))
		case c.isSwitchedOff():
			return check.explain(Warning, c.err)
		}
	}
	return in.skipped(check)
}

func policy() string {
	type statement struct {
		Effect   string
		Action   []string
		Resource string
	}
	var actions []string
	for _, operation := range preferredOperations() {
		actions = append(actions, operation.Actions()...)
	}
	slices.Sort(actions)
	// Strings always encode.
	text, _ := json.MarshalIndent(struct {
		Version   string
		Statement []statement
	}{"1", []statement{{"Allow", slices.Compact(actions), "*"}}}, "", "  ")
	return string(text)
}
