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

// visit is what came of calling the service.
type visit struct {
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

func visitService(ctx context.Context, subject Subject) visit {
	v := visit{Subject: subject, keyErr: subject.CredentialsErr}
	if v.keyErr != nil || v.Source == nil {
		return v
	}
	if v.Credentials != nil {
		if _, v.keyErr = v.Credentials.Key(ctx); v.keyErr != nil {
			return v
		}
	}
	operations := preferredOperations()
	// One call goes alone, to settle the site for the others.
	v.calls = []call{v.try(ctx, operations[0])}
	if !v.admitted() {
		return v
	}
	rest := make([]call, len(operations)-1)
	var group errgroup.Group
	group.SetLimit(callsAtOnce)
	for i, operation := range operations[1:] {
		group.Go(func() error {
			rest[i] = v.try(ctx, operation)
			return nil
		})
	}
	_ = group.Wait()
	v.calls = append(v.calls, rest...)
	return v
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
func (v visit) try(ctx context.Context, operation bss.Operation) call {
	request := data.Request{Set: operation.Set, Month: data.MonthOf(v.Now), Resource: data.ReservedInstances}
	page, err := v.Source.Fetch(ctx, request, "")
	if failure, ok := errors.AsType[*data.Error](err); ok && isKind(err, data.Throttled, data.Transient) {
		select {
		case <-time.After(min(max(failure.RetryAfter, shortestWait), longestWait)):
			page, err = v.Source.Fetch(ctx, request, "")
		case <-ctx.Done():
		}
	}
	return call{operation, page.Account, err}
}

// firstErr is the result of the call that went alone.
func (v visit) firstErr() error {
	if len(v.calls) == 0 {
		return nil
	}
	return v.calls[0].err
}

// admitted reports whether the service itself answered, and found no fault
// that every other call would share.
func (v visit) admitted() bool {
	failure, ok := errors.AsType[*data.Error](v.firstErr())
	if !ok {
		return len(v.calls) > 0 && v.firstErr() == nil
	}
	return failure.Code+failure.RequestID != "" && !isKind(failure, data.NoCredentials, data.BadCredentials, data.ClockSkew, data.WrongSite)
}

func isKind(err error, kinds ...data.Kind) bool {
	return err != nil && slices.Contains(kinds, data.KindOf(err))
}
