// Package demo is a simulated company behind the real wire protocol of the
// billing API. It checks signatures and parameters, pages, throttles and, on
// request, fails in the ways a network service does. Every operation derives its
// rows from one ledger, so the figures agree with each other.
package demo

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// Options chooses the company and how its service behaves. The zero value is
// the company that --demo shows, behind a service with no quirks.
type Options struct {
	Seed uint64
	// Now is the ledger's clock; nil means time.Now. The stories are placed around
	// the month it gives when the server is made. Signatures, throttling and latency
	// always go by time.Now, so a test may pin the date and still sign requests.
	Now func() time.Time
	// Instances grows the company to about this many instance rows a month, up to
	// a million, 40% of them in one product.
	Instances int
	// LinePerInstance gives each of those instances settlement lines of its own,
	// about 20 a month. Otherwise hundreds of them share a line.
	LinePerInstance bool
	HostileText     bool       // adds instances whose text holds escape sequences, line breaks and 10,000 characters
	Doublings       []Doubling // days on which a product's usage is doubled

	Latency   time.Duration
	QPS       int           // calls of one operation in any second; 0 is the documented 10, negative is unlimited
	RowLimit  int           // where QueryInstanceBill stops, and QueryBill with a quirk; 0 is 50,000
	ClockSkew time.Duration // how far the service's clock is from this machine's
	Deny      []string      // operations refused with NotAuthorized

	AmortizationOff bool
	SplitOff        bool
	International   bool // the account is on the international site, and billed in USD
	TwoCurrencies   bool // one member account is billed in USD, and the others in CNY

	// Sister, from 1 on, serves a smaller root account that shares nothing with the company.
	Sister int
	// MemberAlone serves one member's own key. Its charges are also on the company's bill.
	MemberAlone bool

	// Kind serves a small company instead, whose cash moves with its charges. Its events fall in
	// the three months from the one that Now first gives. New panics on a kind that is not here.
	//
	//	calm, noisy         nothing happens, and usage varies little or much
	//	plain, small        one renewal is paid late and another never, as in the next five too
	//	new                 it has no history
	//	growing, shrinking  a trend, and lasting steps
	//	spike               one very dear day, and four in a row
	//	joined              a member joins on the 1st of a month; MemberAlone is its key
	//	card, unpaid card   international, with a balance of 0; the latter's card fails from the second month
	//	short               its cash runs out, and is topped up three days later
	//	idle                another account, with one charge of 0.05
	Kind string
	// SteadyFrom takes from a small company whatever would happen without warning on that day
	// or later. Its bill is then what could be foreseen.
	SteadyFrom time.Time

	Quirks []Quirk
	Faults Faults
}

// Server is the simulated service. It is safe for concurrent use.
type Server struct {
	options  Options
	quirks   *quirkSet
	company  *ledger.Company
	currency string

	requests atomic.Uint64
	nonces   nonces
	throttle throttle
	listings listings
	faults   faultPlan
	log      callLog

	minuteThrottle throttle
}

// New returns a server at once: charges are computed when they are asked for.
func New(options Options) *Server {
	if options.Now == nil {
		options.Now = time.Now
	}
	quirks := quirkSetOf(options.Quirks)
	options.QPS = quirks.quota(cmp.Or(options.QPS, 10))
	options.Latency = quirks.latency(options.Latency)
	options.RowLimit = cmp.Or(options.RowLimit, 50_000)
	options.International = options.International || ledger.PaysByCard(options.Kind)
	s := &Server{options: options, quirks: quirks, currency: "CNY"}
	if options.International {
		s.currency = "USD"
	}
	s.company = ledger.New(ledger.Config{
		Seed: options.Seed, Month: data.MonthOf(options.Now()), Instances: options.Instances,
		HostileText: options.HostileText, Doublings: options.Doublings,
		Sister: options.Sister, MemberAlone: options.MemberAlone, International: options.International,
		Kind: options.Kind, SteadyFrom: options.SteadyFrom,
		BackupTags: quirks[ValuelessTags], RoundsMonths: quirks[RoundingRows], SettlesLate: quirks[LateFinality],
		ListsDailyRounding: quirks[SomeRoundingRows],
	})
	s.SetFaults(options.Faults)
	return s
}

const maxRequestBytes = 1 << 20

// exchange answers one request after the latency. It fails only when the
// request cannot be read or its context ends.
func (s *Server) exchange(r *http.Request) (reply, error) {
	var body []byte
	if r.Body != nil {
		var err error
		body, err = io.ReadAll(io.LimitReader(r.Body, maxRequestBytes))
		if err != nil {
			return reply{}, err
		}
	}
	call := Call{Operation: r.Header.Get("x-acs-action"), Host: cmp.Or(r.Host, r.URL.Host), At: time.Now()}
	id := s.requestID()
	answer, refused := s.answer(r, body, &call, id)
	if refused != nil {
		call.Throttled = strings.HasPrefix(refused.code, "Throttling")
		refused.code = s.quirks.errorCode(refused.code, operations[call.Operation])
		call.Code = refused.code
		answer = refused.reply(id, call.Host)
	}
	s.log.add(call)
	if call.Fault == Stall {
		<-r.Context().Done()
	}
	return answer, pause(r.Context(), s.options.Latency)
}

func (s *Server) answer(r *http.Request, body []byte, call *Call, id string) (reply, *refusal) {
	op, known := findOperation(call.Operation)
	call.Params = r.URL.Query()
	if op.form {
		// Pairs that do not parse are missed later, by name.
		call.Params, _ = url.ParseQuery(string(body))
	}
	if refused := s.authenticate(r, call.Host, body); refused != nil {
		return reply{}, refused
	}
	if !known {
		return reply{}, refuse(http.StatusNotFound, "InvalidAction.NotFound", "The specified API is not found.")
	}
	if refused := s.admit(r, call); refused != nil {
		return reply{}, refused
	}
	q := &query{Server: s, op: op, params: call.Params, books: s.company.At(s.options.Now())}
	page := q.findPage()
	if q.refused != nil {
		return reply{}, q.refused
	}
	call.Fault = s.faults.choose(call.Operation, r.Header.Get("x-acs-security-token"), page)
	return call.Fault.apply(page, id)
}

// admit applies what stands between a signed request and its operation.
func (s *Server) admit(r *http.Request, call *Call) *refusal {
	wrongSite := []string{"business.ap-southeast-1.aliyuncs.com", "business-intl.vpc-proxy.aliyuncs.com"}
	if s.options.International {
		wrongSite = []string{"business.aliyuncs.com", "business.vpc-proxy.aliyuncs.com"}
	}
	switch {
	case r.Header.Get("x-acs-version") != "2017-12-14":
		return refuse(http.StatusBadRequest, "InvalidVersion", "Specified parameter Version is not valid.")
	case slices.Contains(wrongSite, call.Host) && call.Operation == balanceOperation:
		return refuse(http.StatusBadRequest, "AuthSiteFail", "auth site failed.")
	case slices.Contains(wrongSite, call.Host):
		return refuse(http.StatusBadRequest, "NotApplicable", "Check that the caller site matches the API domain regionId.")
	case slices.Contains(s.options.Deny, call.Operation):
		return refuse(http.StatusBadRequest, "NotAuthorized", "This API is not authorized for caller.")
	}
	limit := s.options.QPS
	wait := s.throttle.admit(call.Operation, limit, time.Second)
	if perMinute := operations[call.Operation].perMinute; perMinute > 0 && limit > 0 && wait == 0 {
		limit = perMinute
		wait = s.minuteThrottle.admit(call.Operation, limit, time.Minute)
	}
	if wait > 0 {
		refused := refuse(http.StatusBadRequest, "Throttling.User", "Request was denied due to user flow control.")
		refused.rateLimit = fmt.Sprintf("Limit:%d,Remain:0,TimeLeft:%d,Reset:%d",
			limit, wait.Milliseconds()+1, call.At.Add(wait).UnixMilli())
		return refused
	}
	return nil
}

func (s *Server) requestID() string {
	n := s.requests.Add(1)
	a := digest(fmt.Sprint(s.options.Seed, n))
	b := digest(fmt.Sprint(n))
	return fmt.Sprintf("%08X-%04X-%04X-%04X-%012X", a>>32, a>>16&0xffff, a&0xffff, b>>48, b&(1<<48-1))
}

func pause(ctx context.Context, length time.Duration) error {
	if length > 0 {
		select {
		case <-time.After(length):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// currencyOf returns the currency in which an account's charges are billed.
func (s *Server) currencyOf(owner ledger.Account) string {
	if s.options.TwoCurrencies && owner == ledger.BilledAbroad() {
		return "USD"
	}
	return s.currency
}
