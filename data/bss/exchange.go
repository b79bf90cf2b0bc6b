package bss

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	openapi "github.com/alibabacloud-go/darabonba-openapi/v2/client"
	openapiutil "github.com/alibabacloud-go/darabonba-openapi/v2/utils"
	"github.com/alibabacloud-go/tea/dara"

	"github.com/alicost/alicost/data"
	_ "github.com/alicost/alicost/data/bss/internal/mute" // keeps the SDK from printing keys
)

// replyLimit is about sixty times a full page.
const replyLimit = 32 << 20

var (
	errTooLarge = errors.New("reply too large")
	errTooLong  = errors.New("reply took too long")
)

// exchange is one signed call and its raw reply. It stands in for the SDK's
// HTTP client, whose errors lose the status and headers.
type exchange struct {
	transport http.RoundTripper
	body      *bytes.Buffer
	wait      time.Duration // for a silent reply; 0 is the first wait

	status         int
	header         http.Header
	longestSilence time.Duration
	err            error
}

func (x *exchange) run(ctx context.Context, to endpoint, key data.Key, op *operation, p parameters) error {
	// An SDK client is not safe to share, and costs little.
	client, err := openapi.NewClient(&openapiutil.Config{
		AccessKeyId: &key.ID, AccessKeySecret: &key.Secret, SecurityToken: optional(key.Token),
		Endpoint: &to.host, Protocol: &to.scheme, UserAgent: new("alicost"), HttpClient: x,
		// Proxies are the transport's business. If the SDK saw one, it would add
		// the proxy's password to the request for the origin.
		NoProxy: &to.host,
	})
	if err != nil {
		return err
	}
	request := &openapiutil.OpenApiRequest{}
	if op.form {
		request.Body = openapiutil.ParseToMap(op.request(p))
	} else if op.request != nil {
		request.Query = openapiutil.Query(op.request(p))
	}
	_, err = client.CallApiWithCtx(ctx, &openapiutil.Params{
		Action: new(op.name), Version: new("2017-12-14"), Protocol: new("HTTPS"), Pathname: new("/"),
		Method: new(http.MethodPost), AuthType: new("AK"), Style: new("RPC"),
		ReqBodyType: new("formData"), BodyType: new("binary"),
	}, request, &dara.RuntimeOptions{})
	if err != nil {
		return err
	}
	return x.err
}

// Call keeps the reply, and hands the SDK an empty one.
func (x *exchange) Call(signed *http.Request, _ *http.Transport) (*http.Response, error) {
	x.err = x.send(signed)
	return &http.Response{StatusCode: http.StatusOK, Body: http.NoBody}, nil
}

func (x *exchange) timeLimit() time.Duration { return max(callLimit, 2*x.wait) }

// send bounds the call in time.
func (x *exchange) send(signed *http.Request) error {
	ctx, cancel := context.WithTimeoutCause(signed.Context(), x.timeLimit(), errTooLong)
	defer cancel()
	ctx, watchdog := startWatchdog(ctx, cmp.Or(x.wait, firstWait))
	err := x.roundTrip(signed.WithContext(ctx), watchdog)
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	x.longestSilence = watchdog.stop()
	return err
}

// roundTrip goes straight to the transport, so that no redirect is followed.
func (x *exchange) roundTrip(request *http.Request, watchdog *watchdog) error {
	header := http.Header{}
	for name, values := range request.Header {
		header[http.CanonicalHeaderKey(name)] = values
	}
	header.Del("Host")
	request.Header = header
	response, err := x.transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	watchdog.progressed()
	x.status = response.StatusCode
	x.header = response.Header
	if response.ContentLength > replyLimit {
		return errTooLarge
	}
	size, err := x.body.ReadFrom(watchedReader{io.LimitReader(response.Body, replyLimit+1), watchdog})
	if size > replyLimit {
		return errTooLarge
	}
	return err
}
