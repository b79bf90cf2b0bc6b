package credentials

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"sync"

	"github.com/alicost/alicost/data"
)

// Provider supplies the keys of one identity. It is safe for concurrent use.
type Provider struct {
	label, mode, site, fingerprint string
	certain, usesVPC               bool
	notices                        []data.Phrase

	// These are functions so that printing a Provider cannot show a key.
	key      func(context.Context) (data.Key, error)
	rejected func(data.Key)

	lifetime context.Context // ends at Close
	cancel   context.CancelFunc
	inUse    sync.RWMutex
}

func newProvider(p profile, s keySource) *Provider {
	sum := sha256.Sum256([]byte(strings.Join(s.identity, "\x00")))
	provider := &Provider{
		label:       p.Name,
		mode:        p.Mode,
		site:        s.site,
		fingerprint: hex.EncodeToString(sum[:16]),
		certain:     s.certain,
		key:         s.keys.Key,
		rejected:    s.keys.Rejected,
	}
	provider.lifetime, provider.cancel = context.WithCancel(context.Background())
	return provider
}

// Key returns a key that is valid now, renewing a temporary one as needed.
func (p *Provider) Key(ctx context.Context) (data.Key, error) {
	p.inUse.RLock()
	defer p.inUse.RUnlock()
	if err := p.lifetime.Err(); err != nil {
		return data.Key{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stopWatching := context.AfterFunc(p.lifetime, cancel)
	defer stopWatching()
	return p.key(ctx)
}

// Rejected says that the service found this key expired.
func (p *Provider) Rejected(key data.Key) { p.rejected(key) }

// Close stops any renewal and waits for it, so that no command outlives the
// program and no new login is left unsaved.
func (p *Provider) Close() {
	p.cancel()
	p.inUse.Lock()
	defer p.inUse.Unlock()
}

// Label returns the profile's name, or "env".
func (p *Provider) Label() string { return p.label }

// Mode returns the aliyun CLI's name for how the keys are got, such as "AK".
func (p *Provider) Mode() string { return p.mode }

// Site returns a first guess at the account's site: "china", "intl" or "".
func (p *Provider) Site() string { return p.site }

// Fingerprint returns a hash, safe to store, of who the keys belong to. It
// outlasts renewals, and differs for another key, role or login.
func (p *Provider) Fingerprint() string { return p.fingerprint }

// Certain reports whether equal fingerprints prove equal accounts. They do not
// where a command, a URI or the instance hands out the keys: only a reply from
// the service then shows whose they are today.
func (p *Provider) Certain() bool { return p.certain }

// UsesVPC reports whether the profile's endpoint_type, or else
// ALIBABA_CLOUD_ENDPOINT_TYPE, asks for VPC hosts.
func (p *Provider) UsesVPC() bool { return p.usesVPC }

// Notices returns warnings about the choice of credentials, the same at every call.
func (p *Provider) Notices() []data.Phrase { return slices.Clone(p.notices) }
