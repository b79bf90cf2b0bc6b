package credentials

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// keySource is a profile made ready for use.
type keySource struct {
	keys data.Keys
	// identity is everything known, without asking, about whose keys they are.
	identity []string
	// certain says that identity settles the account.
	certain bool
	site    string
}

// build follows p's sources. visited holds the profiles that led to p.
func (o Options) build(p profile, known profiles, visited []string) (keySource, error) {
	if err := p.complete(); err != nil {
		return keySource{}, err
	}
	s := keySource{site: p.site(), certain: true}
	var issue issuer
	var err error
	switch p.Mode {
	case modeKey:
		s.keys = data.Key{ID: p.KeyID, Secret: p.Secret}
		s.identity = []string{"key", p.KeyID}
		return s, nil
	case modeToken:
		issue = fixedToken(p)
		s.identity = []string{"key", p.KeyID}
	case modeRole, modeChainedRole, modeRoleViaInstance:
		var source keySource
		source, err = o.sourceOf(p, known, visited)
		if err != nil {
			return keySource{}, err
		}
		issue, err = o.assumedRole(p, source.keys)
		// A role's ARN holds its account's ID.
		s.identity = []string{"role", p.RoleARN, p.Policy}
		s.site = cmp.Or(source.site, s.site)
	case modeOIDC:
		issue, err = o.oidcRole(p)
		s.identity = []string{"role", p.RoleARN, p.Policy}
	case modeCloudSSO:
		issue, err = o.cloudSSO(p)
		s.identity = p.ssoIdentity()
	case modeOAuth:
		issue, err = o.oauth(p)
		// The profile names no account: a new login shows only in its tokens.
		s.identity = []string{p.Mode, p.OAuthSite, cmp.Or(p.OAuthRefresh, p.OAuthToken, p.KeyID)}
	case modeInstanceRole:
		p.RoleName = cmp.Or(p.RoleName, o.env("ECS_METADATA"))
		issue, err = o.instanceRole(p)
		s.identity = p.localIdentity(p.RoleName)
		s.certain = false
	case modeURI:
		issue, err = o.credentialsURI(p)
		s.identity = p.localIdentity(p.URI)
		s.certain = false
	case modeExternal:
		issue, err = o.external(p)
		s.identity = p.localIdentity(p.Command)
		s.certain = false
	default:
		err = p.fail(data.Say("Profile %s has a mode that alicost cannot use. It can use: %s.",
			p.Name, strings.Join(modes(), ", ")))
	}
	s.keys = newRenewer(issue, o.Now)
	return s, err
}

// sourceOf returns the keys with which p assumes its role.
func (o Options) sourceOf(p profile, known profiles, visited []string) (keySource, error) {
	if p.Mode != modeChainedRole {
		switch {
		case p.Mode == modeRoleViaInstance:
			p.Mode = modeInstanceRole
		case p.Token != "":
			p.Mode = modeToken
		default:
			p.Mode = modeKey
		}
		return o.build(p, nil, nil)
	}
	visited = append(visited, p.Name)
	if slices.Contains(visited, p.Source) {
		loop := strings.Join(append(visited, p.Source), " > ")
		return keySource{}, p.fail(data.Say("The source_profile settings form a loop: %s.", loop))
	}
	source, found := known.named(p.Source)
	if !found {
		return keySource{}, noSuchProfile(data.BadCredentials, p.Source, known)
	}
	// The whole chain is asked from the same network.
	if o.usesVPC(p) && source.EndpointType == "" {
		source.EndpointType = p.EndpointType
		source.STSRegion = cmp.Or(source.STSRegion, o.stsRegion(p))
	}
	return o.build(source, known, visited)
}

// complete checks that the settings which p's mode needs are there. None is
// taken from the environment, whose keys may be another account's.
func (p profile) complete() error {
	for _, need := range []struct {
		setting, value string
		modes          []string
	}{
		{"mode", p.Mode, []string{""}},
		{"access_key_id", p.KeyID, []string{modeKey, modeToken, modeRole}},
		{"access_key_secret", p.Secret, []string{modeKey, modeToken, modeRole}},
		{"sts_token", p.Token, []string{modeToken}},
		{"ram_role_arn", p.RoleARN, []string{modeRole, modeChainedRole, modeRoleViaInstance, modeOIDC}},
		{"source_profile", p.Source, []string{modeChainedRole}},
		{"oidc_provider_arn", p.OIDCProvider, []string{modeOIDC}},
		{"oidc_token_file", p.OIDCTokenFile, []string{modeOIDC}},
		{"process_command", p.Command, []string{modeExternal}},
		{"credentials_uri", p.URI, []string{modeURI}},
		{"cloud_sso_sign_in_url", p.SSOURL, []string{modeCloudSSO}},
		{"cloud_sso_account_id", p.SSOAccount, []string{modeCloudSSO}},
		{"cloud_sso_access_config", p.SSOAccess, []string{modeCloudSSO}},
	} {
		if strings.TrimSpace(need.value) == "" && slices.Contains(need.modes, p.Mode) {
			return p.lacks(need.setting)
		}
	}
	return nil
}

// lacks reports a setting, given by the CLI's name, that is missing or unusable.
func (p profile) lacks(setting string) error {
	if p.shared {
		inSharedFile := map[string]string{
			"mode":            "type",
			"sts_token":       "security_token",
			"ram_role_arn":    "role_arn",
			"oidc_token_file": "oidc_token_file_path",
		}
		setting = cmp.Or(inSharedFile[setting], setting)
	}
	return p.fail(data.Say("Profile %s has no usable %s.", p.Name, setting))
}

// localIdentity includes the machine, as a home folder can be shared by hosts
// on which the same command, address or role name means different accounts.
func (p profile) localIdentity(setting string) []string {
	host, _ := os.Hostname()
	return []string{p.Mode, setting, p.file, p.Name, host}
}

// fixedToken serves a temporary key that nothing here can renew. A newer one
// in the file is not picked up, since it may be another account's.
func fixedToken(p profile) issuer {
	return func(_ context.Context, rejected data.Key) (lease, error) {
		if rejected == p.key() {
			return lease{}, p.fail(data.Say("The temporary key of %s has expired, and alicost cannot renew it.", p.Name))
		}
		return lease{key: p.key()}, nil
	}
}
