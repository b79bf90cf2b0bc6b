package doctor

import (
	"context"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

const (
	callsAtOnce  = 4
	shortestWait = 250 * time.Millisecond
	longestWait  = 3 * time.Second
)

// inspection is what came of calling the service.
type inspection struct {
	Subject
	// keyErr is why there was no key to call with.
	keyErr error
	// calls is empty if nothing was asked. If the first shows that no call can
	// succeed, it is the only one.
	calls []call
}

type call struct {
	bss.Operation
	account data.Account
	err     error
}

// failure returns the error's details, which are empty where there are none.
func (c call) failure() *data.Error {
	if failure, ok := errors.AsType[*data.Error](c.err); ok {
		return failure
	}
	return &data.Error{}
}

// isNotApplicable reports a refusal that neither a permission nor a setting is known to mend.
func (c call) isNotApplicable() bool {
	return c.failure().Code == "NotApplicable" && !isKind(c.err, data.WrongSite)
}

// isSwitchedOff reports that the key may call, but the account has not enabled the feature.
func (c call) isSwitchedOff() bool {
	return c.Set.IsOptional() && isKind(c.err, data.NotEnabled) && !c.isNotApplicable()
}

func inspect(ctx context.Context, subject Subject) inspection {
	in := inspection{Subject: subject, keyErr: subject.CredentialsErr}
	if in.keyErr != nil || in.Source == nil {
		return in
	}
	if in.Credentials != nil {
		_, in.keyErr = in.Credentials.Key(ctx)
	}
	if in.keyErr != nil {
		return in
	}
	operations := preferredOperations()
	// One call goes alone, to settle the site for the others.
	in.calls = []call{in.try(ctx, operations[0])}
	if !in.isAccepted() {
		return in
	}
	rest := make([]call, len(operations)-1)
	var group errgroup.Group
	group.SetLimit(callsAtOnce)
	for i, operation := range operations[1:] {
		group.Go(func() error {
			rest[i] = in.try(ctx, operation)
			return nil
		})
	}
	_ = group.Wait()
	in.calls = append(in.calls, rest...)
	return in
}

// preferredOperations lists each once, without the fallbacks.
func preferredOperations() []bss.Operation {
	var all []bss.Operation
	for _, op := range bss.Operations() {
		if !op.Fallback && !slices.ContainsFunc(all, func(seen bss.Operation) bool { return seen.Name == op.Name }) {
			all = append(all, op)
		}
	}
	return all
}

// try asks for the first page of this month, and once more after a passing fault.
func (in inspection) try(ctx context.Context, operation bss.Operation) call {
	request := data.Request{Set: operation.Set, Month: data.MonthOf(in.Now), Resource: data.ReservedInstances}
	page, err := in.Source.Fetch(ctx, request, "")
	if failure, ok := errors.AsType[*data.Error](err); ok && isKind(err, data.Throttled, data.Transient) {
		select {
		case <-time.After(min(max(failure.RetryAfter, shortestWait), longestWait)):
			page, err = in.Source.Fetch(ctx, request, "")
		case <-ctx.Done():
		}
	}
	return call{operation, page.Account, err}
}

// firstErr is the result of the call that went alone.
func (in inspection) firstErr() error {
	if len(in.calls) == 0 {
		return nil
	}
	return in.calls[0].err
}

// isAccepted reports whether the service itself answered, and found no fault
// that every other call would share.
func (in inspection) isAccepted() bool {
	failure, ok := errors.AsType[*data.Error](in.firstErr())
	if !ok {
		return len(in.calls) > 0 && in.firstErr() == nil
	}
	isFromService := failure.Code != "" || failure.RequestID != ""
	return isFromService && !isKind(failure, data.NoCredentials, data.BadCredentials, data.ClockSkew, data.WrongSite)
}

func isKind(err error, kinds ...data.Kind) bool {
	return err != nil && slices.Contains(kinds, data.KindOf(err))
}
