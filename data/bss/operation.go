package bss

import (
	"maps"

	"github.com/alicost/alicost/data"
)

// Operation is a call of the billing API.
type Operation struct {
	Name     string
	Set      data.Dataset
	Action   string // the RAM action that allows it
	Fallback bool   // called only when the key may not call the data set's other operation
}

// Operations lists what a Source may call. An operation that serves two data
// sets is listed for each.
func Operations() []Operation {
	var all []Operation
	for _, set := range data.Datasets() {
		for op := operations[set]; op != nil; op = op.fallback {
			all = append(all, Operation{op.name, set, op.action, op != operations[set]})
		}
	}
	return all
}

// Actions returns every RAM action that is said to allow the operation, Action first.
func (o Operation) Actions() []string {
	actions := []string{o.Action}
	if op := operations[o.Set]; op != nil && !o.Fallback {
		actions = append(actions, op.otherActions...)
	}
	return actions
}

type paging uint8

const (
	unpaged paging = iota
	byToken
	byNumber
)

// model is one of the SDK's request types.
type model interface{ Validate() error }

// operation declares all that sets one call apart from the others.
type operation struct {
	name, action string
	otherActions []string // further RAM actions that are said to allow it
	paging       paging
	rowsAt       string // the member of Data that holds the rows; "" when Data is the row
	mayLackRow   bool   // that member is left out for an account without plans
	form         bool   // parameters travel in the body, not the query
	finest       data.Period
	filters      filter
	rowCap       rowCap
	notActive    *notActive
	fallback     *operation
	request      func(parameters) model // nil when it takes no parameter
}

// rowCap is the row past which an operation serves no more, or may not.
type rowCap struct {
	rows       int
	documented bool
	advice     data.Phrase
}

// notActive explains NotActiveService for a feature that can be switched on.
type notActive struct{ cause, advice data.Phrase }

// operations holds every data set's operation.
var operations = func() map[data.Dataset]*operation {
	all := maps.Clone(declared)
	for _, set := range data.Datasets() {
		if definition := set.Definition(); definition.Call.Operation != "" {
			all[set] = operationOf(definition)
		}
	}
	return all
}()

// operationOf builds the operation that a definition's Call describes.
func operationOf(definition data.Definition) *operation {
	call := definition.Call
	// Every operation is allowed by the action of its own name.
	op := &operation{name: call.Operation, action: "bssapi:" + call.Operation, rowsAt: call.RowsAt}
	if len(call.Actions) > 0 {
		op.action = call.Actions[0]
		op.otherActions = call.Actions[1:]
	}
	if !definition.Timing.Undated {
		op.request = func(p parameters) model { return monthRequest{p.cycle} }
	}
	return op
}

// monthRequest is the request of any operation that takes only a month.
type monthRequest struct {
	BillingCycle *string `json:"BillingCycle,omitempty"`
}

func (monthRequest) Validate() error { return nil }
