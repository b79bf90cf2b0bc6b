package credentials

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

const defaultProfile = "default"

// The aliyun CLI's names for the ways of getting a key.
const (
	modeKey             = "AK"
	modeToken           = "StsToken"
	modeRole            = "RamRoleArn"
	modeChainedRole     = "ChainableRamRoleArn"
	modeInstanceRole    = "EcsRamRole"
	modeRoleViaInstance = "RamRoleArnWithRoleName"
	modeOIDC            = "OIDC"
	modeExternal        = "External"
	modeURI             = "CredentialsURI"
	modeCloudSSO        = "CloudSSO"
	modeOAuth           = "OAuth"
)

func modes() []string {
	return []string{modeKey, modeToken, modeRole, modeChainedRole, modeInstanceRole, modeRoleViaInstance,
		modeOIDC, modeExternal, modeURI, modeCloudSSO, modeOAuth}
}

// profile is one way of getting a key, from either file or the environment.
type profile struct {
	Name   string `json:"name" ini:"-"`
	Mode   string `json:"mode" ini:"type"`
	Region string `json:"region_id" ini:"region_id"`
	Site   string `json:"site" ini:"-"`

	KeyID      string `json:"access_key_id" ini:"access_key_id"`
	Secret     string `json:"access_key_secret" ini:"access_key_secret"`
	Token      string `json:"sts_token" ini:"security_token"`
	KeyExpires int64  `json:"sts_expiration" ini:"-"`

	RoleARN     string `json:"ram_role_arn" ini:"role_arn"`
	RoleName    string `json:"ram_role_name" ini:"role_name"`
	SessionName string `json:"ram_session_name" ini:"role_session_name"`
	Seconds     int    `json:"expired_seconds" ini:"role_session_expiration"`
	ExternalID  string `json:"external_id" ini:"external_id"`
	Policy      string `json:"policy" ini:"policy"`
	Source      string `json:"source_profile" ini:"-"`
	STSRegion   string `json:"sts_region" ini:"sts_region"`
	STSEndpoint string `json:"sts_endpoint" ini:"sts_endpoint"`
	InVPC       bool   `json:"enable_vpc" ini:"enable_vpc"`

	EndpointType string `json:"endpoint_type" ini:"-"`

	OIDCProvider  string `json:"oidc_provider_arn" ini:"oidc_provider_arn"`
	OIDCTokenFile string `json:"oidc_token_file" ini:"oidc_token_file_path"`
	Command       string `json:"process_command" ini:"-"`
	URI           string `json:"credentials_uri" ini:"credentials_uri"`

	SSOURL     string `json:"cloud_sso_sign_in_url" ini:"-"`
	SSOAccount string `json:"cloud_sso_account_id" ini:"-"`
	SSOAccess  string `json:"cloud_sso_access_config" ini:"-"`
	SSOToken   string `json:"access_token" ini:"-"`
	SSOExpires int64  `json:"cloud_sso_access_token_expire" ini:"-"`

	OAuthSite    string `json:"oauth_site_type" ini:"-"`
	OAuthToken   string `json:"oauth_access_token" ini:"-"`
	OAuthExpires int64  `json:"oauth_access_token_expire" ini:"-"`
	OAuthRefresh string `json:"oauth_refresh_token" ini:"-"`

	file   string // "" for the environment
	shared bool   // the file is the SDKs', which the CLI does not edit
}

// normalizeMode spells the mode as the CLI does and, like it, infers a missing one.
func (p *profile) normalizeMode() {
	for _, mode := range modes() {
		if strings.EqualFold(p.Mode, mode) {
			p.Mode = mode
		}
	}
	switch {
	case p.Mode != "":
	case p.KeyID != "" && p.Token != "":
		p.Mode = modeToken
	case p.KeyID != "" && p.RoleARN != "":
		p.Mode = modeRole
	case p.KeyID != "":
		p.Mode = modeKey
	case p.RoleName != "":
		p.Mode = modeInstanceRole
	case p.Command != "":
		p.Mode = modeExternal
	case p.OIDCProvider != "":
		p.Mode = modeOIDC
	case p.SSOURL != "":
		p.Mode = modeCloudSSO
	}
}

func (p profile) key() data.Key { return data.Key{ID: p.KeyID, Secret: p.Secret, Token: p.Token} }

// site guesses. The CLI writes "china" whatever the account, so that says nothing.
func (p profile) site() string {
	switch {
	case p.Mode == modeOAuth && strings.EqualFold(p.OAuthSite, "CN"):
		return "china"
	case p.Mode == modeOAuth, p.Site == "international", p.Site == "intl":
		return "intl"
	case strings.HasPrefix(p.Region, "cn-"):
		return "china"
	case p.Region != "":
		return "intl"
	}
	return ""
}

// fail blames the profile's settings, and says where to mend them.
func (p profile) fail(cause data.Phrase) *data.Error {
	advice := data.Say("Set it up again with `aliyun configure --profile %s`.", p.Name)
	switch {
	case p.file == "":
		advice = data.Say("Set the ALIBABA_CLOUD_* variables afresh, then start alicost again.")
	case p.shared:
		advice = data.Say("Correct [%s] in %s.", p.Name, p.file)
	case p.Mode == modeCloudSSO || p.Mode == modeOAuth:
		advice = data.Say("Log in again with `aliyun configure --profile %s --mode %s`.", p.Name, p.Mode)
	}
	return data.Fail(data.BadCredentials, cause, advice)
}

type profiles []profile

func (all profiles) index(name string) int {
	return slices.IndexFunc(all, func(p profile) bool { return p.Name == name })
}

func (all profiles) named(name string) (profile, bool) {
	if at := all.index(name); at >= 0 {
		return all[at], true
	}
	return profile{}, false
}

func (all profiles) names() []string {
	var names []string
	for _, p := range all {
		if p.Name != "" {
			names = append(names, p.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
