package demo

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"syscall"
	"time"
)

// reply is an HTTP response, and how its delivery ends.
type reply struct {
	status int
	header http.Header
	body   []byte
	broken Fault // DroppedConnection, CutBody or StalledBody; else it arrives whole
}

func jsonReply(status int, body []byte) reply {
	return reply{status: status, header: http.Header{"Content-Type": {"application/json;charset=utf-8"}}, body: body}
}

// sent returns the part of the body that reaches the client.
func (r reply) sent() []byte {
	if r.broken != NoFault {
		return r.body[:len(r.body)/2]
	}
	return r.body
}

// ServeHTTP answers a request that came over a socket.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	answer, err := s.exchange(r)
	if err != nil || answer.broken == DroppedConnection {
		panic(http.ErrAbortHandler) // how net/http is told to drop the connection
	}
	for name, values := range answer.header {
		w.Header()[name] = values
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(answer.body)))
	w.WriteHeader(answer.status)
	// A client that has gone needs no answer, and a short body closes the connection.
	_, _ = w.Write(answer.sent())
	if answer.broken == StalledBody {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}
}

// Listen serves on a free loopback port until stop is called.
func (s *Server) Listen() (url string, stop func(), err error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", nil, err
	}
	server := &http.Server{Handler: s, ReadHeaderTimeout: time.Minute}
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = server.Serve(listener) // always ErrServerClosed
	}()
	return "http://" + listener.Addr().String(), func() {
		_ = server.Close()
		<-done
	}, nil
}

// Transport answers requests for any host in memory. It starts no goroutine and
// opens no socket, so it works under testing/synctest.
func (s *Server) Transport() http.RoundTripper { return transport{s} }

type transport struct{ server *Server }

func (t transport) RoundTrip(r *http.Request) (*http.Response, error) {
	if r.Body != nil {
		defer r.Body.Close()
	}
	if err := r.Context().Err(); err != nil {
		return nil, err
	}
	answer, err := t.server.exchange(asReceived(r))
	if err != nil {
		return nil, err
	}
	var body io.Reader = bytes.NewReader(answer.sent())
	switch answer.broken {
	case DroppedConnection:
		return nil, &net.OpError{Op: "read", Net: "tcp", Err: syscall.ECONNRESET}
	case CutBody, StalledBody:
		body = io.MultiReader(body, brokenEnd{r.Context(), answer.broken == StalledBody})
	}
	return &http.Response{
		Status: fmt.Sprintf("%d %s", answer.status, http.StatusText(answer.status)), StatusCode: answer.status,
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1,
		Header: answer.header, Body: io.NopCloser(body), ContentLength: int64(len(answer.body)), Request: r,
	}, nil
}

// asReceived spells header names as a server's parser would. The SDK sets them
// in lower case, where Header.Get does not look.
func asReceived(r *http.Request) *http.Request {
	received := *r
	received.Header = make(http.Header, len(r.Header))
	for name, values := range r.Header {
		received.Header[http.CanonicalHeaderKey(name)] = values
	}
	return &received
}

// brokenEnd stands where the rest of a body should be.
type brokenEnd struct {
	ctx    context.Context
	stalls bool
}

func (b brokenEnd) Read([]byte) (int, error) {
	if b.stalls {
		<-b.ctx.Done()
		return 0, b.ctx.Err()
	}
	return 0, io.ErrUnexpectedEOF
}
