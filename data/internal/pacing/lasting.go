package pacing

import (
	"errors"

	"github.com/alicost/alicost/data"
)

// lastingFaults leaves room for a fault that strikes twice and then passes.
const lastingFaults = 3

// lasting returns what a repeated fault stands for, or nil if it may yet pass. Some
// accounts' coupons always answer InternalError, which nobody here can mend.
func lasting(request data.Request, err error) error {
	failure, isOurs := errors.AsType[*data.Error](err)
	if !isOurs || request.Set != data.Coupons || failure.Code != "InternalError" {
		return nil
	}
	lack := *failure
	lack.Kind = data.NotEnabled
	lack.Cause = data.Say("The service fails to list coupons, as it always does for some accounts.")
	lack.Advice = data.Say("See them in the Expenses and Costs console.")
	return &lack
}
