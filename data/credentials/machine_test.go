package credentials_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/credentials"
)

// secret is part of every secret in these tests, and of no message.
const secret = "hush"

func TestMain(m *testing.M) {
	// Code that ignores the transport it was given must reach nothing.
	refuse := func(context.Context, string, string) (net.Conn, error) { return nil, errors.New("tests do not dial") }
	http.DefaultTransport = &http.Transport{DialContext: refuse}
	net.DefaultResolver = &net.Resolver{PreferGo: true, Dial: refuse}
	goleak.VerifyTestMain(m)
}

// machine is a home folder, an environment, a clock, and a network on which
// every address leads to one loopback server.
type machine struct {
	*testing.T
	*http.ServeMux
	home      string
	env       map[string]string
	transport *http.Transport

	mu       sync.Mutex
	clock    time.Time
	dialled  []string
	requests []*http.Request
	issued   int
}

func newMachine(t *testing.T) *machine {
	m := &machine{
		T: t, ServeMux: http.NewServeMux(), home: t.TempDir(),
		env: map[string]string{}, clock: time.Unix(1_800_000_000, 0),
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm()
		m.mu.Lock()
		m.requests = append(m.requests, r)
		m.mu.Unlock()
		m.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	dial := func(_ context.Context, _, address string) (net.Conn, error) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.dialled = append(m.dialled, address)
		return net.Dial("tcp", server.Listener.Addr().String())
	}
	m.transport = &http.Transport{DialContext: dial, DialTLSContext: dial}
	return m
}

func (m *machine) now() time.Time {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.clock
}

func (m *machine) pass(d time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.clock = m.clock.Add(d)
}

// set takes NAME=value, with ALIBABA_CLOUD_ shortened to a leading underscore.
func (m *machine) set(variables ...string) {
	for _, variable := range variables {
		name, value, _ := strings.Cut(variable, "=")
		if name[0] == '_' {
			name = "ALIBABA_CLOUD" + name
		}
		m.env[name] = value
	}
}

func (m *machine) write(name, text string) string {
	path := filepath.Join(m.home, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		m.Fatal(err)
	}
	return path
}

func (m *machine) read(name string) string {
	text, err := os.ReadFile(filepath.Join(m.home, name))
	if err != nil {
		m.Fatal(err)
	}
	return string(text)
}

const (
	cliFile    = ".aliyun/config.json"
	sharedFile = ".alibabacloud/credentials"
	longKey    = `"access_key_id":"LTAI1","access_key_secret":"hush1"`
	roleARN    = "acs:ram::111:role/bills"
	role       = `"ram_role_arn":"` + roleARN + `"`
)

// configure writes the CLI's file: the current profile, p, then any others.
func (m *machine) configure(settings string, others ...string) {
	profiles := append([]string{`{"name":"p",` + settings + `}`}, others...)
	m.write(cliFile, `{"current":"p","profiles":[`+strings.Join(profiles, ",")+`]}`)
}

func (m *machine) options(profile string) credentials.Options {
	return credentials.Options{
		Profile: profile, Getenv: func(name string) string { return m.env[name] },
		Home: m.home, Transport: m.transport, Now: m.now,
	}
}

func (m *machine) find(profile string) *credentials.Provider {
	m.Helper()
	provider, err := credentials.Find(m.options(profile))
	if err != nil {
		m.Fatal(err)
	}
	m.Cleanup(provider.Close)
	return provider
}

func (m *machine) wantKey(provider *credentials.Provider, id string) data.Key {
	m.Helper()
	key, err := provider.Key(m.Context())
	if err != nil || key.ID != id {
		m.Fatalf("got key %q and error %v, want key %q", key.ID, err, id)
	}
	return key
}

func (m *machine) wantFindError(profile string, kind data.Kind, parts ...string) {
	m.Helper()
	_, err := credentials.Find(m.options(profile))
	m.wantError(err, kind, parts...)
	m.same(len(m.dialled), 0)
}

func (m *machine) wantKeyError(provider *credentials.Provider, kind data.Kind, parts ...string) {
	m.Helper()
	_, err := provider.Key(m.Context())
	m.wantError(err, kind, parts...)
}

func (m *machine) wantError(err error, kind data.Kind, parts ...string) {
	m.Helper()
	failure, ok := errors.AsType[*data.Error](err)
	if !ok || failure.Kind != kind || failure.Advice.Format == "" {
		m.Fatalf("got %v (kind %d), want kind %d with advice", err, data.KindOf(err), kind)
	}
	if whole := fmt.Sprintf("%#v", *failure); strings.Contains(whole, secret) {
		m.Errorf("a secret is in %s", whole)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			m.Errorf("%q lacks %q", err, part)
		}
	}
}

func (m *machine) same(got, want any) {
	m.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		m.Errorf("got %v, want %v", got, want)
	}
}

// issue answers with STS.1, STS.2 and so on, each good for an hour, placed in
// the envelope at %s.
func (m *machine) issue(envelope string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.issued++
		const key = `{"AccessKeyId":"STS.%d","AccessKeySecret":"hush-sts%[1]d",` +
			`"SecurityToken":"hush+token/%[1]d","Expiration":%q}`
		expires := m.clock.Add(time.Hour).UTC().Format(time.RFC3339)
		fmt.Fprintf(w, envelope, fmt.Sprintf(key, m.issued, expires))
	}
}

func (m *machine) serveSTS() { m.Handle("POST /{$}", m.issue(`{"Credentials":%s}`)) }

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

// inTurn gives each request to the next handler, and the rest to the last.
func inTurn(handlers ...http.HandlerFunc) http.HandlerFunc {
	var mu sync.Mutex
	return func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		next := handlers[0]
		if len(handlers) > 1 {
			handlers = handlers[1:]
		}
		mu.Unlock()
		next(w, r)
	}
}
