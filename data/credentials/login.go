package credentials

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

func (o Options) cloudSSO(first profile) (issuer, error) {
	origin, ok := secureOrigin(first.SSOURL)
	if !ok {
		return nil, first.lacks("cloud_sso_sign_in_url")
	}
	return func(ctx context.Context, rejected data.Key) (lease, error) {
		p, err := first.reread()
		if err != nil {
			return lease{}, err
		}
		if saved, ok := o.savedLease(p, rejected); ok {
			return saved, nil
		}
		if p.SSOToken == "" || p.SSOExpires <= o.Now().Unix() {
			return lease{}, p.loginExpired()
		}
		// Strings always encode.
		body, _ := json.Marshal(map[string]string{"AccountId": p.SSOAccount, "AccessConfigurationId": p.SSOAccess})
		return o.obtain(ctx, p, bearerCall(origin.JoinPath("cloud-credentials"), p.SSOToken, string(body)))
	}, nil
}

func (p profile) ssoIdentity() []string { return []string{p.Mode, p.SSOURL, p.SSOAccount, p.SSOAccess} }

// reread picks up a login that the CLI has made or renewed since the start.
func (p profile) reread() (profile, error) {
	config, err := readCLIConfig(p.file)
	if err != nil {
		return profile{}, err
	}
	latest, _ := config.Profiles.named(p.Name)
	if !slices.Equal(latest.ssoIdentity(), p.ssoIdentity()) || latest.OAuthSite != p.OAuthSite {
		return profile{}, data.Fail(data.BadCredentials,
			data.Say("Profile %s has changed, and may now be another account's.", p.Name),
			data.Say("Start alicost again."))
	}
	return latest, nil
}

// savedLease returns the key that the CLI left in the profile, while it is good.
func (o Options) savedLease(p profile, rejected data.Key) (lease, bool) {
	saved := lease{p.key(), time.Unix(p.KeyExpires, 0)}
	complete := p.KeyID != "" && p.Secret != "" && p.Token != ""
	return saved, complete && saved.key != rejected && saved.lasts(o.Now().Add(renewalMargin))
}

func (p profile) loginExpired() error {
	return p.fail(data.Say("The login of profile %s has expired.", p.Name))
}

func bearerCall(address *url.URL, token, body string) call {
	return call{
		method: http.MethodPost, url: address, body: body, secrets: []string{token},
		header: http.Header{
			"Authorization": {"Bearer " + token},
			"Accept":        {"application/json"},
			"Content-Type":  {"application/json"},
		},
	}
}
