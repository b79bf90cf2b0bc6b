package robot

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// outcome is what a robot says of a message.
type outcome struct {
	isDelivered  bool
	code, reason string
}

// isBusy goes by the text too, as Feishu's code for that is also the one for a bad request.
func (r *Robot) isBusy(said outcome) bool {
	return slices.Contains(r.busy, said.code) || r.busyText != "" && strings.Contains(strings.ToLower(said.reason), r.busyText)
}

// numbered needs the code to be there: an empty object is no success.
func numbered(code *int, reason string, err error) (outcome, bool) {
	if err != nil || code == nil {
		return outcome{}, false
	}
	return outcome{*code == 0, strconv.Itoa(*code), reason}, true
}

func readErrcode(body []byte) (outcome, bool) {
	var reply struct {
		Code   *int   `json:"errcode"`
		Reason string `json:"errmsg"`
	}
	err := json.Unmarshal(body, &reply)
	return numbered(reply.Code, reply.Reason, err)
}

func readCode(body []byte) (outcome, bool) {
	var reply struct {
		Code   *int   `json:"code"`
		Reason string `json:"msg"`
		// Older replies have only these.
		StatusCode    *int
		StatusMessage string
	}
	err := json.Unmarshal(body, &reply)
	return numbered(cmp.Or(reply.Code, reply.StatusCode), cmp.Or(reply.Reason, reply.StatusMessage), err)
}

var oneWord = regexp.MustCompile(`^[a-z_]+$`)

func readWord(body []byte) (outcome, bool) {
	word := strings.TrimSpace(string(body))
	if !oneWord.MatchString(word) {
		return outcome{}, false
	}
	return outcome{isDelivered: word == "ok", code: word}, true
}

// judge returns nil for the service's success reply, and for nothing else, as
// three of the four report failure with HTTP 200. A failure of the kind
// Throttled is worth another attempt.
func (r *Robot) judge(response *http.Response, body []byte, hidden secrets) *data.Error {
	said, isReply := r.read(body)
	status := strconv.Itoa(response.StatusCode)
	advice := data.Say("Check that %s is the URL of a %s robot that is still in its group.", URLVariable, r.name)
	var cause data.Phrase
	switch {
	case said.isDelivered && response.StatusCode == http.StatusOK:
		return nil
	case response.StatusCode/100 == 3:
		cause = data.Say("The %s robot answered with a redirect (HTTP %s), which alicost does not follow.", r.name, status)
	case isReply && !said.isDelivered:
		cause = data.Say("The %s robot refused the message: %s.", r.name, hidden.quote(said.code+" "+said.reason))
	default:
		cause = data.Say("The %s robot answered HTTP %s without its success reply.", r.name, status)
	}
	if response.StatusCode == http.StatusTooManyRequests || r.isBusy(said) {
		failure := data.Fail(data.Throttled, cause, adviceLater())
		seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 31)
		failure.RetryAfter = time.Duration(seconds) * time.Second
		return failure
	}
	if known, found := r.advice[said.code]; found {
		advice = known
	} else if response.StatusCode >= http.StatusInternalServerError {
		advice = adviceLater()
	}
	return data.Fail(data.Failed, cause, advice)
}

// connectionError sorts the error and never quotes it: it may hold the URL, or
// whatever a proxy or the server sent in place of HTTP.
func (r *Robot) connectionError(err error) *data.Error {
	advice := data.Say("Check the network, HTTPS_PROXY and %s.", URLVariable)
	_, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, isUnknownHost := errors.AsType[*net.DNSError](err)
	step, hasStep := errors.AsType[*net.OpError](err)
	var cause data.Phrase
	switch {
	case isUntrusted:
		cause = data.Say("The certificate of the %s robot is not trusted.", r.name)
		advice = data.Say("If your network inspects TLS, give its CA certificate with --ca-file.")
	// Its status text is all that net/http says of a refused CONNECT.
	case err.Error() == http.StatusText(http.StatusProxyAuthRequired):
		cause = data.Say("The proxy wants a user name and password, or refused those given.")
		advice = data.Say("Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT.")
	case err.Error() == http.StatusText(http.StatusForbidden), hasStep && step.Op == "proxyconnect":
		cause = data.Say("The proxy gave no connection to the %s robot.", r.name)
	case isUnknownHost:
		cause = data.Say("The host of the %s robot could not be looked up.", r.name)
	case hasStep && step.Op == "dial":
		cause = data.Say("No connection to the %s robot could be made.", r.name)
	case errors.Is(err, context.DeadlineExceeded):
		cause = data.Say("The %s robot did not answer in time. The message may have arrived all the same.", r.name)
	default:
		cause = data.Say("The connection to the %s robot ended without a reply. The message may have arrived all the same.",
			r.name)
	}
	return data.Fail(data.Failed, cause, advice)
}
