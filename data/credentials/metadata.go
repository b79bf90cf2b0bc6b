package credentials

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	metadataHost    = "100.100.100.200"
	metadataTimeout = 2 * time.Second
	rolesPath       = "/latest/meta-data/ram/security-credentials/"
)

func (o Options) instanceRole(p profile) (issuer, error) {
	if _, err := o.metadataTransport(p); err != nil {
		return nil, err
	}
	return func(ctx context.Context, _ data.Key) (lease, error) {
		header := http.Header{}
		token, err := o.send(ctx, p, metadataCall(http.MethodPut, "/latest/api/token",
			http.Header{"X-Aliyun-Ecs-Metadata-Token-Ttl-Seconds": {"60"}}))
		if err == nil {
			header.Set("X-Aliyun-Ecs-Metadata-Token", strings.TrimSpace(string(token)))
		} else if o.enabled("IMDSV1_DISABLED") {
			return lease{}, err
		}
		role := p.RoleName
		if role == "" {
			name, err := o.send(ctx, p, metadataCall(http.MethodGet, rolesPath, header))
			if err != nil {
				return lease{}, err
			}
			role = strings.TrimSpace(string(name))
		}
		return o.obtain(ctx, p, metadataCall(http.MethodGet, rolesPath+role, header))
	}, nil
}

func metadataCall(method, path string, header http.Header) call {
	return call{
		method: method, url: &url.URL{Scheme: "http", Host: metadataHost, Path: path},
		header: header, secrets: header.Values("X-Aliyun-Ecs-Metadata-Token"),
	}
}

// metadataTransport has no proxy: a proxy would see the keys, or answer with
// those of its own instance.
func (o Options) metadataTransport(p profile) (http.RoundTripper, error) {
	if o.enabled("ECS_METADATA_DISABLED") {
		return nil, data.Fail(data.BadCredentials,
			data.Say("%s needs the instance metadata service, which ALIBABA_CLOUD_ECS_METADATA_DISABLED forbids.", p.Name),
			data.Say("Unset that variable, or choose another profile with --profile."))
	}
	transport, ok := o.Transport.(*http.Transport)
	if !ok {
		return nil, data.Fail(data.Failed,
			data.Say("The instance metadata service cannot be reached without risk of a proxy."),
			data.Say("Choose another profile with --profile."))
	}
	direct := transport.Clone()
	direct.Proxy = nil
	return direct, nil
}
