package robot

import (
	"encoding/json"
	"strings"

	"github.com/alicost/alicost/data"
)

// Service is a chat service.
type Service string

// The services. Feishu also stands for Lark.
const (
	DingTalk Service = "dingtalk"
	Feishu   Service = "feishu"
	WeCom    Service = "wecom"
	Slack    Service = "slack"
)

// Services lists them all.
func Services() []Service { return []Service{DingTalk, Feishu, WeCom, Slack} }

// protocol is all that differs between the services.
type protocol struct {
	name   string
	markup markup
	// encode wraps the text in the service's JSON.
	encode func(title, text string, s signature) ([]byte, error)

	// limit is in bytes: of the whole body if limitsBody is set, or else of the text.
	limit      int
	limitsBody bool

	sign         signer // nil where the service has no signatures
	signsInQuery bool

	// read finds the outcome in a reply's body. It is false for a body of another shape.
	read func(body []byte) (outcome, bool)
	// busy lists the codes that ask for another attempt soon, and busyText the words that do.
	busy     []string
	busyText string
	// advice holds the next step for some of the service's codes.
	advice map[string]data.Phrase
}

func protocolOf(s Service) protocol {
	return map[Service]func() protocol{DingTalk: dingTalk, Feishu: feishu, WeCom: weCom, Slack: slack}[s]()
}

func adviceGuards() data.Phrase {
	return data.Say("Compare the robot's security settings with %s, --keyword, and this machine's clock and address.",
		SecretVariable)
}

func adviceLater() data.Phrase { return data.Say("Try again in a few minutes.") }

func dingTalk() protocol {
	type markdown struct {
		Title string `json:"title"`
		Text  string `json:"text"`
	}
	type body struct {
		Type     string   `json:"msgtype"`
		Markdown markdown `json:"markdown"`
	}
	tooFast := data.Say("That is a rate limit. Try again in ten minutes, or give alicost a robot of its own.")
	return protocol{
		name: "DingTalk", markup: markup{title: "### %s", heading: "**%s**\n", row: "- %s"},
		encode: func(title, text string, _ signature) ([]byte, error) {
			return json.Marshal(body{"markdown", markdown{title, text}})
		},
		limit: 20_000, limitsBody: true,
		sign: signForDingTalk, signsInQuery: true,
		read: readErrcode, busy: []string{"-1"},
		// Too many messages block the robot for ten minutes, so those are not retried.
		advice: map[string]data.Phrase{
			"310000": adviceGuards(), "410100": tooFast, "130101": tooFast, "660026": tooFast,
			"90030": data.Say("That is a rate limit. Send fewer messages, or ask your DingTalk administrator about the quota."),
		},
	}
}

// feishu sends plain text, since its Markdown needs a card whose shape differs between Feishu and Lark.
func feishu() protocol {
	type content struct {
		Text string `json:"text"`
	}
	type body struct {
		Timestamp string  `json:"timestamp,omitempty"`
		Sign      string  `json:"sign,omitempty"`
		Type      string  `json:"msg_type"`
		Content   content `json:"content"`
	}
	return protocol{
		name: "Feishu", markup: markup{title: "%s", heading: "%s", row: "• %s"},
		encode: func(_, text string, s signature) ([]byte, error) {
			return json.Marshal(body{s.timestamp, s.sign, "text", content{text}})
		},
		limit: 20_000, limitsBody: true,
		sign: signForFeishu,
		read: readCode, busy: []string{"11232"}, busyText: "too many request",
		advice: map[string]data.Phrase{"19021": adviceGuards(), "19022": adviceGuards(), "19024": adviceGuards()},
	}
}

func weCom() protocol {
	type markdown struct {
		Content string `json:"content"`
	}
	type body struct {
		Type     string   `json:"msgtype"`
		Markdown markdown `json:"markdown"`
	}
	return protocol{
		name: "WeCom", markup: markup{title: "### %s", heading: "**%s**", row: "• %s"},
		encode: func(_, text string, _ signature) ([]byte, error) {
			return json.Marshal(body{"markdown", markdown{text}})
		},
		limit: 4096,
		read:  readErrcode, busy: []string{"-1", "45009"},
	}
}

func slack() protocol {
	type body struct {
		Text        string `json:"text"`
		UnfurlLinks bool   `json:"unfurl_links"`
	}
	escape := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	return protocol{
		name: "Slack", markup: markup{title: "*%s*", heading: "*%s*", row: "• %s", escape: escape},
		encode: func(_, text string, _ signature) ([]byte, error) {
			return json.Marshal(body{Text: text})
		},
		limit: 4000,
		read:  readWord, busy: []string{"rollup_error"},
	}
}
