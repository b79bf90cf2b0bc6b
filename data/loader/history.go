package loader

import (
	"errors"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

// hasNotBegun reports whether the request's month or day lies in the future.
func hasNotBegun(r data.Request, now time.Time) bool {
	return r.Month != 0 && max(r.Day, 1) > r.Month.DaysBegun(now) && r.Day <= r.Month.Days()
}

// isPastHistory reports whether the request's month has aged out of the service.
func isPastHistory(r data.Request, now time.Time) bool {
	return r.Set.HasMonth() && r.Set.History() > 0 && r.Month < oldestMonth(r.Set, now)
}

// oldestMonth counts the current month as part of the history.
func oldestMonth(set data.Dataset, now time.Time) data.Month {
	return data.MonthOf(now) - data.Month(set.History()) + 1
}

func outOfRange(r data.Request, now time.Time) *data.Error {
	return data.Fail(data.OutOfRange,
		data.Say("The service has no rows for %s: it keeps these for %s months, back to %s.",
			r.Month.String(), strconv.Itoa(r.Set.History()), oldestMonth(r.Set, now).String()),
		data.Say("Choose a later month. Running alicost sync regularly keeps months after they age out."))
}

// mayRefuseMonth reports an error that may be the service's answer to a month past
// its history, as opposed to a fault or trouble with the key.
func mayRefuseMonth(err error) bool {
	kind := data.KindOf(err)
	return givesNoReason(err) || kind == data.NotEnabled || kind == data.OutOfRange
}

func givesNoReason(err error) bool {
	refusal, ok := errors.AsType[*data.Error](err)
	if !ok || refusal.Code == "" {
		return false
	}
	return refusal.Kind == data.Failed || refusal.Kind == data.NotEnabled && refusal.Code == "NotApplicable"
}

// explainByHistory reads the service's refusal of a month past its history as just that.
func explainByHistory(err error, r data.Request, now time.Time) error {
	refusal, ok := errors.AsType[*data.Error](err)
	if !ok || !givesNoReason(err) || !isPastHistory(r, now) {
		return err
	}
	explained := outOfRange(r, now)
	explained.Operation = refusal.Operation
	explained.Code = refusal.Code
	explained.RequestID = refusal.RequestID
	return explained
}
