package credentials_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/credentials"
)

const (
	otherProfile = `{"name":"other","mode":"ak","access_key_id":"LTAI2","access_key_secret":"hush2"}`
	sharedText   = "[default]\nenable = true # on\ntype = access_key # kind\naccess_key_id = LTAI3\naccess_key_secret = hush3\n" +
		"[sdk]\ntype = sts\naccess_key_id = STS.4\naccess_key_secret = hush4\nsecurity_token = hush\n" +
		"[off]\nenable = false\ntype = ecs_ram_role\n"
)

func TestOrderOfPlaces(t *testing.T) {
	for _, c := range []struct{ flag, env, label, key string }{
		{"", "", "p", "LTAI1"},
		{"", envKey, "env", "LTAI0"},
		{"", envKey + " _PROFILE=other", "env", "LTAI0"},
		{"", "ALICLOUD_ACCESS_KEY_ID=LTAI0 ALICLOUD_ACCESS_KEY_SECRET=hush0", "env", "LTAI0"},
		{"other", envKey + " _PROFILE=p", "other", "LTAI2"},
		{"other", "_ACCESS_KEY_ID=half _IGNORE_PROFILE=TRUE _CLI_PROFILE_DISABLED=true", "other", "LTAI2"},
		{"", "_PROFILE=other", "other", "LTAI2"},
		{"sdk", "", "sdk", "STS.4"},
		{"", "_CLI_PROFILE_DISABLED=true", "default", "LTAI3"},
		{"", "_ECS_METADATA=role ACCESS_KEY_ID=bare ACCESS_KEY_SECRET=hush", "p", "LTAI1"},
		{"", "_IGNORE_PROFILE=TRUE ACCESS_KEY_ID=bare ACCESS_KEY_SECRET=hush", "env", "bare"},
	} {
		t.Run(c.flag+" "+c.env, func(t *testing.T) {
			m := newMachine(t)
			m.configure(`"mode":"AK",`+longKey, otherProfile)
			m.write(sharedFile, sharedText)
			m.set(strings.Fields(c.env)...)
			provider := m.find(c.flag)
			m.wantKey(provider, c.key)
			m.same(provider.Label(), c.label)
			m.same(len(m.dialled), 0)
		})
	}
}

func TestFilesCanBeElsewhere(t *testing.T) {
	m := newMachine(t)
	m.set("_CONFIG_FILE="+m.write("a", "\uFEFF"+`{"profiles":[`+otherProfile+`]}`), "_CREDENTIALS_FILE="+m.write("b", sharedText))
	m.same(credentials.Profiles(m.options("")), "[default other sdk]")
	m.same(m.find("other").Mode(), "AK")
}

func TestNothingConfigured(t *testing.T) {
	m := newMachine(t)
	m.wantFindError("", data.NoCredentials, "ALIBABA_CLOUD_ACCESS_KEY_ID", "aliyun configure")
	m.wantFindError("prod", data.BadInput, "aliyun configure --profile prod")
	m.configure(`"mode":"","output_format":"json"`)
	m.wantFindError("", data.NoCredentials)
	m.home = m.write("not-a-folder", "")
	m.wantFindError("", data.NoCredentials)
}

func TestBadSetUpsStopTheSearch(t *testing.T) {
	for _, c := range []struct{ settings, want string }{
		{`"mode":"AK"`, "access_key_id"},
		{`"mode":"AK","access_key_id":"LTAI1","access_key_secret":""`, "access_key_secret"},
		{`"mode":"StsToken",` + longKey, "sts_token"},
		{`"mode":"RamRoleArn",` + longKey, "ram_role_arn"},
		{`"mode":"RamRoleArn","sts_endpoint":"http://sts.test",` + longKey + "," + role, "sts_endpoint"},
		{`"mode":"RsaKeyPair","private_key":"hush"`, "cannot use"},
		{`"mode":"External","process_command":"tool 'hush"`, "process_command"},
		{`"mode":"CredentialsURI","credentials_uri":"ftp://u:hush@host.test"`, "credentials_uri"},
		{`"mode":"OAuth","oauth_site_type":"EU"`, "oauth_site_type"},
		{`"mode":"ChainableRamRoleArn","source_profile":"p",` + role, "loop: p > p"},
		{`"mode":"ChainableRamRoleArn","source_profile":"a",` + role, "loop: p > a > b > a"},
		{`"mode":"ChainableRamRoleArn","source_profile":"gone",` + role, "named gone. The profiles are: a, b, p."},
	} {
		t.Run(c.want, func(t *testing.T) {
			m := newMachine(t)
			m.configure(c.settings,
				`{"name":"a","mode":"ChainableRamRoleArn","source_profile":"b",`+role+`}`,
				`{"name":"b","mode":"ChainableRamRoleArn","source_profile":"a",`+role+`}`)
			m.write(sharedFile, sharedText)
			m.set("_ECS_METADATA=role", "_ROLE_ARN="+roleARN)
			m.wantFindError("", data.BadCredentials, c.want)
			m.set("_ACCESS_KEY_ID=LTAI0", "_ACCESS_KEY_SECRET=hush0", "_SECURITY_TOKEN=hush")
			m.wantFindError("p", data.BadCredentials, c.want)
		})
	}
}

func TestMistypedProfileListsTheRealOnes(t *testing.T) {
	m := newMachine(t)
	m.configure(longKey, otherProfile)
	m.write(sharedFile, sharedText)
	m.set("_ECS_METADATA=role", "_PROFILE=typo")
	m.wantFindError("othre", data.BadInput, "othre", "default, other, p, sdk.")
	m.wantFindError("", data.BadInput, "typo")
	m.set("_PROFILE=")
	m.write(cliFile, `{"current":"gone","profiles":[`+otherProfile+`]}`)
	m.wantFindError("", data.BadCredentials, "gone", "default, other, sdk.")
}

func TestHalfSetEnvironment(t *testing.T) {
	for env, missing := range map[string]string{
		"_ACCESS_KEY_ID=a":        "ACCESS_KEY_SECRET",
		"_ACCESS_KEY_SECRET=hush": "ACCESS_KEY_ID",
		"_OIDC_TOKEN_FILE=f":      "OIDC_PROVIDER_ARN",
		"_OIDC_PROVIDER_ARN=a":    "OIDC_TOKEN_FILE",

		"_OIDC_PROVIDER_ARN=a _OIDC_TOKEN_FILE=f":          "ROLE_ARN",
		"_ACCESS_KEY_ID=a ALICLOUD_ACCESS_KEY_SECRET=hush": "ACCESS_KEY_SECRET",
	} {
		m := newMachine(t)
		m.configure(longKey)
		m.set(strings.Fields(env)...)
		m.wantFindError("", data.BadCredentials, "ALIBABA_CLOUD_"+missing+" is not")
	}
}

func TestMalformedFilesAreNotQuoted(t *testing.T) {
	for _, c := range []struct{ file, text, want string }{
		{cliFile, "{\"profiles\":[{\n\"access_key_secret\":\"hush\",\n}]}", "config.json:3 "},
		{cliFile, "{\"profiles\":[{\n\"expired_seconds\":\"hush\"}]}", "config.json:2 "},
		{cliFile, `{"profiles":[{"access_key_secret":"hush`, "config.json:1 "},
		{sharedFile, "[default]\naccess_key_secret hush\n", "credentials is malformed"},
		{sharedFile, "[default]\naccess_key_secret = hush\n", "no usable type. Correct [default]"},
		{cliFile + "/inside", "", "cannot be read"},
	} {
		m := newMachine(t)
		m.write(c.file, c.text)
		m.wantFindError("", data.BadCredentials, c.want)
	}
}

func TestPastedTokenSaysHowToGoOn(t *testing.T) {
	m := newMachine(t)
	m.set("_ACCESS_KEY_ID=STS.0", "_ACCESS_KEY_SECRET=hush\n", "_SECURITY_TOKEN=hush-token")
	provider := m.find("")
	key := m.wantKey(provider, "STS.0")
	m.same(key.Secret+" "+key.Token, "hush hush-token")
	if printed := fmt.Sprintf("%v %+v %#v", provider, provider, provider); strings.Contains(printed, secret) {
		t.Errorf("a secret is in %s", printed)
	}
	provider.Rejected(key)
	m.wantKeyError(provider, data.BadCredentials, "expired", "ALIBABA_CLOUD_")
}

func TestFingerprints(t *testing.T) {
	const sso = `"mode":"CloudSSO","cloud_sso_sign_in_url":"https://sso.test/x","cloud_sso_access_config":"ac",`
	const oauth = `"mode":"OAuth","oauth_site_type":"CN",`
	seen := map[string]int{}
	for group, identity := range []struct {
		certain bool
		alike   []string
	}{
		{true, []string{longKey, longKey + `,"region_id":"cn-beijing"`}},
		{true, []string{`"access_key_id":"LTAI2","access_key_secret":"hush1"`}},
		{true, []string{longKey + "," + role, `"mode":"ChainableRamRoleArn","source_profile":"other",` + role}},
		{true, []string{longKey + `,"ram_role_arn":"acs:ram::222:role/bills"`}},
		{true, []string{sso + `"cloud_sso_account_id":"1"`, sso + `"cloud_sso_account_id":"1","access_token":"new",` + longKey}},
		{true, []string{sso + `"cloud_sso_account_id":"2"`}},
		{true, []string{
			oauth + `"oauth_refresh_token":"a"`,
			oauth + `"oauth_refresh_token":"a","oauth_access_token":"new",` + longKey,
		}},
		{true, []string{oauth + `"oauth_refresh_token":"b"`}},
		{false, []string{`"process_command":"keys prod"`}},
		{false, []string{`"process_command":"keys test"`}},
		{false, []string{`"ram_role_name":"a"`}},
		{false, []string{`"mode":"CredentialsURI","credentials_uri":"http://keys.test/a"`}},
	} {
		m := newMachine(t)
		for i, settings := range identity.alike {
			m.configure(settings, otherProfile)
			provider := m.find("")
			if owner, known := seen[provider.Fingerprint()]; known != (i > 0) || known && owner != group {
				t.Errorf("%s: seen before %v, in group %d", settings, known, owner)
			}
			seen[provider.Fingerprint()] = group
			m.same(provider.Certain(), identity.certain)
		}
		m.same(len(m.dialled), 0)
	}
}

func TestSiteGuess(t *testing.T) {
	for settings, want := range map[string]string{
		longKey + `,"site":"china"`:                              "",
		longKey + `,"region_id":"cn-hongkong"`:                   "china",
		longKey + `,"site":"china","region_id":"ap-southeast-1"`: "intl",

		`"mode":"OAuth","oauth_site_type":"CN","region_id":"us-west-1"`:    "china",
		`"mode":"OAuth","oauth_site_type":"INTL","region_id":"cn-beijing"`: "intl",
	} {
		m := newMachine(t)
		m.configure(settings)
		m.same(m.find("").Site(), want)
	}
}
