package cli

import (
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const (
	robotToken  = "7c1e5a90d3f24b68"
	robotSecret = "SECz4Kq9Wm2Xv7"
)

// overTheNetwork runs a command with the program's own transport.
func (w *world) overTheNetwork(line string) outcome {
	w.Helper()
	got := w.runWith(line, func(a *app, _ *cobra.Command) { a.transport = nil })
	return got.lacks(robotToken).lacks(robotSecret)
}

func TestSendingADigest(t *testing.T) {
	var posts []string
	reply := `{"errcode":0}`
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		posts = append(posts, r.URL.RawQuery+" "+string(body))
		fmt.Fprint(w, reply)
	}))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	t.Setenv("ALICOST_WEBHOOK_URL", server.URL+"/robot/send?access_token="+robotToken)
	t.Setenv("ALICOST_WEBHOOK_SECRET", robotSecret)
	t.Setenv("LANG", "") // as under cron

	w := newWorld(t, demo.Options{})
	authority, logFile := filepath.Join(w.home, "ca.pem"), filepath.Join(w.home, "log")
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	if err := os.WriteFile(authority, certificate, 0o600); err != nil {
		t.Fatal(err)
	}
	path := w.writeBill(fmt.Sprintf("账期,产品Code,实例ID,应付金额,币种\n%s,ecs,i-1,5,CNY\n", data.MonthOf(time.Now())))
	digest := "digest --log " + logFile + " --file " + path
	send := digest + " --send dingtalk --ca-file " + authority

	w.overTheNetwork(digest).exits(0).says("CNY 5.00")
	w.overTheNetwork(send + " --alerts-only").printsNothing()
	w.overTheNetwork(digest + " --send dingtalk").exits(1).says("--ca-file")
	if len(posts) > 0 {
		t.Fatalf("posted %q", posts)
	}

	w.configure("[[budget]]\nname = '@all [x](https://a.invalid)'\namount = 1\n")
	w.overTheNetwork(send + " --alerts-only --keyword 账单").printsNothing()
	const budget = "(at)all ［x］(https：／／a·invalid): exceeded, ¥5.00"
	for _, want := range []string{"&sign=", `"title":"账单 alicost digest · 1 alert`, budget} {
		if len(posts) != 1 || !strings.Contains(posts[0], want) {
			t.Errorf("want %q in %q", want, posts)
		}
	}

	reply = `{"errcode":400101,"errmsg":"no token ` + robotToken + `"}`
	w.overTheNetwork(send).exits(1).says("400101 no token")
	if logged, _ := os.ReadFile(logFile); strings.Contains(string(logged), robotToken) {
		t.Errorf("the log holds %s", logged)
	}

	tunnels := make(chan string, 1)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		tunnels <- r.Method + " " + r.RequestURI
		w.WriteHeader(http.StatusProxyAuthRequired)
	}))
	defer proxy.Close()
	t.Setenv("HTTPS_PROXY", proxy.URL)
	t.Setenv("ALICOST_WEBHOOK_URL", "https://robot.invalid/"+robotToken)
	w.overTheNetwork(send).exits(1).says("The proxy wants")
	if len(tunnels) != 1 || <-tunnels != "CONNECT robot.invalid:443" {
		t.Error("the proxy was not asked for a tunnel")
	}
}

func TestABadWebhookIsRefusedBeforeLoading(t *testing.T) {
	address := "http://robot.invalid/" + robotToken
	on(t, 20, with(), func(w *world) {
		w.run("digest --send slack").exits(2).says("ALICOST_WEBHOOK_URL is not set")
		w.Setenv("ALICOST_WEBHOOK_URL", address)
		for flags, words := range map[string]string{
			"--send slack":                         "unencrypted",
			"--send=":                              "takes one of",
			"--send " + address:                    "takes one of",
			"--send slack " + address:              "no arguments",
			"--keyword " + strings.Repeat("x", 51): "at most 50",
		} {
			w.run("digest " + flags).exits(2).says(words).lacks(robotToken)
		}
		if calls := w.server.Calls(); len(calls) > 0 {
			t.Errorf("called %v", calls)
		}
	})
}
