// Package silence holds the error for a service that took a request and did not
// answer in time. A source reports it, and retrying allows it more time than
// other faults.
package silence

import (
	"errors"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

func advice() data.Phrase { return data.Say("Try again later, or wait longer with --timeout.") }

// Error reports that the host was waited for in vain.
func Error(host string, waited time.Duration) *data.Error {
	seconds := strconv.FormatFloat(waited.Seconds(), 'f', -1, 64)
	return data.Fail(data.Transient, data.Say("The service is slow: %s did not answer in time (%s s).", host, seconds), advice())
}

// Is reports whether err came from Error.
func Is(err error) bool {
	failure, ok := errors.AsType[*data.Error](err)
	return ok && failure.Advice.Format == advice().Format
}
