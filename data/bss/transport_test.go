package bss_test

import (
	"encoding/base64"
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
)

// tunnel is a proxy that wants a password, and connects to origin whatever is asked for.
func tunnel(t *testing.T, origin string) string {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Proxy-Authorization") != "Basic "+base64.StdEncoding.EncodeToString([]byte("me:hunter2")) {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		far, err := net.Dial("tcp", origin)
		if err != nil {
			t.Error(err)
			return
		}
		defer far.Close()
		near, _, _ := http.NewResponseController(w).Hijack()
		defer near.Close()
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(far, near) }()
		_, _ = io.Copy(near, far)
	}))
	t.Cleanup(proxy.Close)
	return proxy.Listener.Addr().String()
}

func setProxy(t *testing.T, proxy, except string) {
	t.Setenv("HTTPS_PROXY", proxy)
	t.Setenv("https_proxy", proxy)
	t.Setenv("NO_PROXY", except)
	t.Setenv("no_proxy", except)
}

func TestThroughAProxyWithAPrivateCA(t *testing.T) {
	server := simulate(demo.Options{})
	origin := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Proxy-Authorization") != "" {
			t.Error("the proxy's password reached the origin")
		}
		server.ServeHTTP(w, r)
	}))
	origin.Config.ErrorLog = log.New(io.Discard, "", 0)
	origin.StartTLS()
	defer origin.Close()
	ca := filepath.Join(t.TempDir(), "ca.pem")
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: origin.Certificate().Raw})
	if err := os.WriteFile(ca, certificate, 0o600); err != nil {
		t.Fatal(err)
	}
	proxy := tunnel(t, origin.Listener.Addr().String())
	try := func(password, ca string) (data.Page, error) {
		setProxy(t, "http://me:"+password+"@"+proxy, "")
		transport, err := bss.NewTransport(ca)
		if err != nil {
			t.Fatal(err)
		}
		// The name on httptest's certificate; only the proxy ever sees it.
		return open(t, bss.Config{Endpoint: "example.com", Transport: transport}).Fetch(t.Context(), overview, "")
	}
	if page, err := try("hunter2", ca); err != nil || page.Rows.Sum(data.PretaxAmount) != server.Ledger().Bill(november).Payable {
		t.Errorf("%+v, %v", page, err)
	}
	_, err := try("hunter2", "")
	wantError(t, err, data.Failed, "not trusted", "--ca-file")
	_, err = try("hunter3", ca)
	wantError(t, err, data.Failed, "proxy wants")
	if strings.Contains(err.Error(), "hunter3") {
		t.Error(err)
	}
}

func TestNoProxyFollowsGosRules(t *testing.T) {
	setProxy(t, "http://127.0.0.1:1", " .inside.test, 10.0.0.0/8")
	transport, _ := bss.NewTransport("")
	for host, proxied := range map[string]bool{
		"a.inside.test": false, "10.1.2.3": false, "localhost:8443": false, "outside.test": true,
	} {
		proxy, err := transport.(*http.Transport).Proxy(httptest.NewRequest(http.MethodPost, "https://"+host, nil))
		if err != nil || (proxy != nil) != proxied {
			t.Errorf("%s goes through %v, %v", host, proxy, err)
		}
	}
}

func TestACAFileMustHoldACertificate(t *testing.T) {
	for _, file := range []string{filepath.Join(t.TempDir(), "missing.pem"), "source.go"} {
		_, err := bss.NewTransport(file)
		wantError(t, err, data.BadInput, file, "PEM")
	}
}

func TestRedirectsAreNotFollowed(t *testing.T) {
	var calls atomic.Int32
	origin := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
	}))
	defer origin.Close()
	_, err := open(t, bss.Config{Endpoint: origin.URL}).Fetch(t.Context(), overview, "")
	wantError(t, err, data.Failed, "HTTP 307")
	if calls.Load() != 1 {
		t.Errorf("%d calls", calls.Load())
	}
}

func TestTheSDKsDebugSwitchPrintsNothing(t *testing.T) {
	command := exec.Command(os.Args[0], "-test.run=^TestAnExpiredKeyIsRenewedIfItCanBe$", "-test.v")
	command.Env = append(os.Environ(), "DEBUG=dara,tea,credential")
	output, err := command.CombinedOutput()
	if text := string(output); err != nil || !strings.Contains(text, "--- PASS") || strings.Contains(text, "x-acs") {
		t.Errorf("%v: %s", err, text)
	}
}
