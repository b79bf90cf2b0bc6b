package credentials

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"strconv"
	"syscall"

	"gopkg.in/ini.v1"

	"github.com/alicost/alicost/data"
)

const byteOrderMark = "\uFEFF"

// cliConfig is the aliyun CLI's config.json.
type cliConfig struct {
	Current  string   `json:"current"`
	Profiles profiles `json:"profiles"`
}

func readCLIConfig(path string) (cliConfig, error) {
	read := func() (cliConfig, error) {
		text, err := readIfPresent(path)
		if err != nil {
			return cliConfig{}, err
		}
		return parseCLIConfig(path, text)
	}
	config, err := read()
	// Another copy of alicost may have been half way through saving a token.
	if err != nil && awaitUnlock(path) {
		return read()
	}
	return config, err
}

func parseCLIConfig(path string, text []byte) (cliConfig, error) {
	var config cliConfig
	text = bytes.TrimPrefix(text, []byte(byteOrderMark))
	if len(bytes.TrimSpace(text)) == 0 {
		return config, nil
	}
	if err := json.Unmarshal(text, &config); err != nil {
		// The decoder's own words quote the file, so only the place is told.
		var offset int64
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			offset = syntax.Offset
		} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			offset = mismatch.Offset
		}
		before := text[:min(max(offset-1, 0), int64(len(text)))]
		line := bytes.Count(before, []byte("\n")) + 1
		return cliConfig{}, malformed(path + ":" + strconv.Itoa(line))
	}
	for i := range config.Profiles {
		config.Profiles[i].file = path
		config.Profiles[i].normalizeMode()
	}
	return config, nil
}

// readSharedFile reads the SDKs' ~/.alibabacloud/credentials.
func readSharedFile(path string) (profiles, error) {
	text, err := readIfPresent(path)
	if err != nil || len(text) == 0 {
		return nil, err
	}
	file, err := ini.Load(text)
	if err != nil {
		return nil, malformed(path)
	}
	modeOfType := map[string]string{
		"access_key": modeKey, "sts": modeToken, "ram_role_arn": modeRole,
		"ecs_ram_role": modeInstanceRole, "oidc_role_arn": modeOIDC, "credentials_uri": modeURI,
	}
	var all profiles
	for _, section := range file.Sections() {
		if len(section.Keys()) == 0 || !section.Key("enable").MustBool(true) {
			continue
		}
		p := profile{Name: section.Name(), file: path, shared: true}
		if section.MapTo(&p) != nil {
			return nil, malformed(path)
		}
		p.Mode = cmp.Or(modeOfType[p.Mode], p.Mode)
		p.normalizeMode()
		all = append(all, p)
	}
	return all, nil
}

func readIfPresent(path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	// Service accounts often have /dev/null for a home.
	if err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR) {
		return nil, unreadable(path, err)
	}
	return text, nil
}

func unreadable(path string, err error) error {
	return data.Fail(data.BadCredentials,
		data.Say("%s cannot be read: %s.", path, systemReason(err)),
		data.Say("Check the path and its permissions."))
}

// systemReason is the operating system's part of an error, without the path.
func systemReason(err error) string {
	if inner := errors.Unwrap(err); inner != nil {
		return inner.Error()
	}
	return err.Error()
}

func malformed(place string) error {
	return data.Fail(data.BadCredentials,
		data.Say("The credentials file %s is malformed.", place),
		data.Say("Correct it, or move it away and run `aliyun configure`."))
}
