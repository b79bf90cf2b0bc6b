package credentials_test

import (
	"net/http"
	"net/url"
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/credentials"
)

const (
	rolesPath   = "/latest/meta-data/ram/security-credentials/"
	metadataURI = `"mode":"CredentialsURI","credentials_uri":"http://100.100.100.200` + rolesPath + `bills"`
)

func (m *machine) serveMetadata(token http.HandlerFunc) {
	m.Handle("PUT /latest/api/token", token)
	m.Handle("GET "+rolesPath+"{$}", answer(200, "bills\n"))
	m.Handle("GET "+rolesPath+"bills", m.issue("%s"))
}

func TestInstanceRoleIsAskedDirectlyOrNotAtAll(t *testing.T) {
	for name, setUp := range map[string]func(*machine){
		"named":       func(m *machine) { m.configure(`"mode":"EcsRamRole","ram_role_name":"bills"`) },
		"unnamed":     func(m *machine) { m.configure(`"mode":"EcsRamRole"`) },
		"variable":    func(m *machine) { m.set("_ECS_METADATA=bills") },
		"shared file": func(m *machine) { m.write(sharedFile, "[default]\ntype=ecs_ram_role\nrole_name=bills") },
		"as a URI":    func(m *machine) { m.configure(metadataURI) },
	} {
		t.Run(name, func(t *testing.T) {
			m := newMachine(t)
			m.serveMetadata(answer(200, "hush-session"))
			m.transport.Proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: "proxy.test:3128"})
			setUp(m)
			provider := m.find("")
			m.same(len(m.dialled), 0)
			m.wantKey(provider, "STS.1")
			m.same(slices.Compact(m.dialled), "[100.100.100.200:80]")

			m.dialled = nil
			m.set("_ECS_METADATA_DISABLED=TRUE")
			provider, err := credentials.Find(m.options(""))
			if err == nil {
				_, err = provider.Key(t.Context())
			}
			m.wantError(err, data.BadCredentials, "ALIBABA_CLOUD_ECS_METADATA_DISABLED")
			m.same(len(m.dialled), 0)
		})
	}
}

func TestInstanceRoleAssumesAnother(t *testing.T) {
	m := newMachine(t)
	m.serveMetadata(answer(200, "hush-session"))
	m.serveSTS()
	m.configure(`"mode":"RamRoleArnWithRoleName","ram_role_name":"bills",` + role)
	m.wantKey(m.find(""), "STS.2")
	m.same(m.requests[1].Header.Get("X-aliyun-ecs-metadata-token"), "hush-session")
	m.wantSignedBy(m.requests[2], "STS.1", "hush-sts1")
}

func TestMetadataWithoutASessionToken(t *testing.T) {
	m := newMachine(t)
	m.serveMetadata(answer(404, ""))
	m.configure(`"mode":"EcsRamRole"`)
	m.wantKey(m.find(""), "STS.1")
	m.set("_IMDSV1_DISABLED=true")
	m.wantKeyError(m.find(""), data.BadCredentials, "RAM role")
}

func TestMetadataRefusesATransportThatMayHideAProxy(t *testing.T) {
	m := newMachine(t)
	m.configure(`"mode":"EcsRamRole"`)
	options := m.options("")
	options.Transport = struct{ http.RoundTripper }{m.transport}
	_, err := credentials.Find(options)
	m.wantError(err, data.Failed, "proxy")
}

func TestCredentialsURI(t *testing.T) {
	m := newMachine(t)
	m.Handle("GET /hush", inTurn(m.issue("%s"), m.issue("%s"), answer(403, `{"Code":"hush"}`)))
	m.set("_CREDENTIALS_URI=http://me:hush@keys.test/hush?token=hush")
	provider := m.find("")
	m.wantKey(provider, "STS.1")
	m.pass(time.Hour)
	m.wantKey(provider, "STS.2")
	m.pass(time.Hour)
	m.wantKeyError(provider, data.BadCredentials, "keys.test", "403")
}
