package credentials_test

import (
	"context"
	"crypto/hmac"
	"crypto/sha1"
	"encoding/base64"
	"errors"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	roleProfile = `"mode":"RamRoleArn",` + longKey + "," + role
	inVPC       = `,"endpoint_type":"vpc","region_id":"cn-beijing"`
)

// wantSignedBy works the signature out from the documented rule.
func (m *machine) wantSignedBy(r *http.Request, id, secret string) {
	m.Helper()
	signed := maps.Clone(r.Form)
	signed.Del("Signature")
	mac := hmac.New(sha1.New, []byte(secret+"&"))
	mac.Write([]byte("POST&%2F&" + url.QueryEscape(strings.ReplaceAll(signed.Encode(), "+", "%20"))))
	m.same(r.Form.Get("AccessKeyId"), id)
	m.same(r.Form.Get("Signature"), base64.StdEncoding.EncodeToString(mac.Sum(nil)))
}

func (m *machine) wantForm(r *http.Request, want map[string]string) {
	m.Helper()
	for name, value := range want {
		m.same(name+"="+r.Form.Get(name), name+"="+value)
	}
}

func TestRoleIsAssumedAndRenewed(t *testing.T) {
	m := newMachine(t)
	m.serveSTS()
	m.configure(roleProfile + `,"external_id":"ext","expired_seconds":60,"policy":"{\"Action\": \"bss:*\"}"`)
	provider := m.find("")
	first := m.wantKey(provider, "STS.1")
	m.same(first.Secret+" "+first.Token, "hush-sts1 hush+token/1")
	m.wantSignedBy(m.requests[0], "LTAI1", "hush1")
	m.wantForm(m.requests[0], map[string]string{
		"Action": "AssumeRole", "Version": "2015-04-01", "RoleArn": roleARN, "ExternalId": "ext", "Policy": `{"Action": "bss:*"}`,
		"RoleSessionName": "alicost", "DurationSeconds": "900", "Timestamp": "2027-01-15T08:00:00Z",
	})
	m.pass(56 * time.Minute)
	m.wantKey(provider, "STS.1")
	m.pass(2 * time.Minute)
	second := m.wantKey(provider, "STS.2")
	provider.Rejected(first)
	m.wantKey(provider, "STS.2")
	provider.Rejected(second)
	m.wantKey(provider, "STS.3")
}

func TestSTSHost(t *testing.T) {
	for _, c := range []struct{ settings, env, want string }{
		{"", "", "sts.aliyuncs.com"},
		{`,"sts_region":"cn-beijing"`, "_STS_REGION=other", "sts.cn-beijing.aliyuncs.com"},
		{"", "_STS_REGION=cn-beijing _VPC_ENDPOINT_ENABLED=true", "sts-vpc.cn-beijing.aliyuncs.com"},
		{`,"sts_endpoint":"sts.test","sts_region":"cn-beijing"`, "", "sts.test"},
		{`,"region_id":"cn-beijing"`, "", "sts.aliyuncs.com"},
		{inVPC, "", "sts-vpc.cn-beijing.aliyuncs.com"},
		{inVPC + `,"sts_region":"cn-shanghai"`, "", "sts-vpc.cn-shanghai.aliyuncs.com"},
		{inVPC + `,"sts_endpoint":"sts.test"`, "", "sts.test"},
		{"", "_ENDPOINT_TYPE=vpc _REGION_ID=cn-beijing", "sts-vpc.cn-beijing.aliyuncs.com"},
		{`,"endpoint_type":"vpc"`, "", "sts.aliyuncs.com"},
	} {
		m := newMachine(t)
		m.serveSTS()
		m.configure(roleProfile + c.settings)
		m.set(strings.Fields(c.env)...)
		m.wantKey(m.find(""), "STS.1")
		m.same(m.dialled, []string{c.want + ":443"})
	}
}

func TestAWholeChainStaysInTheVPC(t *testing.T) {
	m := newMachine(t)
	m.serveSTS()
	m.configure(`"mode":"ChainableRamRoleArn","source_profile":"hop",`+role+inVPC,
		`{"name":"hop","region_id":"cn-hangzhou",`+roleProfile+`}`)
	m.wantKey(m.find(""), "STS.2")
	m.same(m.dialled, "[sts-vpc.cn-beijing.aliyuncs.com:443 sts-vpc.cn-beijing.aliyuncs.com:443]")
}

func TestRoleFromTheEnvironmentAndTheSharedFile(t *testing.T) {
	m := newMachine(t)
	m.serveSTS()
	m.set("_ACCESS_KEY_ID=LTAI0", "_ACCESS_KEY_SECRET=hush0", "_ROLE_ARN="+roleARN)
	m.write(sharedFile, "[sdk]\ntype=ram_role_arn\naccess_key_id=LTAI3\naccess_key_secret=hush3\n"+
		"role_arn=acs:ram::3:role/c\nrole_session_name=me\n")
	m.wantKey(m.find(""), "STS.1")
	m.wantKey(m.find("sdk"), "STS.2")
	m.wantSignedBy(m.requests[0], "LTAI0", "hush0")
	m.wantSignedBy(m.requests[1], "LTAI3", "hush3")
	m.wantForm(m.requests[1], map[string]string{"RoleArn": "acs:ram::3:role/c", "RoleSessionName": "me"})
}

func TestChainRenewsAnExpiredSource(t *testing.T) {
	m := newMachine(t)
	issue := m.issue(`{"Credentials":%s}`)
	m.Handle("/", inTurn(issue, answer(400, `{"Code":"InvalidSecurityToken.Expired"}`), issue))
	m.configure(`"mode":"ChainableRamRoleArn","source_profile":"hop","ram_role_arn":"acs:ram::2:role/b"`,
		`{"name":"hop",`+roleProfile+`}`)
	m.wantKey(m.find(""), "STS.3")
	m.wantSignedBy(m.requests[3], "STS.2", "hush-sts2")
	m.wantForm(m.requests[3], map[string]string{"RoleArn": "acs:ram::2:role/b", "SecurityToken": "hush+token/2"})
}

func TestOIDCReadsItsTokenAfresh(t *testing.T) {
	m := newMachine(t)
	m.serveSTS()
	m.set("_ROLE_ARN="+roleARN, "_OIDC_PROVIDER_ARN=idp", "_OIDC_TOKEN_FILE="+m.write("token", "hush-a\n"))
	provider := m.find("")
	m.wantKey(provider, "STS.1")
	m.write("token", "hush-b")
	m.pass(time.Hour)
	m.wantKey(provider, "STS.2")
	for i, token := range []string{"hush-a", "hush-b"} {
		m.wantForm(m.requests[i], map[string]string{
			"Action": "AssumeRoleWithOIDC", "OIDCToken": token, "OIDCProviderArn": "idp", "RoleArn": roleARN,
		})
	}
	m.configure(`"mode":"OIDC","oidc_provider_arn":"idp","oidc_token_file":"hush-pasted",` + role)
	m.wantKeyError(m.find("p"), data.BadCredentials, "token file")
}

func TestRepliesAreExplainedButNotQuoted(t *testing.T) {
	const id = "6894B13B-6D71-4EF5-88FA-F32781734A7F"
	for _, c := range []struct {
		reply http.HandlerFunc
		kind  data.Kind
		want  string
	}{
		{answer(400, `{"Code":"SignatureDoesNotMatch","Message":"hush1","RequestId":"`+id+`"}`),
			data.BadCredentials, "AssumeRole, SignatureDoesNotMatch, RequestId " + id},
		{answer(400, `{"Code":"Bad.hush","RequestId":"hush"}`), data.BadCredentials, "HTTP 400"},
		{answer(403, `{"Code":"NoPermission"}`), data.BadCredentials, "sts:AssumeRole on " + roleARN},
		{answer(400, `{"Code":"InvalidTimeStamp.Expired"}`), data.ClockSkew, "clock"},
		{answer(400, `{"Code":"Throttling.User"}`), data.Throttled, "again"},
		{answer(502, `<html>hush</html>`), data.Transient, "HTTP 502"},
		{answer(200, `{"Credentials":{"AccessKeySecret":"hush"}}`), data.BadCredentials, "no key"},
		{answer(200, `hush`), data.BadCredentials, "no key"},
		{http.RedirectHandler("https://elsewhere.test/", http.StatusTemporaryRedirect).ServeHTTP,
			data.BadCredentials, "HTTP 307"},
		{func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, data.Transient, "did not answer"},
	} {
		m := newMachine(t)
		m.Handle("/", c.reply)
		m.configure(roleProfile + `,"sts_token":"hush"`)
		m.wantKeyError(m.find(""), c.kind, c.want)
		m.same(len(m.dialled), 1)
	}
}

func TestNetworkFaultsHideTheProxyPassword(t *testing.T) {
	m := newMachine(t)
	m.configure(roleProfile + `,"sts_token":"hush"`)
	m.transport.Proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: "proxy.test:3128", User: url.UserPassword("me", secret)})
	m.transport.DialContext = func(context.Context, string, string) (net.Conn, error) { return nil, errors.New("refused") }
	m.wantKeyError(m.find(""), data.Transient, "proxyconnect", "HTTPS_PROXY")
}

func TestPrivateCA(t *testing.T) {
	m := newMachine(t)
	server := httptest.NewTLSServer(m.issue(`{"Credentials":%s}`))
	defer server.Close()
	m.transport = &http.Transport{DialContext: func(context.Context, string, string) (net.Conn, error) {
		return net.Dial("tcp", server.Listener.Addr().String())
	}}
	m.configure(roleProfile + `,"sts_endpoint":"` + server.URL + `"`)
	m.wantKeyError(m.find(""), data.Failed, "--ca-file")
	m.transport.TLSClientConfig = server.Client().Transport.(*http.Transport).TLSClientConfig
	m.wantKey(m.find(""), "STS.1")
}

func TestFailedEarlyRenewalKeepsTheKey(t *testing.T) {
	m := newMachine(t)
	m.Handle("/", inTurn(m.issue(`{"Credentials":%s}`), answer(503, "")))
	m.configure(roleProfile)
	provider := m.find("")
	m.wantKey(provider, "STS.1")
	m.pass(58 * time.Minute)
	m.wantKey(provider, "STS.1")
	m.wantKey(provider, "STS.1")
	m.same(len(m.requests), 2)
	m.pass(2 * time.Minute)
	m.wantKeyError(provider, data.Transient)
}

func TestCallersShareOneRenewalAndOutliveACancelledOne(t *testing.T) {
	m := newMachine(t)
	arrived := make(chan struct{})
	m.Handle("/", inTurn(func(_ http.ResponseWriter, r *http.Request) {
		close(arrived)
		<-r.Context().Done()
	}, m.issue(`{"Credentials":%s}`)))
	m.configure(roleProfile)
	provider := m.find("")
	impatient, cancel := context.WithCancel(t.Context())
	var callers sync.WaitGroup
	callers.Go(func() {
		_, err := provider.Key(impatient)
		m.same(err, context.Canceled)
	})
	<-arrived
	for range 20 {
		callers.Go(func() {
			key, err := provider.Key(t.Context())
			m.same(key.ID, "STS.1")
			m.same(err, nil)
		})
	}
	cancel()
	callers.Wait()
	m.same(len(m.requests), 2)
}
