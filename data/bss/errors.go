package bss

import (
	"crypto/tls"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/silence"
)

const codeNotApplicable = "NotApplicable"

func adviceLater() data.Phrase { return data.Say("Try again in a few minutes.") }

func adviceNetwork() data.Phrase {
	return data.Say("Check the network, HTTPS_PROXY and the endpoint, then try again.")
}

func adviceSupport() data.Phrase {
	return data.Say("Run alicost doctor, or give the RequestId to Alibaba Cloud support.")
}

func transient(cause data.Phrase) *data.Error { return data.Fail(data.Transient, cause, adviceLater()) }

// tooSlow reports that the host was waited for in vain.
func tooSlow(host string, waited time.Duration) *data.Error {
	seconds := strconv.FormatFloat(waited.Seconds(), 'f', -1, 64)
	cause := data.Say("The service is slow: %s did not answer in time (%s s).", host, seconds)
	failure := data.Fail(data.Transient, cause, data.Say("Try again later, or wait longer with --timeout."))
	silence.Set(failure)
	return failure
}

// isNotApplicable reports the refusal that gives no reason. The wrong site may be one.
func isNotApplicable(err error) bool {
	failure, ok := errors.AsType[*data.Error](err)
	return ok && failure.Kind == data.NotEnabled && failure.Code == codeNotApplicable
}

// connectionError explains a call that brought no whole reply.
func (c call) connectionError(err error) *data.Error {
	if bad, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return data.Fail(data.Failed, data.Say("The certificate of %s is not trusted: %s.", c.to.host, c.quote(bad.Err.Error())),
			data.Say("If your network inspects TLS, give its CA certificate with --ca-file."))
	}
	switch {
	case errors.Is(err, errTooLarge):
		cause := data.Say("The reply from %s is larger than %s MiB.", c.to.host, strconv.Itoa(replyLimit>>20))
		return data.Fail(data.Failed, cause, adviceNetwork())
	case errors.Is(err, errNoConnection):
		return data.Fail(data.Transient, data.Say("No connection to %s could be made in time.", c.to.host), adviceNetwork())
	case err.Error() == http.StatusText(http.StatusProxyAuthRequired): // all that net/http says of a refused CONNECT
		return c.notAReply(http.StatusProxyAuthRequired)
	}
	cause := data.Say("The connection to %s failed: %s.", c.to.host, c.quote(err.Error()))
	return data.Fail(data.Transient, cause, adviceNetwork())
}

// notAReply explains a body that did not come from the service, or not whole.
func (c call) notAReply(status int) *data.Error {
	kind := data.Failed
	switch {
	case status == http.StatusProxyAuthRequired:
		return data.Fail(kind, data.Say("The proxy wants a user name and password, or refused those given."),
			data.Say("Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT."))
	case status == http.StatusTooManyRequests:
		return throttled()
	case status < 300, status >= 500, status == http.StatusRequestTimeout:
		kind = data.Transient
	}
	cause := data.Say("%s answered HTTP %s with something other than a whole billing reply.", c.to.host, strconv.Itoa(status))
	return data.Fail(kind, cause, adviceNetwork())
}

func throttled() *data.Error {
	return data.Fail(data.Throttled, data.Say("The service is throttling this account's requests."),
		data.Say("Its other tools share the quota. Wait a minute, or lower --qps."))
}

// refusal explains an error that the service itself sent.
func (c call) refusal(status int, r *reply) *data.Error {
	family, _, _ := strings.Cut(r.code, ".")
	// Alibaba's pages disagree on some operations, and granting all that they name is sure to work.
	actions := strings.Join(append([]string{c.op.action}, c.op.otherActions...), ", ")
	switch {
	case strings.Contains(r.code, "Throttling"), status == http.StatusTooManyRequests:
		return throttled()
	case r.code == "AuthSiteFail", r.code == codeNotApplicable && strings.Contains(strings.ToLower(r.message), "site"):
		return data.Fail(data.WrongSite, data.Say("The account belongs to the other site, not to that of %s.", c.to.host),
			data.Say("Use --site %s, or leave out --site and --endpoint to have the site found.", string(c.site.other())))
	case r.code == codeNotApplicable:
		return data.Fail(data.NotEnabled, data.Say("The service does not offer %s to this account or key.", c.op.name),
			data.Say("Grant the key each RAM action here: %s. If that does not help, ask Alibaba Cloud support.",
				actions))
	case r.code == "NotActiveService" && c.op.notActive != nil:
		return data.Fail(data.NotEnabled, c.op.notActive.cause, c.op.notActive.advice)
	case family == "InvalidAccessKeyId", r.code == "Forbidden.AccessKeyDisabled":
		return data.Fail(data.BadCredentials, data.Say("The access key %s is unknown or disabled.", mask(c.key.ID)),
			data.Say("Check the key in the RAM console, or choose another --profile."))
	case r.code == "SignatureDoesNotMatch", r.code == "IncompleteSignature":
		return data.Fail(data.BadCredentials, data.Say("The secret does not belong to the access key %s.", mask(c.key.ID)),
			data.Say("Copy the secret again, with no spaces or quotes around it."))
	case family == "InvalidSecurityToken", r.code == "MissingSecurityToken":
		return data.Fail(data.BadCredentials, data.Say("The temporary key has expired, or its security token is wrong."),
			data.Say("Log in again, or set a fresh ALIBABA_CLOUD_SECURITY_TOKEN with its key."))
	case family == "InvalidTimeStamp":
		return data.Fail(data.ClockSkew, data.Say("This machine's clock is more than 15 minutes away from the service's."),
			data.Say("Set the clock right, for example with: timedatectl set-ntp true"))
	case family == "NotAuthorized", family == "Forbidden", family == "NoPermission":
		return data.Fail(data.Denied, data.Say("This key may not call %s.", c.op.name),
			data.Say("Grant it each RAM action here: %s.", actions))
	}
	return c.otherRefusal(status, r)
}

// otherRefusal quotes the service, and judges whether a retry may help.
func (c call) otherRefusal(status int, r *reply) *data.Error {
	cause := data.Say("The service answered: %s", c.quote(r.message))
	switch {
	case status >= 500, r.code == "InternalError", r.code == "UndefinedError", r.code == "UnknownError",
		r.code == "ServiceUnavailable", r.code == "SignatureNonceUsed":
		return transient(cause)
	case c.cursor != "" && (c.op.paging == byToken || status >= 400):
		// The same parameters passed on the first page, so the place is at fault.
		cause = data.Say("The service would not go on to the next page: %s", c.quote(r.message))
		return data.Fail(data.Incomplete, cause, adviceLater())
	case status < 400 && !strings.HasPrefix(r.code, "Invalid") && !strings.HasPrefix(r.code, "Missing"):
		return transient(cause)
	}
	return data.Fail(data.Failed, cause, adviceSupport())
}

// echo finds where a message starts to repeat the signed request.
var echo = regexp.MustCompile(`(?is)(server )?(string ?to ?sign|canonical ?request|x-acs-security-token).*`)

// quote makes other people's text fit for a message: short, on one line, and
// with nothing of the key.
func (c call) quote(text string) string {
	text = echo.ReplaceAllString(text, "")
	for _, secret := range []string{c.key.Token, url.QueryEscape(c.key.Token), c.key.Secret} {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "****")
		}
	}
	text = strings.ReplaceAll(text, c.key.ID, mask(c.key.ID))
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }), " ")
	const longest = 300
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return text
}

// mask keeps enough of a key's ID to tell it from the user's other keys.
func mask(id string) string { return "****" + id[len(id)-min(4, len(id)/3):] }

var timeLeft = regexp.MustCompile(`TimeLeft:(\d+)`)

// retryAfter returns the longest wait that the headers ask for.
func retryAfter(header http.Header) time.Duration {
	var longest time.Duration
	consider := func(count string, unit time.Duration) {
		if n, err := strconv.ParseUint(count, 10, 31); err == nil {
			longest = max(longest, time.Duration(n)*unit)
		}
	}
	consider(header.Get("Retry-After"), time.Second)
	consider(header.Get("X-Acs-Retry-After"), time.Millisecond)
	for _, name := range []string{"X-Ratelimit-User-Api", "X-Ratelimit-User"} {
		// A quota with requests left is not the one that refused.
		quota := header.Get(name)
		if match := timeLeft.FindStringSubmatch(quota); match != nil && strings.Contains(quota, "Remain:0") {
			consider(match[1], time.Millisecond)
		}
	}
	return longest
}
