// Package silence marks the error for a service that took a request and did not
// answer in time. A source reports it, and retrying allows it more time than
// other faults.
package silence

import "errors"

// Mark is embedded in data.Error. A source's errors are promised to be of that very
// type, so they cannot be wrapped, and the mark adds no name to what it exports.
type Mark struct{ isSet bool }

func (m *Mark) mark() *Mark { return m } //nolint:unused // it is promoted to data.Error

type markable interface {
	error
	mark() *Mark
}

// Set marks a *data.Error.
func Set(err markable) { err.mark().isSet = true }

// Is reports whether err is marked.
func Is(err error) bool {
	marked, isMarkable := errors.AsType[markable](err)
	return isMarkable && marked.mark().isSet
}
