package bss

import (
	"net/netip"
	"net/url"
	"strings"

	"github.com/alicost/alicost/data"
)

// Site is where an account is registered, which decides the host that has its
// bills. It has nothing to do with where its resources run.
type Site string

// The sites.
const (
	China         Site = "china"
	International Site = "intl"
)

func (s Site) other() Site {
	if s == China {
		return International
	}
	return China
}

type endpoint struct{ scheme, host string }

func (s Site) endpoint() endpoint {
	if s == International {
		return endpoint{"https", "business.ap-southeast-1.aliyuncs.com"}
	}
	return endpoint{"https", "business.aliyuncs.com"}
}

func parseEndpoint(text string) (endpoint, error) {
	if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
		text = "https://" + text
	}
	// The text is not quoted back, as it may hold a password.
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" ||
		strings.Trim(u.Path, "/") != "" || u.Scheme != "https" && u.Scheme != "http" {
		return endpoint{}, data.Fail(data.BadInput, data.Say("The endpoint is not a host name or a plain URL."),
			data.Say("Write it like business.vpc-proxy.aliyuncs.com or https://host:8443."))
	}
	address, _ := netip.ParseAddr(u.Hostname())
	if u.Scheme == "http" && !address.IsLoopback() && !strings.EqualFold(u.Hostname(), "localhost") {
		return endpoint{}, data.Fail(data.BadInput, data.Say("Bills and keys would travel to %s unencrypted.", u.Host),
			data.Say("Use https://; http:// is only for this machine's loopback address."))
	}
	return endpoint{u.Scheme, strings.ToLower(u.Host)}, nil
}
