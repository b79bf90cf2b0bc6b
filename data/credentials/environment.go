package credentials

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/alicost/alicost/data"
)

const (
	envPrefix = "ALIBABA_CLOUD_"
	envLabel  = "env"
)

// The CLI also accepts two older spellings of the prefix.
func envPrefixes() []string { return []string{envPrefix, "ALIBABACLOUD_", "ALICLOUD_"} }

func (o Options) env(suffix string) string {
	for _, prefix := range envPrefixes() {
		if value := strings.TrimSpace(o.Getenv(prefix + suffix)); value != "" {
			return value
		}
	}
	return ""
}

func (o Options) enabled(suffix string) bool {
	value := o.env(suffix)
	return value == "1" || strings.EqualFold(value, "true")
}

func (o Options) cliConfigPath() string {
	if o.Profile == "" && o.enabled("CLI_PROFILE_DISABLED") {
		return ""
	}
	if path := o.env("CONFIG_FILE"); path != "" {
		return path
	}
	inHome := o.inHome(".aliyun", "config.json")
	if _, err := os.Stat(inHome); errors.Is(err, fs.ErrNotExist) {
		return cmp.Or(o.homeDriveConfigPath(), inHome)
	}
	return inHome
}

// homeDriveConfigPath is where the CLI keeps its file on Windows. In a domain,
// HOMEDRIVE and HOMEPATH often name a share, away from USERPROFILE.
func (o Options) homeDriveConfigPath() string {
	home := o.Getenv("HOMEDRIVE") + o.Getenv("HOMEPATH")
	if o.Home == "" || !filepath.IsAbs(home) {
		return ""
	}
	return filepath.Join(home, ".aliyun", "config.json")
}

func (o Options) sharedFilePath() string {
	return cmp.Or(o.env("CREDENTIALS_FILE"), o.inHome(".alibabacloud", "credentials"))
}

func (o Options) inHome(folder, file string) string {
	if o.Home == "" {
		return ""
	}
	return filepath.Join(o.Home, folder, file)
}

// environmentBeforeFiles returns what the SDKs prefer to any file.
func (o Options) environmentBeforeFiles() (p profile, found bool, err error) {
	// A key's parts share one prefix, so that two keys are never mixed. A token
	// with no key is passed over: Terraform sets one beside keys of other names.
	for _, prefix := range envPrefixes() {
		p = o.environmentKey(prefix)
		switch {
		case p.KeyID != "" && p.Secret != "":
			return p, true, nil
		case p.KeyID != "":
			return p, false, errHalfSet(prefix+"ACCESS_KEY_ID", prefix+"ACCESS_KEY_SECRET")
		case p.Secret != "":
			return p, false, errHalfSet(prefix+"ACCESS_KEY_SECRET", prefix+"ACCESS_KEY_ID")
		}
	}
	p = profile{Name: envLabel, Mode: modeOIDC, RoleARN: o.env("ROLE_ARN"),
		OIDCProvider: o.env("OIDC_PROVIDER_ARN"), OIDCTokenFile: o.env("OIDC_TOKEN_FILE")}
	switch {
	case p.OIDCProvider == "" && p.OIDCTokenFile == "":
		return p, false, nil
	case p.OIDCProvider == "":
		return p, false, errHalfSet(envPrefix+"OIDC_TOKEN_FILE", envPrefix+"OIDC_PROVIDER_ARN")
	case p.OIDCTokenFile == "":
		return p, false, errHalfSet(envPrefix+"OIDC_PROVIDER_ARN", envPrefix+"OIDC_TOKEN_FILE")
	case p.RoleARN == "":
		return p, false, errHalfSet(envPrefix+"OIDC_PROVIDER_ARN", envPrefix+"ROLE_ARN")
	}
	return p, true, nil
}

// environmentAfterFiles returns what counts only when no file has a profile.
func (o Options) environmentAfterFiles() (profile, bool) {
	if role := o.env("ECS_METADATA"); role != "" {
		return profile{Name: envLabel, Mode: modeInstanceRole, RoleName: role}, true
	}
	if uri := o.env("CREDENTIALS_URI"); uri != "" {
		return profile{Name: envLabel, Mode: modeURI, URI: uri}, true
	}
	// Names without a prefix may be meant for another program, so they go last.
	p := o.environmentKey("")
	return p, p.KeyID != "" && p.Secret != ""
}

func (o Options) environmentKey(prefix string) profile {
	read := func(suffix string) string { return strings.TrimSpace(o.Getenv(prefix + suffix)) }
	p := profile{
		Name:   envLabel,
		KeyID:  read("ACCESS_KEY_ID"),
		Secret: read("ACCESS_KEY_SECRET"),
		Token:  read("SECURITY_TOKEN"),
	}
	// Beside an OIDC provider, the role is that provider's and not this key's.
	if o.env("OIDC_PROVIDER_ARN") == "" {
		p.RoleARN = o.env("ROLE_ARN")
		p.ExternalID = o.env("EXTERNAL_ID")
	}
	p.normalizeMode()
	return p
}

func errHalfSet(set, missing string) error {
	return data.Fail(data.BadCredentials,
		data.Say("%s is set, but %s is not.", set, missing),
		data.Say("Set both or neither, or choose a profile with --profile."))
}
