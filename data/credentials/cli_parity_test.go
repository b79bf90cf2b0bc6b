package credentials_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
)

const envKey = "_ACCESS_KEY_ID=LTAI0 _ACCESS_KEY_SECRET=hush0"

func TestATokenWithNoKeyIsIgnored(t *testing.T) {
	for env, want := range map[string]string{
		"ALICLOUD_ACCESS_KEY=tf ALICLOUD_SECRET_KEY=hush ALICLOUD_SECURITY_TOKEN=hush": "LTAI1",
		"_SECURITY_TOKEN=hush": "LTAI1",
		"_SECURITY_TOKEN=hush ALICLOUD_ACCESS_KEY_ID=LTAI0 ALICLOUD_ACCESS_KEY_SECRET=hush": "LTAI0",
	} {
		m := newMachine(t)
		m.configure(longKey)
		m.set(strings.Fields(env)...)
		m.same(m.wantKey(m.find(""), want).Token, "")
	}
}

func TestForbiddingCommandsForbidsURIs(t *testing.T) {
	const uri = `"mode":"CredentialsURI","credentials_uri":"http://keys.test/hush"`
	for name, setUp := range map[string]func(*machine){
		"profile":  func(m *machine) { m.configure(uri) },
		"variable": func(m *machine) { m.set("_CREDENTIALS_URI=http://keys.test/hush") },
		"shared file": func(m *machine) {
			m.write(sharedFile, "[default]\ntype=credentials_uri\ncredentials_uri=http://keys.test/hush")
		},
		"source of a role": func(m *machine) {
			m.configure(`"mode":"ChainableRamRoleArn","source_profile":"u",`+role, `{"name":"u",`+uri+`}`)
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t)
			setUp(m)
			m.set("_DISABLE_EXTERNAL_PROCESS=true")
			m.wantFindError("", data.BadCredentials, "URI", "ALIBABA_CLOUD_DISABLE_EXTERNAL_PROCESS")
		})
	}
}

func TestAProfileVariableThatLosesIsNoticed(t *testing.T) {
	for _, c := range []struct {
		flag, env, label string
		notices          int
	}{
		{"", envKey + " _PROFILE=other", "env", 1},
		{"", envKey + " ALICLOUD_PROFILE=other", "env", 1},
		{"", "_ROLE_ARN=r _OIDC_PROVIDER_ARN=idp _OIDC_TOKEN_FILE=f _PROFILE=other", "env", 1},
		{"", envKey, "env", 0},
		{"", "_PROFILE=other", "other", 0},
		{"p", envKey + " _PROFILE=other", "p", 0},
		{"", envKey + " _PROFILE=other _IGNORE_PROFILE=TRUE", "env", 0},
	} {
		t.Run(c.flag+" "+c.env, func(t *testing.T) {
			m := newMachine(t)
			m.configure(longKey, otherProfile)
			m.set(strings.Fields(c.env)...)
			provider := m.find(c.flag)
			m.same(provider.Label(), c.label)
			m.same(len(provider.Notices()), c.notices)
			m.same(strings.Count(fmt.Sprint(provider.Notices()), "--profile other"), c.notices)
		})
	}
}

func TestTheCLIsFileIsAlsoSoughtOnTheHomeDrive(t *testing.T) {
	m := newMachine(t)
	onDrive := m.write("share/me/"+cliFile, `{"current":"other","profiles":[`+otherProfile+`]}`)
	m.set("HOMEDRIVE="+filepath.Join(m.home, "share"), "HOMEPATH="+string(filepath.Separator)+"me")
	m.wantKey(m.find(""), "LTAI2")
	m.same(len(m.find("").Notices()), 0)

	m.configure(longKey)
	m.wantKey(m.find(""), "LTAI1")
	m.same(strings.Count(fmt.Sprint(m.find("").Notices()), "the aliyun CLI reads "+onDrive), 1)

	m.set("_CONFIG_FILE=" + filepath.Join(m.home, cliFile))
	m.same(len(m.find("").Notices()), 0)

	m.set("_CONFIG_FILE=")
	m.home = ""
	m.wantFindError("", data.NoCredentials)
}

func TestUsesVPC(t *testing.T) {
	for _, c := range []struct {
		settings, env string
		want          bool
	}{
		{"", "", false},
		{`,"endpoint_type":"vpc"`, "", true},
		{"", "_ENDPOINT_TYPE=VPC", true},
		{`,"endpoint_type":"public"`, "_ENDPOINT_TYPE=vpc", false},
		{`,"endpoint_type":"vpc"`, envKey, false},
		{`,"enable_vpc":true`, "_VPC_ENDPOINT_ENABLED=true", false},
	} {
		t.Run(c.settings+" "+c.env, func(t *testing.T) {
			m := newMachine(t)
			m.configure(longKey + c.settings)
			m.set(strings.Fields(c.env)...)
			m.same(m.find("").UsesVPC(), c.want)
		})
	}
}
