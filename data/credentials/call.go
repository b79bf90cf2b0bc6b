package credentials

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	callTimeout  = 10 * time.Second
	largestReply = 1 << 20
	formEncoded  = "application/x-www-form-urlencoded"
)

// call is one request to a service that issues keys.
type call struct {
	operation string
	method    string
	url       *url.URL
	header    http.Header
	body      string
	secrets   []string // what the request holds and a reply might echo
}

// send returns the body of a successful reply. Its errors show the host and
// nothing else of the request, and of a reply only the code and the ID.
func (o Options) send(ctx context.Context, p profile, c call) ([]byte, error) {
	transport := o.Transport
	timeout := callTimeout
	if c.url.Hostname() == metadataHost {
		direct, err := o.metadataTransport(p)
		if err != nil {
			return nil, err
		}
		transport = direct
		timeout = metadataTimeout
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, c.method, c.url.String(), strings.NewReader(c.body))
	if err != nil {
		return nil, c.unreachable(p, err)
	}
	if c.header != nil {
		request.Header = c.header
	}
	// Renewals are an hour apart, so a kept connection would only linger.
	request.Close = true
	// A redirect would carry the request's secrets to a host that nobody chose.
	client := http.Client{
		Transport:     transport,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	reply, err := client.Do(request)
	if err != nil {
		return nil, c.unreachable(p, err)
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(io.LimitReader(reply.Body, largestReply))
	if err != nil {
		return nil, c.unreachable(p, err)
	}
	if reply.StatusCode != http.StatusOK {
		return nil, c.refused(p, reply.StatusCode, body)
	}
	return body, nil
}

// issued is a temporary key as all the services write it, letter case aside.
type issued struct{ AccessKeyID, AccessKeySecret, SecurityToken, Expiration string }

// obtain sends a call whose reply holds a temporary key.
func (o Options) obtain(ctx context.Context, p profile, c call) (lease, error) {
	body, err := o.send(ctx, p, c)
	if err != nil {
		return lease{}, err
	}
	var reply struct {
		issued
		Credentials, CloudCredential issued
	}
	err = json.Unmarshal(body, &reply)
	got := cmp.Or(reply.Credentials, reply.CloudCredential, reply.issued)
	if err != nil || got.AccessKeyID == "" || got.AccessKeySecret == "" {
		return lease{}, c.errNoKey(p)
	}
	key := data.Key{ID: got.AccessKeyID, Secret: got.AccessKeySecret, Token: got.SecurityToken}
	return o.leaseOf(key, got.Expiration), nil
}

// leaseOf gives a key of unknown life the shortest that STS allows.
func (o Options) leaseOf(key data.Key, expiration string) lease {
	expires, err := time.Parse(time.RFC3339, expiration)
	if err != nil && key.Token != "" {
		expires = o.Now().Add(shortestSession)
	}
	return lease{key, expires}
}

func (c call) errNoKey(p profile) error {
	err := p.fail(data.Say("The reply from %s holds no key for %s.", c.url.Host, p.Name))
	err.Operation = c.operation
	return err
}

func (c call) unreachable(p profile, err error) error {
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return data.Fail(data.Failed,
			data.Say("The certificate of %s is not trusted.", c.url.Host),
			data.Say("If your network has a private CA, name its certificate with --ca-file."))
	}
	// Other errors can quote the URL, the proxy's address or the reply.
	cause := data.Say("%s did not answer when asked for the key of %s.", c.url.Host, p.Name)
	if network, ok := errors.AsType[*net.OpError](err); ok {
		cause = data.Say("%s could not be asked for the key of %s: %s.", c.url.Host, p.Name, network.Error())
	}
	advice := data.Say("Check the network, HTTPS_PROXY and NO_PROXY.")
	if c.url.Hostname() == metadataHost {
		advice = data.Say("An instance role works only on an ECS instance. Elsewhere, choose another profile with --profile.")
	}
	return data.Fail(data.Transient, cause, advice)
}

var (
	codeShape      = regexp.MustCompile(`^[A-Za-z][A-Za-z._]{0,79}$`)
	requestIDShape = regexp.MustCompile(`^[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}$`)
)

func (c call) refused(p profile, status int, body []byte) error {
	// A reply that is not JSON leaves these empty; its message is never shown,
	// as that for a wrong signature repeats the whole request.
	var reply struct{ Code, ErrorCode, Error, RequestID string }
	_ = json.Unmarshal(body, &reply)
	err := p.fail(data.Say("%s refused to issue a key for %s (HTTP %s).", c.url.Host, p.Name, strconv.Itoa(status)))
	err.Operation = c.operation
	err.Code = c.safeToShow(cmp.Or(reply.Code, reply.ErrorCode, reply.Error), codeShape)
	err.RequestID = c.safeToShow(reply.RequestID, requestIDShape)
	switch {
	case strings.Contains(err.Code, "Throttling") || status == http.StatusTooManyRequests:
		err.Kind = data.Throttled
		err.Advice = data.Say("Try again in a moment.")
	case status >= http.StatusInternalServerError:
		err.Kind = data.Transient
		err.Advice = data.Say("Try again in a moment.")
	case strings.HasPrefix(err.Code, "InvalidTimeStamp"):
		err.Kind = data.ClockSkew
		err.Advice = data.Say("Set this machine's clock: it must be right to within 15 minutes.")
	case err.Code == "NoPermission" && p.RoleARN != "":
		err.Advice = data.Say("Allow the caller sts:AssumeRole on %s, and check that the role trusts it.", p.RoleARN)
	case c.url.Hostname() == metadataHost:
		err.Advice = data.Say("Check that this instance has a RAM role, and that its name is the one given.")
	}
	return err
}

// safeToShow returns the text, or "" if it is out of shape or repeats a secret.
func (c call) safeToShow(text string, shape *regexp.Regexp) string {
	echoes := func(secret string) bool { return secret != "" && strings.Contains(text, secret) }
	if !shape.MatchString(text) || slices.ContainsFunc(c.secrets, echoes) {
		return ""
	}
	return text
}

// secureOrigin reads a host or a URL to which secrets will be sent. Plain HTTP
// is accepted for loopback only.
func secureOrigin(text string) (*url.URL, bool) {
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" {
		return nil, false
	}
	loopback := parsed.Hostname() == "localhost" || net.ParseIP(parsed.Hostname()).IsLoopback()
	secure := parsed.Scheme == "https" || parsed.Scheme == "http" && loopback
	return &url.URL{Scheme: parsed.Scheme, Host: parsed.Host, Path: "/"}, secure
}
