package bss

import (
	"bytes"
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

const (
	// silenceLimit ends a call in which nothing arrives. A slow link that keeps
	// delivering has until callLimit.
	silenceLimit = 12 * time.Second
	callLimit    = 2 * time.Minute
	// replyLimit is about sixty times a full page.
	replyLimit = 32 << 20
)

var (
	errTimedOut = errors.New("timed out")
	errTooLarge = errors.New("reply too large")
)

// exchange is one signed call and its raw reply. It stands in for the SDK's
// HTTP client, whose errors lose the status and headers.
type exchange struct {
	transport http.RoundTripper
	body      *bytes.Buffer

	status int
	header http.Header
	err    error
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

// send goes straight to the transport, so that no redirect is followed.
func (x *exchange) send(signed *http.Request) (err error) {
	ctx, cancel := context.WithCancelCause(signed.Context())
	defer cancel(nil)
	silence := time.AfterFunc(silenceLimit, func() { cancel(errTimedOut) })
	defer silence.Stop()
	defer time.AfterFunc(callLimit, func() { cancel(errTimedOut) }).Stop()
	defer func() {
		if err != nil && ctx.Err() != nil {
			err = context.Cause(ctx)
		}
	}()

	request := signed.WithContext(ctx)
	request.Header = http.Header{}
	for name, values := range signed.Header {
		request.Header[http.CanonicalHeaderKey(name)] = values
	}
	request.Header.Del("Host")
	response, err := x.transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	x.status, x.header = response.StatusCode, response.Header
	if response.ContentLength > replyLimit {
		return errTooLarge
	}
	size, err := x.body.ReadFrom(heardReader{io.LimitReader(response.Body, replyLimit+1), silence})
	if size > replyLimit {
		return errTooLarge
	}
	return err
}

// heardReader puts off the silence timer at every read.
type heardReader struct {
	io.Reader
	silence *time.Timer
}

func (r heardReader) Read(p []byte) (int, error) {
	r.silence.Reset(silenceLimit)
	return r.Reader.Read(p)
}
