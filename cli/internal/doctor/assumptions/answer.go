package assumptions

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

// answer is what came of one probe.
type answer struct {
	bss.ProbeReply
	probe bss.Probe
	err   error
}

// row holds a row's values by their names in the API.
type row = map[string]string

// identifier matches the names of fields and error codes. IDs, host names and
// most text that people wrote do not match, and are never printed.
var identifier = regexp.MustCompile(`^[A-Z][A-Za-z]{1,59}[0-9]?(\.[A-Z][A-Za-z]{1,29}){0,2}$`)

// failure returns the error's details, which are empty where there are none.
func (a answer) failure() data.Error {
	if failure, ok := errors.AsType[*data.Error](a.err); ok {
		return *failure
	}
	return data.Error{}
}

func (a answer) code() string { return a.failure().Code }

func (a answer) printableCode() string {
	if identifier.MatchString(a.code()) {
		return a.code()
	}
	return "?"
}

func (a answer) hasKind(kinds ...data.Kind) bool {
	return a.err != nil && slices.Contains(kinds, data.KindOf(a.err))
}

// isThrottled also knows throttling under another code, if it says how long to wait.
func (a answer) isThrottled() bool { return a.hasKind(data.Throttled) || a.failure().RetryAfter > 0 }

// isRefused reports that the service turned down this very request, rather than
// the key, the pace or the moment.
func (a answer) isRefused() bool {
	return a.code() != "" && !a.isThrottled() &&
		!a.hasKind(data.Transient, data.Denied, data.BadCredentials, data.ClockSkew, data.WrongSite)
}

// isWhole reports that this one page holds all the rows that were asked for.
func (a answer) isWhole() bool {
	return a.err == nil && a.probe.Token == "" && a.probe.PageNumber <= 1 && len(a.Rows) == a.Total
}

// inconclusive says why the answer settles nothing.
func (a answer) inconclusive() outcome {
	switch {
	case a.err == nil:
		return noSample
	case errors.Is(a.err, errNotAsked):
		return outcome{detail: data.Say("Not asked, after too many requests that failed.")}
	case a.code() == "":
		return outcome{detail: data.Say("%s gave no usable reply.", a.Operation)}
	}
	return outcome{detail: a.refusal()}
}

func (a answer) refusal() data.Phrase {
	return data.Say("%s answered %s.", a.Operation, a.printableCode())
}

// accepted judges whether the service takes a request. The plain one is its
// like that assumes nothing, and shows that a refusal is about the difference.
func accepted(plain answer, ask func() answer) outcome {
	if plain.err != nil {
		return plain.inconclusive()
	}
	switch got := ask(); {
	case got.err == nil:
		return held
	case got.isRefused():
		return outcome{Failed, got.refusal()}
	default:
		return got.inconclusive()
	}
}

// every judges a rule by the rows that it applies to.
func (a answer) every(applies, obeys func(row) bool) outcome {
	result := a.inconclusive()
	for _, r := range a.Rows {
		if applies(r) {
			result = weightiest(result, heldIf(obeys(r)))
		}
	}
	return result
}

func anyRow(row) bool { return true }

// amountOf returns zero for an amount that is missing or malformed.
func amountOf(r row, field data.Field) data.Money {
	amount, _ := data.ParseMoney(strings.ReplaceAll(r[field.String()], ",", ""))
	return amount
}

func isCharged(r row) bool { return amountOf(r, data.PretaxAmount).Sign() > 0 }

// valuesOf lists the distinct values of a field, in order.
func valuesOf(rows []row, field data.Field) []string {
	var values []string
	for _, r := range rows {
		values = append(values, r[field.String()])
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func rowsWhere(rows []row, keep func(row) bool) []row {
	return slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !keep(r) })
}
