package doctor

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
)

func (v visit) permissions() []Check {
	if !v.admitted() {
		return []Check{v.skipped(Check{ID: "permissions", Name: data.Say("Permission")})}
	}
	var checks []Check
	for _, c := range v.calls {
		checks = append(checks, v.permission(c))
	}
	return checks
}

func (v visit) permission(c call) Check {
	check := Check{ID: c.Name, Name: data.Say("Permission")}
	switch limit := v.Source.RowLimit(c.Set); {
	// Only the fallback has a row limit, so this is how a refusal behind it shows.
	case c.err == nil && limit > 0:
		return check.with(Warning,
			data.Say("This key may not call %s. An older operation stands in, which stops at row %s.", c.Name, strconv.Itoa(limit)),
			data.Say("Grant it the RAM action %s.", c.Action))
	case c.err == nil, isKind(c.err, data.NotEnabled):
		return check.ok(data.Say("%s is allowed.", c.Name))
	case isEssential(c.Set):
		return check.explain(Failed, c.err)
	}
	return check.explain(Warning, c.err)
}

// isEssential reports whether a view has nothing to show without the data set.
func isEssential(set data.Dataset) bool {
	return slices.Contains([]data.Dataset{data.Overview, data.Settlements, data.Instances, data.Amortized, data.AmortizedBill, data.PlanUsage}, set)
}

func (v visit) amortizedCost() Check {
	return v.feature(Check{ID: "amortized-cost", Name: data.Say("Amortized cost")}, data.Amortized, data.AmortizedBill)
}

func (v visit) splitBills() Check {
	check := v.feature(Check{ID: "split-bills", Name: data.Say("Split bills")}, data.SplitItems)
	// No document gives the code for "not enabled" here, so any odd refusal may be it.
	for _, c := range v.calls {
		if failure, ok := errors.AsType[*data.Error](c.err); ok && c.Set == data.SplitItems && failure.Kind == data.Failed && failure.Code != "" {
			return check.with(Warning, data.Say("The service refused with %s, which may mean that they are not enabled.", failure.Code),
				data.Say("Enable Split Bill in the Expenses and Costs console, then wait 24 hours."))
		}
	}
	return check
}

// feature says whether the account has switched on what serves the data sets.
func (v visit) feature(check Check, sets ...data.Dataset) Check {
	for _, c := range v.calls {
		switch {
		case !slices.Contains(sets, c.Set):
		case c.err == nil:
			return check.ok(data.Say("Enabled."))
		case isKind(c.err, data.NotEnabled):
			return check.explain(Warning, c.err)
		}
	}
	return v.skipped(check)
}

func policy() string {
	type statement struct {
		Effect   string
		Action   []string
		Resource string
	}
	var actions []string
	for _, operation := range preferredOperations() {
		actions = append(actions, operation.Action)
	}
	slices.Sort(actions)
	// Strings always encode.
	text, _ := json.MarshalIndent(struct {
		Version   string
		Statement []statement
	}{"1", []statement{{"Allow", slices.Compact(actions), "*"}}}, "", "  ")
	return string(text)
}
