// Package robot posts a message to a chat group's webhook. The webhook's URL is
// a credential, so nothing here logs it or puts it in an error.
package robot

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// The variables that hold the credentials. As flags they would show in the process list.
const (
	URLVariable    = "ALICOST_WEBHOOK_URL"
	SecretVariable = "ALICOST_WEBHOOK_SECRET"
)

const (
	defaultTimeout = 30 * time.Second
	replyLimit     = 64 << 10
	attempts       = 3
	longestWait    = time.Minute
)

// Config says where messages go, and how.
type Config struct {
	Service   Service
	URL       string
	Secret    string // "" for a robot that checks no signature
	Transport http.RoundTripper
	Timeout   time.Duration // of each attempt; 0 is the default
}

// Robot is one group's webhook.
type Robot struct {
	protocol
	address   url.URL
	secret    string
	transport http.RoundTripper
	timeout   time.Duration
}

// New checks the URL. It makes no request.
func New(c Config) (*Robot, error) {
	address, err := parseAddress(c.URL)
	if err != nil {
		return nil, err
	}
	r := &Robot{
		protocol: protocolOf(c.Service), address: *address, secret: strings.TrimSpace(c.Secret),
		transport: c.Transport, timeout: c.Timeout,
	}
	if r.timeout == 0 {
		r.timeout = defaultTimeout
	}
	return r, nil
}

func parseAddress(text string) (*url.URL, error) {
	advice := data.Say("Set it to the whole URL that the group's robot was given, beginning with https://.")
	text = strings.TrimSpace(text)
	if text == "" {
		return nil, data.Fail(data.BadInput, data.Say("%s is not set.", URLVariable), advice)
	}
	// The parser's error would quote the text.
	u, err := url.Parse(text)
	if err != nil || !isWebURL(u) || strings.ContainsAny(text, " \"'#") {
		return nil, data.Fail(data.BadInput, data.Say("%s does not hold a webhook's URL.", URLVariable), advice)
	}
	// Only in lower case is localhost kept away from a proxy.
	u.Host = strings.ToLower(u.Host)
	ip, _ := netip.ParseAddr(u.Hostname())
	if u.Scheme == "http" && !ip.IsLoopback() && u.Hostname() != "localhost" {
		return nil, data.Fail(data.BadInput, data.Say("%s would travel unencrypted, and the message with it.", URLVariable),
			data.Say("Use https://; http:// is only for this machine's loopback address."))
	}
	return u, nil
}

func isWebURL(u *url.URL) bool {
	_, err := url.ParseQuery(u.RawQuery)
	return (u.Scheme == "https" || u.Scheme == "http") && u.Hostname() != "" && u.User == nil && err == nil
}

// Send posts the message, less the rows that the service has no room for. It
// tries again only when the robot says so: after a timeout it might post twice.
func (r *Robot) Send(ctx context.Context, m Message) error {
	m = r.fit(m.defused())
	for attempt := 1; ; attempt++ {
		failure := r.post(ctx, m)
		if failure == nil {
			return nil
		}
		if failure.Kind != data.Throttled || attempt == attempts || failure.RetryAfter > longestWait {
			return failure
		}
		select {
		case <-time.After(max(failure.RetryAfter, time.Duration(attempt)*2*time.Second)):
		case <-ctx.Done():
			return failure
		}
	}
}

// post goes straight to the transport. A client would follow redirects, and
// name the URL in its errors.
func (r *Robot) post(ctx context.Context, m Message) *data.Error {
	ctx, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()
	signed := r.signature(time.Now())
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, r.signedURL(signed), bytes.NewReader(r.body(m, signed)))
	if err != nil {
		return r.connectionError(err)
	}
	request.Header.Set("Content-Type", "application/json; charset=utf-8")
	request.Header.Set("User-Agent", "alicost")
	// net/http logs whatever arrives on an idle connection, which could be an echo.
	request.Close = true
	response, err := r.transport.RoundTrip(request)
	if err != nil {
		return r.connectionError(errors.Join(err, ctx.Err()))
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, replyLimit))
	if err != nil {
		return r.connectionError(errors.Join(err, ctx.Err()))
	}
	return r.judge(response, body, r.secrets(signed))
}
