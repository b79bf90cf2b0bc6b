// Package guard keeps a panic in a background goroutine from ending the program
// before the terminal has been restored.
package guard

import (
	"fmt"

	"github.com/alicost/alicost/data"
)

// Do runs a task, and returns its panic as an error.
func Do(task func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			fault := data.Say("alicost has a fault of its own: %s.", fmt.Sprint(cause))
			err = data.Fail(data.Failed, fault, data.Say("Please report it."))
		}
	}()
	return task()
}
