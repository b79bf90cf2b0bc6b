package credentials

import (
	"context"
	"net/http"
	"net/url"

	"github.com/alicost/alicost/data"
)

func (o Options) credentialsURI(p profile) (issuer, error) {
	if o.enabled("DISABLE_EXTERNAL_PROCESS") {
		return nil, data.Fail(data.BadCredentials,
			data.Say("%s gets its keys from a URI, which ALIBABA_CLOUD_DISABLE_EXTERNAL_PROCESS forbids.", p.Name),
			data.Say("Unset that variable, or choose another profile with --profile."))
	}
	address, err := url.Parse(p.URI)
	if err != nil || address.Hostname() == "" || address.Scheme != "http" && address.Scheme != "https" {
		return nil, p.lacks("credentials_uri")
	}
	password, _ := address.User.Password()
	secrets := []string{password}
	for _, values := range address.Query() {
		secrets = append(secrets, values...)
	}
	return func(ctx context.Context, _ data.Key) (lease, error) {
		return o.obtain(ctx, p, call{method: http.MethodGet, url: address, secrets: secrets})
	}, nil
}
