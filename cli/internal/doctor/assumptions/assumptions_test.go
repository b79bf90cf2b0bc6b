package assumptions_test

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"net/http"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/cli/internal/doctor/assumptions"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

const thisMonth = data.Month(2026*12 + 2)

// sampled skips a case unless it is one of those named, or all are asked for, as in CI. Each probes a whole service.
func sampled(t *testing.T, names ...string) {
	if os.Getenv("ALICOST_TEST_ALL") == "" && !slices.Contains(names, path.Base(t.Name())) {
		t.Skip("it runs with ALICOST_TEST_ALL=1")
	}
}

// setting is an account, and how it is asked.
type setting struct {
	service demo.Options
	qps     float64
	day     int // of the month; 0 is the 15th
	key     data.Keys
	// change alters what passes between the source and the service.
	change func(http.RoundTripper) http.RoundTripper
}

type result struct {
	assumptions.Report
	err    error
	server *demo.Server
	took   time.Duration
}

// large has over 50,000 lines a month, so that every assumption can be settled.
func large(quirks ...demo.Quirk) setting {
	return setting{service: demo.Options{Instances: 3000, LinePerInstance: true, Quirks: quirks}}
}

func (s setting) run(t *testing.T) (r result) {
	t.Helper()
	now := thisMonth.Day(15)
	if s.day > 0 {
		now = thisMonth.Day(s.day)
	}
	s.service.Now = func() time.Time { return now }
	synctest.Test(t, func(t *testing.T) {
		r.server = demo.New(s.service)
		config := bss.Config{Keys: demo.Key(), Transport: r.server.Transport()}
		if s.key != nil {
			config.Keys = s.key
		}
		if s.change != nil {
			config.Transport = s.change(config.Transport)
		}
		source, err := bss.New(config)
		if err != nil {
			t.Fatal(err)
		}
		began := time.Now()
		r.Report, r.err = assumptions.Run(t.Context(), assumptions.Options{Source: source, Now: now, QPS: s.qps})
		r.took = time.Since(began)
	})
	if calls := len(r.server.Calls()); calls > 135 {
		t.Errorf("%d requests were sent", calls)
	}
	return r
}

func (r result) with(verdict assumptions.Verdict) string {
	var ids []string
	for _, finding := range r.Findings {
		if finding.Verdict == verdict {
			ids = append(ids, finding.ID)
		}
	}
	return strings.Join(ids, " ")
}

// expect names the lines that did not hold.
func (r result) expect(t *testing.T, failed, untold string) {
	t.Helper()
	if r.err != nil || r.with(assumptions.Failed) != failed || r.with(assumptions.CouldNotTell) != untold {
		t.Errorf("want %q failed and %q untold, got %q and %q (%v):\n%s", failed, untold,
			r.with(assumptions.Failed), r.with(assumptions.CouldNotTell), r.err, r.Text(data.Phrase.String))
	}
}

var lineOf = map[demo.Quirk]string{
	demo.PipCodes:             "product-codes",
	demo.SharedPipCode:        "product-codes",
	demo.BalanceError:         "balance",
	demo.NotApplicable:        "applicable",
	demo.SplitDates:           "split-dates",
	demo.SlowReplies:          "speed",
	demo.NoPaymentFields:      "payment-fields",
	demo.BlankProductType:     "product-types",
	demo.LinesEndEmpty:        "line-limit",
	demo.LinesCountCapped:     "line-limit",
	demo.LinesRefused:         "line-limit",
	demo.UnroundedLines:       "line-rounding",
	demo.RoundingRows:         "rounding-rows",
	demo.SomeRoundingRows:     "rounding-rows",
	demo.TrailingToken:        "last-token",
	demo.TrailingTokens:       "last-token",
	demo.ValuelessTags:        "tag-values",
	demo.NoFutureEnd:          "future-end",
	demo.UTCTimes:             "time-zone",
	demo.ShortHourlySpans:     "hourly-span",
	demo.ShortHistory:         "history",
	demo.LongHistory:          "history",
	demo.LateFinality:         "finality",
	demo.LowQuota:             "quota",
	demo.CountOnFirstPageOnly: "page-counts",
	demo.UnstableOrder:        "page-order",
	demo.FiltersIgnored:       "split-filters",
	demo.FiltersFindNothing:   "split-filters",
	demo.PlainInstanceIDsOnly: "instance-filter",
	demo.SparseAmounts:        "main-amounts",
	demo.OtherErrorCodes:      "error-codes",
	demo.OtherAmortizedTags:   "amortized-tags",
	demo.FutureAmortization:   "future-amortization",
	demo.AveragedUsage:        "days-add-up",
	demo.NoPlanTotals:         "plan-totals",
}

// notExamined lists the quirks that turn no line, as one sample of the bill cannot show them.
var notExamined = []demo.Quirk{demo.CouponsError, demo.DisabledTagKey, demo.SpentPackagesUnlisted}

// needOptionalData lists the lines that an account without optional operations cannot settle.
const needOptionalData = "balance split-dates amortized-tags future-amortization time-zone hourly-span future-end plan-totals"

func TestEachQuirkTurnsExactlyItsOwnLine(t *testing.T) {
	for _, quirk := range demo.AllQuirks() {
		t.Run(quirk.String(), func(t *testing.T) {
			t.Parallel()
			untold := ""
			if quirk == demo.NotApplicable {
				untold = needOptionalData
			}
			if lineOf[quirk] == "" && !slices.Contains(notExamined, quirk) {
				t.Fatal("the quirk has no line")
			}
			sampled(t, "NotApplicable")
			large(quirk).run(t).expect(t, lineOf[quirk], untold)
		})
	}
}

func TestATidyServiceHoldsEveryLineAndEachLineHasAQuirk(t *testing.T) {
	t.Parallel()
	r := large().run(t)
	r.expect(t, "", "")
	got := slices.Sorted(strings.FieldsSeq(r.with(assumptions.Held)))
	if want := slices.Compact(slices.Sorted(maps.Values(lineOf))); !slices.Equal(got, want) {
		t.Errorf("got the lines %v, want %v", got, want)
	}
	for _, operation := range r.Operations {
		if len(operation.UnknownFields) > 0 {
			t.Errorf("%s has the unknown fields %v", operation.Name, operation.UnknownFields)
		}
	}
}

func TestAccountsOfOtherKinds(t *testing.T) {
	known := "product-codes product-types rounding-rows split-dates tag-values last-token"
	offBehindAnotherCode := demo.Options{SplitOff: true, QPS: -1, Quirks: []demo.Quirk{demo.OtherErrorCodes}}
	for name, c := range map[string]struct {
		setting
		failed, untold string
	}{
		"small":               {setting{}, "", "line-limit"},
		"on the other site":   {setting{service: demo.Options{International: true}}, "", "line-limit"},
		"two currencies":      {setting{service: demo.Options{TwoCurrencies: true}}, "", "line-limit"},
		"on the 2nd":          {setting{day: 2}, "", "finality line-limit"},
		"with a low --qps":    {setting{qps: 2}, "", "line-limit quota error-codes"},
		"never throttled":     {setting{service: demo.Options{QPS: -1}}, "", "line-limit error-codes"},
		"split bills off":     {setting{service: demo.Options{SplitOff: true, QPS: -1}}, "", "line-limit split-dates"},
		"off by another code": {setting{service: offBehindAnotherCode}, "error-codes", "line-limit split-dates"},
		"balance denied": {
			setting{service: demo.Options{Deny: []string{"QueryAccountBalance"}}}, "", "balance applicable line-limit",
		},
		"a count capped lower": {
			setting{service: demo.Options{RowLimit: 900, Quirks: []demo.Quirk{demo.LinesCountCapped}}}, "line-limit", "",
		},
		"the demo": {setting{service: demo.Options{Quirks: demo.KnownQuirks()}}, known, "line-limit"},
		"huge": {
			// Its sample would miss the one product that has rounding rows in the demo.
			setting{service: demo.Options{
				Instances: 1_000_000, LinePerInstance: true, Quirks: append(demo.KnownQuirks(), demo.RoundingRows),
			}}, known, "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sampled(t, "the_demo")
			c.run(t).expect(t, c.failed, c.untold)
		})
	}
}

func TestPassingFaultsFailNoLine(t *testing.T) {
	t.Parallel()
	kinds := []demo.Fault{demo.ServerError, demo.NoData, demo.HTMLPage, demo.CutBody, demo.DroppedConnection}
	for _, rate := range []float64{0.3, 1} {
		// The first request must be answered, or nothing else is asked.
		harmless := []demo.ScriptedFault{{Call: 1, Fault: demo.NumbersAsStrings}}
		faults := demo.Faults{Seed: 1, Rate: rate, Kinds: kinds, Script: harmless}
		r := setting{service: demo.Options{Faults: faults}}.run(t)
		if r.err != nil || r.with(assumptions.Failed) != "" || r.with(assumptions.Held) == "" {
			t.Errorf("at a rate of %v: %v\n%s", rate, r.err, r.Text(data.Phrase.String))
		}
	}
}

func TestOnlyTheQuotaLinePassesTheQuota(t *testing.T) {
	t.Parallel()
	calls := large().run(t).server.Calls()
	burst := len(calls) - 12
	throttled := 0
	for i, call := range calls {
		if call.Throttled && i < burst {
			t.Errorf("request %d, to %s, was throttled", i, call.Operation)
		}
		if call.Throttled {
			throttled++
		}
		if !strings.HasPrefix(call.Operation, "Query") && !strings.HasPrefix(call.Operation, "Describe") {
			t.Errorf("%s is not a read", call.Operation)
		}
	}
	if throttled != 2 {
		t.Errorf("%d of the 12 requests at once were throttled, want 2", throttled)
	}
}

func TestEachOperationHasItsLatency(t *testing.T) {
	t.Parallel()
	r := setting{service: demo.Options{Latency: 340 * time.Millisecond}}.run(t)
	requests := map[string]int{}
	for _, call := range r.server.Calls() {
		requests[call.Operation]++
	}
	text := r.Text(data.Phrase.String)
	for _, operation := range bss.Operations() {
		if !operation.Fallback && !regexp.MustCompile(operation.Name+` +\d+ +340 ms +340 ms\n`).MatchString(text) {
			t.Errorf("no latency for %s in:\n%s", operation.Name, text)
		}
	}
	for _, operation := range r.Operations {
		if operation.Requests != requests[operation.Name] {
			t.Errorf("%s: %d requests, want %d", operation.Name, operation.Requests, requests[operation.Name])
		}
	}
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(request *http.Request) (*http.Response, error) { return f(request) }

// replacing alters the text of every reply.
func replacing(from, to string) func(http.RoundTripper) http.RoundTripper {
	return func(next http.RoundTripper) http.RoundTripper {
		return roundTripper(func(request *http.Request) (*http.Response, error) {
			reply, err := next.RoundTrip(request)
			if err != nil {
				return nil, err
			}
			body, err := io.ReadAll(reply.Body)
			reply.Body = io.NopCloser(bytes.NewReader(bytes.ReplaceAll(body, []byte(from), []byte(to))))
			return reply, err
		})
	}
}

func TestUnknownFieldsAreNamedOnlyIfTheyLookLikeTheAPIs(t *testing.T) {
	t.Parallel()
	added := `"LoyaltyPoints":{"Alice":1},"i-bp1abc":1,"Owner1580246913570241":1,"bob@example.com":1,"订单":1,"QuotaLimit"`
	text := setting{change: replacing(`"QuotaLimit"`, added)}.run(t).Text(data.Phrase.String)
	if !strings.Contains(text, "does not know:\n  QueryAccountBalance: LoyaltyPoints\n\n") {
		t.Errorf("got:\n%s", text)
	}
}

func TestAServiceThatFallsSilentIsGivenUp(t *testing.T) {
	t.Parallel()
	faults := demo.Faults{Script: []demo.ScriptedFault{{Call: 2, Fault: demo.Stall, Persistent: true}}}
	r := setting{service: demo.Options{Faults: faults}}.run(t)
	if r.err != nil || len(r.server.Calls()) != 3 || r.with(assumptions.Failed) != "speed" {
		t.Errorf("%d requests, %v:\n%s", len(r.server.Calls()), r.err, r.Text(data.Phrase.String))
	}
}

func TestAServiceThatCannotBeAskedIsAnErrorThatNamesNothing(t *testing.T) {
	t.Parallel()
	refuse := func(http.RoundTripper) http.RoundTripper {
		return roundTripper(func(*http.Request) (*http.Response, error) { return nil, errors.New("proxy.corp refused") })
	}
	silence := demo.Faults{Script: []demo.ScriptedFault{{Call: 1, Fault: demo.Stall, Persistent: true}}}
	for _, c := range []struct {
		setting
		cause string
	}{
		{setting{change: refuse}, "The service cannot be asked"},
		{setting{service: demo.Options{Faults: silence}}, "The service cannot be asked"},
		{setting{key: data.Key{ID: "wrong", Secret: "wrong"}}, "There is no key that the service accepts"},
		{setting{service: demo.Options{ClockSkew: time.Hour}}, "The service refuses this machine's time"},
	} {
		r := c.run(t)
		want := c.cause + ", so no assumption was tried. Run alicost doctor without --assumptions to see what to mend."
		if r.err == nil || r.err.Error() != want || r.took > 2*time.Minute {
			t.Errorf("after %s on the fake clock: %v, want %s", r.took, r.err, want)
		}
	}
}

// privateTexts lists what the ledger and the connection hold of the account.
func privateTexts(ledger demo.Ledger) []string {
	texts := []string{demo.Key().ID, demo.Key().Secret, "aliyuncs", "RequestId", "specified", "caller", "flow control"}
	amounts := []data.Money{ledger.Cash, ledger.Bill(thisMonth - 1).Payable}
	for line := range ledger.Instances(thisMonth - 1) {
		texts = append(texts, line.ID, line.Name, line.Owner.ID, line.Owner.Name, line.Product, line.ProductName, line.Spec,
			line.Region, line.RegionID, line.ResourceGroup, line.CostUnit, line.PublicIP, line.PrivateIP)
		for _, tag := range line.Tags {
			texts = append(texts, tag.Key, tag.Value)
		}
		amounts = append(amounts, line.Payable, line.List)
	}
	for _, amount := range amounts {
		texts = append(texts, amount.Fixed(2), amount.Grouped(2))
	}
	slices.Sort(texts)
	return slices.DeleteFunc(slices.Compact(texts), func(text string) bool { return text == "" })
}

// holdsWord finds text that is not part of a longer English word.
func holdsWord(text, word string) bool {
	if !strings.Contains(text, word) {
		return false
	}
	return regexp.MustCompile(`(^|[^A-Za-z])` + regexp.QuoteMeta(word) + `($|[^A-Za-z])`).MatchString(text)
}

func TestNothingPrivateIsPrinted(t *testing.T) {
	allButRefusals := slices.DeleteFunc(demo.AllQuirks(), func(quirk demo.Quirk) bool { return quirk == demo.NotApplicable })
	for name, s := range map[string]setting{
		"tidy":            {service: demo.Options{HostileText: true}},
		"every quirk":     large(demo.AllQuirks()...),
		"all that answer": large(allButRefusals...),
		"a private code":  {service: demo.Options{SplitOff: true}, change: replacing("NotActiveService", "prod@example.com")},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sampled(t, "tidy")
			r := s.run(t)
			if r.err != nil {
				t.Fatal(r.err)
			}
			english := r.Text(views.Look{Look: ui.NewLook(ui.Mono, ui.English, false)}.Say)
			chinese := r.Text(views.Look{Look: ui.NewLook(ui.Mono, ui.Chinese, false)}.Say)
			for _, private := range privateTexts(r.server.Ledger()) {
				if holdsWord(english+chinese, private) {
					t.Errorf("the report holds %q", private)
				}
			}
			if odd := regexp.MustCompile(`\d\.\d|\d{6}|[0-9A-F]{8}-|%!`).FindString(english + chinese); odd != "" {
				t.Errorf("the report holds %q:\n%s", odd, english)
			}
		})
	}
}
