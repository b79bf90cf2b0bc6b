// Package silence holds the error for a service that took a request and did not
// answer in time. A source reports it, and retrying allows it more time than
// other faults.
package silence

import (
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

// Error wraps a transient *data.Error.
type Error struct{ error }

func (e Error) Unwrap() error { return e.error }

// New reports that the host was waited for in vain.
func New(host string, waited time.Duration) Error {
	seconds := strconv.FormatFloat(waited.Seconds(), 'f', -1, 64)
	cause := data.Say("The service is slow: %s did not answer in time (%s s).", host, seconds)
	return Error{data.Fail(data.Transient, cause, data.Say("Try again later, or wait longer with --timeout."))}
}
