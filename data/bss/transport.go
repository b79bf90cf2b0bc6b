package bss

import (
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"

	"golang.org/x/net/http/httpproxy"

	"github.com/alicost/alicost/data"
)

// NewTransport returns a transport that follows HTTPS_PROXY and NO_PROXY, and
// trusts the PEM certificates in caFile, if one is named, beside the system's.
func NewTransport(caFile string) (http.RoundTripper, error) {
	transport := newTransport()
	if caFile == "" {
		return transport, nil
	}
	advice := data.Say("Name a file that holds the authority's certificate in PEM form.")
	certificates, err := os.ReadFile(caFile)
	if err != nil {
		return nil, data.Fail(data.BadInput, data.Say("The CA file cannot be read: %s.", err.Error()), advice)
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if !roots.AppendCertsFromPEM(certificates) {
		return nil, data.Fail(data.BadInput, data.Say("The CA file %s holds no certificate.", caFile), advice)
	}
	transport.TLSClientConfig = &tls.Config{RootCAs: roots}
	return transport, nil
}

func newTransport() *http.Transport {
	proxyFor := httpproxy.FromEnvironment().ProxyFunc()
	return &http.Transport{
		Proxy:               func(r *http.Request) (*url.URL, error) { return proxyFor(r.URL) },
		DialContext:         (&net.Dialer{Timeout: connectLimit}).DialContext,
		TLSHandshakeTimeout: connectLimit,
		MaxIdleConnsPerHost: 32,
		IdleConnTimeout:     50 * time.Second,
	}
}
