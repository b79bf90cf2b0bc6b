// Package held lets a figure ask which rows are at hand, so that it can choose
// the cheapest way to its answer. The answer must be the same either way.
package held

import "github.com/alicost/alicost/data"

// State says whether a request's rows can be had without asking the service.
type State uint8

// The states.
const (
	No  State = iota
	Due       // they are at hand, but reading them will fetch them again
	Yes
)

// Reader is a data.Reader that can tell, without loading anything.
type Reader interface {
	Held(data.Request) State
	// Renew has rows that this pass has read fetched again, and reports whether they will be.
	Renew(data.Request) bool
}

// StateOf takes a reader that cannot tell to have everything.
func StateOf(r data.Reader, request data.Request) State {
	if reader, canTell := r.(Reader); canTell {
		return reader.Held(request)
	}
	return Yes
}

// Renew is false for a reader that cannot.
func Renew(r data.Reader, request data.Request) bool {
	reader, canRenew := r.(Reader)
	return canRenew && reader.Renew(request)
}
