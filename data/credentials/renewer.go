package credentials

import (
	"context"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	// renewalMargin is how long before its end a key is replaced.
	renewalMargin = 3 * time.Minute
	// renewalPause spaces out renewals when the issuer is failing, or when a
	// wrong clock makes every new key look old.
	renewalPause = 30 * time.Second
)

// lease is a key and its end, which is zero if the issuer did not say.
type lease struct {
	key     data.Key
	expires time.Time
}

// issuer gets a key. It is never called twice at once. The key that the service
// last rejected is passed so that a saved copy of it is not served again.
type issuer func(ctx context.Context, rejected data.Key) (lease, error)

// renewer keeps an issuer's key until it is about to expire.
type renewer struct {
	issue issuer
	now   func() time.Time

	mu       sync.Mutex
	held     lease
	renewed  time.Time
	rejected data.Key
	running  *renewal
}

// renewal is one call of the issuer, whose result all who wait for it share.
type renewal struct {
	done      chan struct{}
	key       data.Key
	err       error
	abandoned bool // its caller gave up, which says nothing about the issuer
}

func newRenewer(issue issuer, now func() time.Time) *renewer { return &renewer{issue: issue, now: now} }

func (r *renewer) Key(ctx context.Context) (data.Key, error) {
	for ctx.Err() == nil {
		key, current, isFirst := r.join()
		if current == nil {
			return key, nil
		}
		if isFirst {
			r.renew(ctx, current)
		}
		select {
		case <-current.done:
			if !current.abandoned {
				return current.key, current.err
			}
		case <-ctx.Done():
		}
	}
	return data.Key{}, ctx.Err()
}

// join returns the key if it is fresh, and otherwise the renewal to wait for,
// which the caller must run if it is the first.
func (r *renewer) join() (key data.Key, current *renewal, isFirst bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.now()
	justRenewed := now.Sub(r.renewed).Abs() < renewalPause
	if r.held.key.ID != "" && (r.held.lasts(now.Add(renewalMargin)) || justRenewed) {
		return r.held.key, nil, false
	}
	isFirst = r.running == nil
	if isFirst {
		r.running = &renewal{done: make(chan struct{})}
	}
	return data.Key{}, r.running, isFirst
}

func (r *renewer) renew(ctx context.Context, current *renewal) {
	r.mu.Lock()
	rejected := r.rejected
	r.mu.Unlock()

	fresh, err := r.issue(ctx, rejected)

	r.mu.Lock()
	defer r.mu.Unlock()
	switch now := r.now(); {
	case err == nil:
		r.held = fresh
		r.renewed = now
	case ctx.Err() != nil:
		current.abandoned = true
	case r.held.key.ID != "" && r.held.lasts(now.Add(renewalPause)):
		r.renewed = now
	default:
		r.held = lease{}
		current.err = err
	}
	current.key = r.held.key
	r.running = nil
	close(current.done)
}

func (r *renewer) Rejected(key data.Key) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if key == r.held.key && key.ID != "" {
		r.held = lease{}
		r.rejected = key
	}
}

func (l lease) lasts(until time.Time) bool { return l.expires.IsZero() || l.expires.After(until) }
