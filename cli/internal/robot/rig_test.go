package robot

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"
)

const (
	token  = "f3b1c2d4-77aa-4e19-b0c8-5d6e7f8091a2"
	secret = "SECq8Zr4Vt1Lm0Xw"
)

var paths = map[Service]string{
	DingTalk: "/robot/send?access_token=" + token,
	Feishu:   "/open-apis/bot/v2/hook/" + token,
	WeCom:    "/cgi-bin/webhook/send?key=" + token,
	Slack:    "/services/T0AAAAAAA/B0BBBBBBB/" + token,
}

// group is a robot that holds a sender to its service's rules.
type group struct {
	service Service
	secret  string
	texts   []string
}

type posted struct {
	MsgType     string `json:"msgtype"`
	FeishuType  string `json:"msg_type"`
	Markdown    struct{ Title, Text, Content string }
	Content     struct{ Text string }
	Text        string
	Timestamp   string
	Sign        string
	At, Mention json.RawMessage
}

func hashOf(key, message string) string {
	hash := hmac.New(sha256.New, []byte(key))
	hash.Write([]byte(message))
	return base64.StdEncoding.EncodeToString(hash.Sum(nil))
}

func isRecent(timestamp string, unit time.Duration) bool {
	n, _ := strconv.ParseInt(timestamp, 10, 64)
	return time.Since(time.Unix(0, 0).Add(time.Duration(n)*unit)).Abs() < time.Hour
}

// accept returns the text of a message that the service would show.
func (g *group) accept(r *http.Request, body []byte) (text string, isAccepted bool) {
	var p posted
	isJSON := json.Unmarshal(body, &p) == nil && strings.HasPrefix(r.Header.Get("Content-Type"), "application/json")
	if !isJSON || r.Method != http.MethodPost || !strings.Contains(r.URL.String(), token) || p.At != nil {
		return "", false
	}
	switch g.service {
	case DingTalk:
		at, sign := r.URL.Query().Get("timestamp"), r.URL.Query().Get("sign")
		isSigned := g.secret == "" && sign == "" || isRecent(at, time.Millisecond) && sign == hashOf(g.secret, at+"\n"+g.secret)
		return p.Markdown.Text, isSigned && p.MsgType == "markdown" && p.Markdown.Title != "" && len(body) <= 20_000
	case Feishu:
		isSigned := g.secret == "" && p.Sign == "" ||
			isRecent(p.Timestamp, time.Second) && p.Sign == hashOf(p.Timestamp+"\n"+g.secret, "")
		return p.Content.Text, isSigned && p.FeishuType == "text" && len(body) <= 20_000
	case WeCom:
		return p.Markdown.Content, p.MsgType == "markdown" && len(p.Markdown.Content) <= 4096
	}
	return p.Text, p.Text != "" && len(p.Text) <= 4000
}

func (g *group) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	text, isAccepted := g.accept(r, body)
	replies := map[Service][2]string{
		DingTalk: {`{"errcode":0,"errmsg":"ok"}`, `{"errcode":310000,"errmsg":"sign not match"}`},
		Feishu:   {`{"StatusCode":0,"code":0,"msg":"success"}`, `{"code":19021,"msg":"sign match fail"}`},
		WeCom:    {`{"errcode":0,"errmsg":"ok"}`, `{"errcode":40058,"errmsg":"too long"}`},
		Slack:    {"ok", "invalid_payload"},
	}[g.service]
	if isAccepted {
		g.texts = append(g.texts, text)
		fmt.Fprint(w, replies[0])
		return
	}
	if g.service == Slack {
		w.WriteHeader(http.StatusBadRequest)
	}
	fmt.Fprint(w, replies[1])
}

// onLoopback returns a robot that is served on this machine.
func onLoopback(t *testing.T, service Service, secret string, handler http.Handler) *Robot {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return robotOf(t, Config{Service: service, URL: server.URL + paths[service], Secret: secret, Transport: &http.Transport{}})
}

func robotOf(t *testing.T, c Config) *Robot {
	t.Helper()
	r, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// inProcess is a transport that opens no connection.
type inProcess func(*http.Request) (*http.Response, error)

func (f inProcess) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func messageOf(sections ...Section) Message {
	more := func(rows, alerts int) string { return fmt.Sprintf("%d more, %d alerts", rows, alerts) }
	return Message{Title: "Costs", Sections: sections, More: more}
}

func listOf(texts ...string) Section {
	s := Section{Heading: "List"}
	for _, text := range texts {
		s.Rows = append(s.Rows, Row{Text: text})
	}
	return s
}

// shown sends the message, and returns what the group sees.
func shown(t *testing.T, service Service, m Message) string {
	t.Helper()
	g := &group{service: service, secret: secret}
	if err := onLoopback(t, service, secret, g).Send(t.Context(), m); err != nil || len(g.texts) != 1 {
		t.Fatalf("%s: %v, with %d messages", service, err, len(g.texts))
	}
	return g.texts[0]
}

// fails checks the error's words, and that it holds no piece of a credential.
func fails(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("the error is %v, want one with %q", err, words)
		return
	}
	for _, hidden := range []string{token, secret, "B0BBBBBBB", "127.0.0.1"} {
		for i := range len(hidden) - 5 {
			if strings.Contains(strings.ToLower(err.Error()), strings.ToLower(hidden[i:i+6])) {
				t.Errorf("%q shows in: %v", hidden, err)
				break
			}
		}
	}
}
