package credentials

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	openapi "github.com/alibabacloud-go/darabonba-openapi/v2/utils"

	"github.com/alicost/alicost/data"
)

const (
	shortestSession = 15 * time.Minute
	usualSession    = time.Hour
)

func (o Options) assumedRole(p profile, source data.Keys) (issuer, error) {
	origin, err := o.stsOrigin(p)
	if err != nil {
		return nil, err
	}
	assume := func(ctx context.Context) (lease, error) {
		key, err := source.Key(ctx)
		if err != nil {
			return lease{}, err
		}
		query, form := o.roleParameters(p, "AssumeRole")
		setIfAny(form, "ExternalId", p.ExternalID)
		sign(query, form, key)
		got, err := o.obtain(ctx, p, stsCall(*origin, query, form, key.Secret, key.Token, p.ExternalID))
		if tokenExpired(err) {
			source.Rejected(key)
		}
		return got, err
	}
	return func(ctx context.Context, _ data.Key) (lease, error) {
		got, err := assume(ctx)
		if tokenExpired(err) {
			return assume(ctx)
		}
		return got, err
	}, nil
}

func tokenExpired(err error) bool {
	refusal, ok := errors.AsType[*data.Error](err)
	return ok && refusal.Code == "InvalidSecurityToken.Expired"
}

func (o Options) oidcRole(p profile) (issuer, error) {
	origin, err := o.stsOrigin(p)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, _ data.Key) (lease, error) {
		// The file is read every time, as its owner keeps replacing the token.
		text, err := os.ReadFile(p.OIDCTokenFile)
		if err != nil {
			// The path is not shown, in case the token was put in its place.
			return lease{}, p.fail(data.Say("The OIDC token file of %s cannot be read: %s.", p.Name, systemReason(err)))
		}
		token := strings.TrimSpace(string(text))
		query, form := o.roleParameters(p, "AssumeRoleWithOIDC")
		form.Set("OIDCProviderArn", p.OIDCProvider)
		form.Set("OIDCToken", token)
		return o.obtain(ctx, p, stsCall(*origin, query, form, token))
	}, nil
}

// usesVPC follows the CLI: the variable counts where the profile is silent.
func (o Options) usesVPC(p profile) bool {
	return strings.EqualFold(cmp.Or(p.EndpointType, o.env("ENDPOINT_TYPE")), "vpc")
}

func (o Options) stsRegion(p profile) string {
	region := cmp.Or(p.STSRegion, o.env("STS_REGION"))
	if o.usesVPC(p) {
		// VPC hosts are regional, so the profile's own region stands in.
		return cmp.Or(region, p.Region, o.env("REGION_ID"))
	}
	return region
}

func (o Options) stsHost(p profile) string {
	region := o.stsRegion(p)
	switch {
	case region == "":
		return "sts.aliyuncs.com"
	case o.usesVPC(p), p.InVPC, o.enabled("VPC_ENDPOINT_ENABLED"):
		return "sts-vpc." + region + ".aliyuncs.com"
	}
	return "sts." + region + ".aliyuncs.com"
}

func (o Options) stsOrigin(p profile) (*url.URL, error) {
	origin, ok := secureOrigin(cmp.Or(p.STSEndpoint, o.env("STS_ENDPOINT"), o.stsHost(p)))
	if !ok {
		return nil, p.lacks("sts_endpoint")
	}
	return origin, nil
}

func (o Options) roleParameters(p profile, action string) (query, form url.Values) {
	seconds := cmp.Or(p.Seconds, int(usualSession.Seconds()))
	seconds = max(seconds, int(shortestSession.Seconds()))
	query = url.Values{
		"Action": {action}, "Version": {"2015-04-01"}, "Format": {"JSON"},
		"Timestamp": {o.Now().UTC().Format(time.RFC3339)},
	}
	form = url.Values{
		"RoleArn": {p.RoleARN}, "DurationSeconds": {strconv.Itoa(seconds)},
		"RoleSessionName": {cmp.Or(p.SessionName, o.env("ROLE_SESSION_NAME"), "alicost")},
	}
	setIfAny(form, "Policy", p.Policy)
	return query, form
}

// sign adds to the query a signature of it and the form.
func sign(query, form url.Values, key data.Key) {
	query.Set("AccessKeyId", key.ID)
	query.Set("SignatureMethod", "HMAC-SHA1")
	query.Set("SignatureVersion", "1.0")
	query.Set("SignatureNonce", rand.Text())
	setIfAny(query, "SecurityToken", key.Token)
	signed := map[string]*string{}
	for _, part := range []url.Values{query, form} {
		for name, values := range part {
			signed[name] = &values[0]
		}
	}
	query.Set("Signature", *openapi.GetRPCSignature(signed, new(http.MethodPost), &key.Secret))
}

func stsCall(address url.URL, query, form url.Values, secrets ...string) call {
	address.RawQuery = query.Encode()
	return call{
		operation: query.Get("Action"), method: http.MethodPost, url: &address,
		header: http.Header{"Content-Type": {formEncoded}}, body: form.Encode(), secrets: secrets,
	}
}

func setIfAny(values url.Values, name, value string) {
	if value != "" {
		values.Set(name, value)
	}
}
