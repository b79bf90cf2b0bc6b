package bss

import (
	"net/netip"
	"net/url"
	"strings"

	"github.com/alicost/alicost/data"
)

type endpoint struct{ scheme, host string }

func (s Site) endpoint() endpoint {
	if s == International {
		return endpoint{"https", "business.ap-southeast-1.aliyuncs.com"}
	}
	return endpoint{"https", "business.aliyuncs.com"}
}

func (s Site) vpcEndpoint() endpoint {
	if s == International {
		return endpoint{"https", "business-intl.vpc-proxy.aliyuncs.com"}
	}
	return endpoint{"https", "business.vpc-proxy.aliyuncs.com"}
}

// endpointFor returns where the source sends what is meant for a site.
func (s *Source) endpointFor(site Site) endpoint {
	switch {
	case s.endpoint != endpoint{}:
		return s.endpoint
	case s.config.VPC:
		return site.vpcEndpoint()
	}
	return site.endpoint()
}

// site returns the site that one of Alibaba's hosts belongs to, or "".
func (e endpoint) site() Site {
	switch {
	case !strings.HasSuffix(e.host, ".aliyuncs.com"):
		return ""
	case strings.Contains(e.host, "-intl."), strings.Contains(e.host, ".ap-southeast-1."):
		return International
	}
	return China
}

func parseEndpoint(text string) (endpoint, error) {
	text = strings.TrimSpace(text)
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	// The text is not quoted back, as it may hold a password.
	u, err := url.Parse(text)
	if err != nil || !isPlainURL(u) {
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

func isPlainURL(u *url.URL) bool {
	isHTTP := u.Scheme == "https" || u.Scheme == "http"
	hasExtras := u.User != nil || u.RawQuery != "" || u.Fragment != "" || strings.Trim(u.Path, "/") != ""
	return isHTTP && u.Hostname() != "" && !hasExtras
}
