package robot

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
)

func TestSignaturesMatchKnownOnes(t *testing.T) {
	at := time.Unix(1767225600, 0)
	want := signature{"1767225600000", "LKORgnz3I3TTvPBE5And8CW2bh1hKw0LlmOcxdc7ohE="}
	if got := signForDingTalk("SECexample", at); got != want {
		t.Errorf("DingTalk: %v", got)
	}
	want = signature{"1767225600", "gnC3ieRHHcA1jqbmnA5BR+Arg+Zdj9ZTcJ4dUA4sr4o="}
	if got := signForFeishu("example", at); got != want {
		t.Errorf("Feishu: %v", got)
	}
}

func TestEachRobotTakesAMessage(t *testing.T) {
	m := messageOf(listOf("云服务器 ECS: ¥1,234.50"))
	m.Keyword = "[bill.cn]"
	for _, service := range Services() {
		if text := shown(t, service, m); !strings.Contains(text, "[bill.cn] Costs") || !strings.Contains(text, "ECS: ¥1,234.50") {
			t.Errorf("%s shows %q", service, text)
		}
		if err := onLoopback(t, service, "", &group{service: service}).Send(t.Context(), m); err != nil {
			t.Errorf("%s, unsigned: %v", service, err)
		}
	}
	for _, service := range []Service{DingTalk, Feishu} {
		err := onLoopback(t, service, secret, &group{service: service, secret: "another"}).Send(t.Context(), m)
		fails(t, err, "sign")
		fails(t, err, SecretVariable)
	}
}

func TestOnlyTheSuccessReplyIsSuccess(t *testing.T) {
	for _, c := range []struct {
		services    []Service
		status      int
		body, words string
	}{
		{Services(), 200, "", "HTTP 200 without"},
		{Services(), 200, "{}", "HTTP 200 without"},
		{Services(), 200, "<html>ok</html>", "HTTP 200 without"},
		{Services(), 200, `{"errcode":null,"code":null,"StatusCode":null,"ok":true}`, "HTTP 200 without"},
		{[]Service{DingTalk, WeCom, Slack}, 200, `{"StatusCode":0}`, "HTTP 200 without"},
		{[]Service{Feishu}, 200, `{"StatusCode":0,"code":19024,"msg":"no keyword"}`, "19024 no keyword"},
		{[]Service{Feishu}, 200, `{"StatusCode":7,"StatusMessage":"refused"}`, "7 refused"},
		{Services(), 502, `{"errcode":0,"code":0}`, "HTTP 502"},
		{[]Service{DingTalk, WeCom, Slack}, 200, `{"code":0}`, "HTTP 200 without"},
		{[]Service{DingTalk, WeCom, Feishu}, 200, "ok", "HTTP 200 without"},
		{[]Service{WeCom}, 200, `{"errcode":93000,"errmsg":"invalid webhook url"}`, "93000 invalid webhook url"},
		{[]Service{DingTalk}, 200, `{"errcode":310000,"errmsg":"关键词不匹配"}`, "310000 关键词不匹配"},
		{[]Service{DingTalk}, 200, `{"errcode":410100,"errmsg":"too fast"}`, "410100 too fast"},
		{[]Service{Feishu}, 400, `{"code":9499,"msg":"Bad Request"}`, "9499 Bad Request"},
		{[]Service{Slack}, 410, "channel_is_archived", "channel_is_archived"},
	} {
		for _, service := range c.services {
			calls := 0
			r := onLoopback(t, service, secret, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
				calls++
				w.WriteHeader(c.status)
				fmt.Fprint(w, c.body)
			}))
			fails(t, r.Send(t.Context(), messageOf()), c.words)
			if calls != 1 {
				t.Errorf("%s was called %d times after %s", service, calls, c.body)
			}
		}
	}
}

func TestNoRedirectIsFollowed(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("followed") }))
	defer elsewhere.Close()
	for _, status := range []int{301, 302, 307, 308} {
		r := onLoopback(t, Slack, "", http.RedirectHandler(elsewhere.URL+paths[Slack], status))
		fails(t, r.Send(t.Context(), messageOf()), "redirect")
	}
}

func TestAnEchoShowsNoCredential(t *testing.T) {
	for _, service := range []Service{DingTalk, Feishu, WeCom} {
		r := onLoopback(t, service, secret, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			whole := "http://" + r.Host + r.URL.String()
			echoes := []string{
				"refused", whole, url.QueryEscape(whole), base64.RawURLEncoding.EncodeToString([]byte(token)), token[:13],
				strings.ToUpper(token[9:23]), "(" + secret + ")", "密钥" + secret + "无效", "\x1b[2J",
			}
			text := strings.Join(echoes, " ")
			_ = json.NewEncoder(w).Encode(map[string]any{"errcode": 7, "code": 7, "errmsg": text, "msg": text})
		}))
		err := r.Send(t.Context(), messageOf())
		fails(t, err, "7 refused **** **** **** **** **** (****) 密钥****无效 ?[2J")
	}
}

func TestABrokenConnectionShowsNoCredential(t *testing.T) {
	send := func(r *Robot) error { return r.Send(t.Context(), messageOf()) }
	notHTTP := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		connection, _, _ := http.NewResponseController(w).Hijack()
		fmt.Fprintf(connection, "%s\r\n\r\n", r.URL)
		connection.Close()
	})
	fails(t, send(onLoopback(t, Slack, "", notHTTP)), "ended without a reply")

	secure := httptest.NewUnstartedServer(&group{service: Slack})
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	defer secure.Close()
	through := func(transport http.RoundTripper) error {
		return send(robotOf(t, Config{Service: Slack, URL: secure.URL + paths[Slack], Transport: transport}))
	}
	fails(t, through(&http.Transport{}), "--ca-file")
	fails(t, through(inProcess(func(r *http.Request) (*http.Response, error) {
		return nil, &url.Error{Op: "Post", URL: r.URL.String(), Err: errors.New("lost")}
	})), "ended without a reply")
	for status, words := range map[int]string{407: "user name and password", 403: "The proxy gave no connection"} {
		proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }))
		address, _ := url.Parse(proxy.URL)
		fails(t, through(&http.Transport{Proxy: http.ProxyURL(address)}), words)
		proxy.Close()
	}
}

func TestABadURLIsRefusedUnquoted(t *testing.T) {
	for address, words := range map[string]string{
		" ":                                       "is not set",
		token:                                     "does not hold",
		"robot.invalid/" + token:                  "does not hold",
		"ftp://robot.invalid/" + token:            "does not hold",
		"https:///" + token:                       "does not hold",
		"https://robot.invalid/%zz" + token:       "does not hold",
		"https://robot.invalid/?key=%zz" + token:  "does not hold",
		"https://robot.invalid/" + token + `"`:    "does not hold",
		"https://me:" + token + "@robot.invalid/": "does not hold",
		"http://robot.invalid/" + token:           "unencrypted",
		"http://localhost.invalid/" + token:       "unencrypted",
		"http://127.0.0.1.invalid/" + token:       "unencrypted",
	} {
		_, err := New(Config{Service: Slack, URL: address})
		if fails(t, err, words); data.KindOf(err) != data.BadInput {
			t.Errorf("%s is no usage error", address)
		}
	}
	for _, address := range []string{"https://robot.invalid/x\n", "http://LOCALHOST:8/x", "http://[::1]:8/x"} {
		robotOf(t, Config{Service: Slack, URL: address})
	}
}

func TestOnlyABusyRobotIsTriedAgain(t *testing.T) {
	const busy, done = `{"errcode":-1,"errmsg":"busy"}`, `{"errcode":0}`
	for _, c := range []struct {
		replies           []string
		retryAfter, words string
		seconds           []int // at which the attempts come
	}{
		{replies: []string{busy, done}, seconds: []int{0, 2}},
		{replies: []string{busy, done}, retryAfter: "20", seconds: []int{0, 20}},
		{replies: []string{busy, busy, busy}, words: "-1 busy", seconds: []int{0, 2, 6}},
		{replies: []string{busy}, retryAfter: "600", words: "-1 busy", seconds: []int{0}},
		{replies: []string{"silence"}, words: "did not answer in time", seconds: []int{0}},
	} {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			var seconds []int
			transport := inProcess(func(r *http.Request) (*http.Response, error) {
				reply := c.replies[len(seconds)]
				seconds = append(seconds, int(time.Since(start).Seconds()))
				if signedAt := r.URL.Query().Get("timestamp"); signedAt != fmt.Sprint(time.Now().UnixMilli()) {
					t.Errorf("attempt %d was signed at %s", len(seconds), signedAt)
				}
				if reply == "silence" {
					<-r.Context().Done()
					return nil, r.Context().Err()
				}
				header := http.Header{"Retry-After": {c.retryAfter}}
				body := io.NopCloser(strings.NewReader(reply))
				return &http.Response{StatusCode: http.StatusOK, Header: header, Body: body}, nil
			})
			address := "https://robot.invalid" + paths[DingTalk]
			r := robotOf(t, Config{Service: DingTalk, URL: address, Secret: secret, Transport: transport})
			if err := r.Send(t.Context(), messageOf()); c.words != "" || err != nil {
				fails(t, err, cmp.Or(c.words, "no error"))
			}
			if !slices.Equal(seconds, c.seconds) {
				t.Errorf("attempts at %v, want %v", seconds, c.seconds)
			}
		})
	}
}

// answering returns a robot that gives the replies in turn, each a status and a body.
func answering(t *testing.T, service Service, replies ...string) *Robot {
	transport := inProcess(func(*http.Request) (*http.Response, error) {
		status, body, _ := strings.Cut(replies[0], " ")
		replies = replies[1:]
		code, _ := strconv.Atoi(status)
		return &http.Response{StatusCode: code, Body: io.NopCloser(strings.NewReader(body))}, nil
	})
	return robotOf(t, Config{Service: service, URL: "https://robot.invalid" + paths[service], Transport: transport})
}

func TestFeishuIsTriedAgainWhenItsTextSaysTooMany(t *testing.T) {
	for _, text := range []string{"too many request", "Too Many Requests"} {
		synctest.Test(t, func(t *testing.T) {
			r := answering(t, Feishu, `400 {"code":9499,"msg":"`+text+`"}`, `200 {"code":0}`)
			if err := r.Send(t.Context(), messageOf()); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestFeishusOlderSuccessIsSuccess(t *testing.T) {
	r := answering(t, Feishu, `200 {"Extra":null,"StatusCode":0,"StatusMessage":"success"}`)
	if err := r.Send(t.Context(), messageOf()); err != nil {
		t.Error(err)
	}
}

func TestDingTalksRateLimitsAreNamedAndNotRetried(t *testing.T) {
	for _, code := range []string{"410100", "130101", "660026", "90030"} {
		r := answering(t, DingTalk, `200 {"errcode":`+code+`,"errmsg":"no"}`)
		fails(t, r.Send(t.Context(), messageOf()), "rate limit")
	}
}
