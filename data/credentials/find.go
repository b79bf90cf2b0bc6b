package credentials

import (
	"cmp"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// Options says where to look for keys and how to reach those who issue them.
type Options struct {
	// Profile is an explicit choice, which wins over keys in the environment.
	Profile string
	// Getenv defaults to os.Getenv.
	Getenv func(string) string
	// Home holds .aliyun and .alibabacloud. If it is empty, neither is read.
	// Where it lacks the CLI's file, HOMEDRIVE and HOMEPATH are tried for that.
	Home string
	// Transport defaults to http.DefaultTransport. The instance metadata
	// address is asked only through an *http.Transport, as the proxy of any
	// other kind cannot be switched off.
	Transport http.RoundTripper
	// Now defaults to time.Now.
	Now func() time.Time
}

func (o Options) withDefaults() Options {
	if o.Getenv == nil {
		o.Getenv = os.Getenv
	}
	if o.Transport == nil {
		o.Transport = http.DefaultTransport
	}
	if o.Now == nil {
		o.Now = time.Now
	}
	return o
}

// Find chooses the credentials to use. It reads files, but runs no command and
// makes no request. Credentials that are set up wrongly are an error, never a
// reason to try the next place, which may be another account's.
func Find(options Options) (*Provider, error) {
	o := options.withDefaults()
	chosen, known, err := o.choose()
	if err != nil {
		return nil, err
	}
	found, err := o.build(chosen, known, nil)
	if err != nil {
		return nil, err
	}
	provider := newProvider(chosen, found)
	provider.usesVPC = o.usesVPC(chosen)
	provider.notices = o.differencesFromCLI(chosen)
	return provider, nil
}

// Profiles lists the names that Options.Profile accepts, sorted. A file that
// cannot be read adds none.
func Profiles(options Options) []string {
	o := options.withDefaults()
	config, _ := readCLIConfig(o.cliConfigPath())
	shared, _ := readSharedFile(o.sharedFilePath())
	return slices.Concat(config.Profiles, shared).names()
}

// choose returns the profile to use, and those that it may name as its source.
func (o Options) choose() (profile, profiles, error) {
	if o.Profile == "" {
		if p, found, err := o.environmentBeforeFiles(); found || err != nil {
			return p, nil, err
		}
	}
	name := cmp.Or(o.Profile, o.env("PROFILE"))
	if o.Profile != "" || !o.enabled("IGNORE_PROFILE") {
		if p, known, err := o.fromFiles(name); p.Name != "" || err != nil {
			return p, known, err
		}
	}
	if p, found := o.environmentAfterFiles(); found {
		return p, nil, nil
	}
	return profile{}, nil, data.Fail(data.NoCredentials,
		data.Say("No Alibaba Cloud credentials were found."),
		data.Say("Set ALIBABA_CLOUD_ACCESS_KEY_ID and ALIBABA_CLOUD_ACCESS_KEY_SECRET, or run `aliyun configure`."))
}

// fromFiles returns a nameless profile if none is asked for and none is set up.
func (o Options) fromFiles(name string) (profile, profiles, error) {
	config, err := readCLIConfig(o.cliConfigPath())
	if err != nil {
		return profile{}, nil, err
	}
	p, inConfig := config.Profiles.named(cmp.Or(name, config.Current, defaultProfile))
	// The CLI writes a blank profile before it has been given any keys.
	if inConfig && (p.Mode != "" || name != "") {
		return p, config.Profiles, nil
	}
	shared, err := readSharedFile(o.sharedFilePath())
	if err != nil {
		return profile{}, nil, err
	}
	known := slices.Concat(config.Profiles, shared)
	if name == "" && !inConfig && len(config.Profiles) > 0 && config.Current != "" {
		return profile{}, nil, noSuchProfile(data.BadCredentials, config.Current, known)
	}
	if p, found := shared.named(cmp.Or(name, defaultProfile)); found {
		return p, nil, nil
	}
	if name != "" {
		return profile{}, nil, noSuchProfile(data.BadInput, name, known)
	}
	return profile{}, nil, nil
}

func noSuchProfile(kind data.Kind, name string, known profiles) error {
	advice := data.Say("Create it with `aliyun configure --profile %s`.", name)
	if len(known) > 0 {
		advice = data.Say("The profiles are: %s.", strings.Join(known.names(), ", "))
	}
	return data.Fail(kind, data.Say("There is no profile named %s.", name), advice)
}
