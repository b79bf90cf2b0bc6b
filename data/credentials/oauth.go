package credentials

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// refreshGrace is how long a refresh may go on after its caller has given up.
// The server may already have retired the old token, and the reply holds the
// only copy of the new one.
const refreshGrace = 2 * time.Second

// oauthLogin turns the CLI's browser login into keys.
type oauthLogin struct {
	options  Options
	first    profile
	origin   *url.URL
	clientID string // the CLI's, to which its tokens are bound
	latest   tokens // from the last refresh
}

type tokens struct {
	access, refresh string
	expires         int64
}

func (p profile) tokens() tokens { return tokens{p.OAuthToken, p.OAuthRefresh, p.OAuthExpires} }

func (o Options) oauth(p profile) (issuer, error) {
	login := &oauthLogin{options: o, first: p, origin: &url.URL{Scheme: "https", Path: "/v1"}}
	switch strings.ToUpper(p.OAuthSite) {
	case "CN":
		login.origin.Host = "oauth.aliyun.com"
		login.clientID = "4038181954557748008"
	case "INTL":
		login.origin.Host = "oauth.alibabacloud.com"
		login.clientID = "4103531455503354461"
	default:
		return nil, p.lacks("oauth_site_type")
	}
	return login.issue, nil
}

func (l *oauthLogin) issue(ctx context.Context, rejected data.Key) (lease, error) {
	p, err := l.first.reread()
	if err != nil {
		return lease{}, err
	}
	if saved, ok := l.options.savedLease(p, rejected); ok {
		return saved, nil
	}
	access, fresh := l.accessToken(p)
	if !fresh && p.OAuthRefresh != "" {
		access, err = l.refresh(ctx)
		if err != nil {
			return lease{}, err
		}
	}
	if access == "" {
		return lease{}, p.loginExpired()
	}
	return l.options.obtain(ctx, p, bearerCall(l.origin.JoinPath("exchange"), access, ""))
}

func (l *oauthLogin) accessToken(p profile) (token string, fresh bool) {
	best := p.tokens()
	if l.latest.refresh == best.refresh && l.latest.expires > best.expires {
		best = l.latest
	}
	neededUntil := l.options.Now().Add(renewalMargin).Unix()
	return best.access, best.access != "" && best.expires > neededUntil
}

// refresh spends the refresh token. If the server replaces it, the CLI would be
// logged out unless the new one is saved, so the file is locked beforehand.
func (l *oauthLogin) refresh(ctx context.Context) (access string, err error) {
	release, err := lockConfig(ctx, l.first)
	if err != nil {
		return "", err
	}
	defer release()
	p, err := l.first.reread()
	if err != nil {
		return "", err
	}
	if access, fresh := l.accessToken(p); fresh {
		return access, nil
	}
	withGrace, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	stopWatching := context.AfterFunc(ctx, func() { time.AfterFunc(refreshGrace, cancel) })
	defer stopWatching()
	got, err := l.requestTokens(withGrace, p)
	if err != nil {
		return "", err
	}
	l.latest = got
	if got.refresh != p.OAuthRefresh {
		err = saveTokens(p, got)
	}
	return got.access, err
}

func (l *oauthLogin) requestTokens(ctx context.Context, p profile) (tokens, error) {
	now := l.options.Now()
	form := url.Values{
		"grant_type": {"refresh_token"}, "refresh_token": {p.OAuthRefresh},
		"client_id": {l.clientID}, "Timestamp": {now.UTC().Format(time.RFC3339)},
	}
	request := call{
		method: http.MethodPost, url: l.origin.JoinPath("token"), body: form.Encode(),
		header: http.Header{"Content-Type": {formEncoded}}, secrets: []string{p.OAuthRefresh},
	}
	body, err := l.options.send(ctx, p, request)
	if err != nil {
		return tokens{}, err
	}
	reply := struct {
		Access  string      `json:"access_token"`
		Refresh string      `json:"refresh_token"`
		Seconds json.Number `json:"expires_in"`
	}{}
	if json.Unmarshal(body, &reply) != nil || reply.Access == "" {
		return tokens{}, request.errNoKey(p)
	}
	// A token of unknown life is used once.
	seconds, _ := reply.Seconds.Int64()
	return tokens{reply.Access, cmp.Or(reply.Refresh, p.OAuthRefresh), now.Unix() + seconds}, nil
}
