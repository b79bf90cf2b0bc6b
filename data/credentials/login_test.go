package credentials_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gofrs/flock"

	"github.com/alicost/alicost/data"
)

// savedKey lasts for the machine's first hour.
const savedKey = `"access_key_id":"STS.saved","access_key_secret":"hush","sts_token":"hush","sts_expiration":1800003600`

func (m *machine) logInWithSSO(account string) {
	m.configure(fmt.Sprintf(`"mode":"CloudSSO","cloud_sso_sign_in_url":"https://sso.test/login/x","cloud_sso_account_id":%q,
		"cloud_sso_access_config":"ac-1","access_token":"hush-sso","cloud_sso_access_token_expire":%d,%s`,
		account, m.now().Add(8*time.Hour).Unix(), savedKey))
}

func TestCloudSSO(t *testing.T) {
	m := newMachine(t)
	m.HandleFunc("POST sso.test/cloud-credentials", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		m.same(string(body), `{"AccessConfigurationId":"ac-1","AccountId":"111"}`)
		m.same(r.Header.Get("Authorization"), "Bearer hush-sso")
		m.issue(`{"CloudCredential":%s}`)(w, r)
	})
	m.logInWithSSO("111")
	before := m.read(cliFile)
	provider := m.find("")
	provider.Rejected(m.wantKey(provider, "STS.saved"))
	m.wantKey(provider, "STS.1")
	m.same(m.read(cliFile), before)

	m.pass(9 * time.Hour)
	m.wantKeyError(provider, data.BadCredentials, "expired", "aliyun configure --profile p --mode CloudSSO")
	m.logInWithSSO("222")
	m.wantKeyError(provider, data.BadCredentials, "another account")
	m.logInWithSSO("111")
	m.wantKey(provider, "STS.2")
}

// oauthFile has settings that nothing here knows, in a layout of its own.
const oauthFile = "\uFEFF" + `{"current": "p", "future": [1.50, {"a": null}],
	"profiles": [
		{"name": "q", "mode": "OAuth", "oauth_site_type": "CN", "oauth_refresh_token": "hush-q"},
		{"name": "p", "mode": "OAuth", "language": "zh", "oauth_site_type": "INTL", ` + savedKey + `,
		 "oauth_access_token" :  "hush-access1", "oauth_access_token_expire": 1800007200,
		 "oauth_refresh_token": "hush-refresh1"}],
	"meta_path": ""}
`

// loggedInWithOAuth returns a machine on which the saved key and token are old.
func loggedInWithOAuth(t *testing.T, refresh http.HandlerFunc) *machine {
	m := newMachine(t)
	m.write(cliFile, oauthFile)
	m.Handle("POST oauth.alibabacloud.com/v1/token", refresh)
	m.Handle("POST oauth.alibabacloud.com/v1/exchange", m.issue("%s"))
	m.pass(2 * time.Hour)
	return m
}

func newTokens(refresh string) http.HandlerFunc {
	return answer(200, `{"access_token":"hush-access2","refresh_token":"`+refresh+`","expires_in":7200}`)
}

func rotated(refresh string) string {
	changes := strings.NewReplacer("hush-refresh1", refresh, "hush-access1", "hush-access2", "1800007200", "1800014400")
	return changes.Replace(oauthFile)
}

func TestOAuthRefreshesLastAndWritesNothingNeedlessly(t *testing.T) {
	m := loggedInWithOAuth(t, newTokens("hush-refresh1"))
	m.pass(-2 * time.Hour)
	provider := m.find("")
	for _, want := range []string{"STS.saved", "STS.1", "STS.2", "STS.3"} {
		m.wantKey(provider, want)
		m.pass(time.Hour)
	}
	var asked []string
	for _, r := range m.requests {
		asked = append(asked, r.Header.Get("Authorization")+r.Form.Get("refresh_token"))
	}
	m.same(asked, []string{"Bearer hush-access1", "hush-refresh1", "Bearer hush-access2", "Bearer hush-access2"})
	m.same(m.read(cliFile), oauthFile)
}

func TestRotatedTokenIsSavedOnceAndNothingElseChanges(t *testing.T) {
	for _, refresh := range []string{"hush", "hush-much-longer-than-before"} {
		m := loggedInWithOAuth(t, inTurn(newTokens(refresh), answer(400, `{"error":"invalid_grant"}`)))
		before, _ := os.Stat(filepath.Join(m.home, cliFile))
		var copies sync.WaitGroup
		for range 2 {
			provider := m.find("")
			copies.Go(func() {
				_, err := provider.Key(t.Context())
				m.same(err, nil)
			})
		}
		copies.Wait()
		m.same(m.read(cliFile), rotated(refresh))
		after, _ := os.Stat(filepath.Join(m.home, cliFile))
		m.same(os.SameFile(before, after), true)
	}
}

func TestAFileCaughtHalfWrittenIsReadAgain(t *testing.T) {
	m := loggedInWithOAuth(t, newTokens("hush-new"))
	synctest.Test(t, func(*testing.T) {
		writer := flock.New(filepath.Join(m.home, cliFile+".lock"))
		m.same(writer.Lock(), nil)
		m.write(cliFile, oauthFile[:len(oauthFile)/2])
		go func() {
			synctest.Wait()
			m.write(cliFile, oauthFile)
			_ = writer.Unlock()
		}()
		m.same(m.find("").Label(), "p")
	})
}

func TestRotatedTokenIsSavedThoughTheCallerGivesUp(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	m := loggedInWithOAuth(t, func(w http.ResponseWriter, r *http.Request) {
		cancel()
		newTokens("hush-new")(w, r)
	})
	_, err := m.find("").Key(ctx)
	m.same(err, context.Canceled)
	m.same(m.read(cliFile), rotated("hush-new"))
}

func TestNewerLoginIsNotOverwritten(t *testing.T) {
	var m *machine
	newer := strings.ReplaceAll(oauthFile, "refresh1", "newer")
	m = loggedInWithOAuth(t, func(w http.ResponseWriter, r *http.Request) {
		m.write(cliFile, newer)
		newTokens("hush-rotated")(w, r)
	})
	m.wantKey(m.find(""), "STS.1")
	m.same(m.read(cliFile), newer)
}

func TestTokenIsNotSpentIfItCannotBeSaved(t *testing.T) {
	m := loggedInWithOAuth(t, newTokens("hush-new"))
	if err := os.Symlink("no/such/folder", filepath.Join(m.home, cliFile+".lock")); err != nil {
		t.Skip(err)
	}
	m.wantKeyError(m.find(""), data.BadCredentials, "cannot be updated")
	m.same(len(m.requests), 0)
}

func TestEndedOAuthLogin(t *testing.T) {
	m := loggedInWithOAuth(t, answer(400, `{"error":"invalid_grant","error_description":"hush-refresh1"}`))
	m.wantKeyError(m.find(""), data.BadCredentials, "invalid_grant", "aliyun configure --profile p --mode OAuth")
	m.same(m.read(cliFile), oauthFile)
}
