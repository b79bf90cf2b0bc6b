package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// Questions are drawn from the register of reports, so the properties meet a new
// report, option or dimension without being told of it.

var (
	spans = []string{
		"2026-12", "2026-12", "2026-11", "2026-11", "2026-09..2026-11", "2026-11..2026-12",
		"2026-11-25..2026-12-05", "2026-11-09..2026-11-18",
	}
	filters = []string{
		"", "", "", "product=ecs", "product=kvstore,polardb,nat", "product!=ecs", "subscription=PayAsYouGo",
		"amount>3000", "amount>60000", "amount<20000", "region=cn-hangzhou", "tag:team", "tag:team=", "tag:env=prod amount>1000",
		"type=Refund", "day>=2026-11-25", "day<2026-12-08 amount>3000", "month=2026-11 amount>9000", "订单库",
		"kind=subscription", "renewal=manual,none",
	}
	// commonDimensions are drawn more often than the others that a report has.
	commonDimensions = []query.Dimension{
		query.Product, query.Instance, query.Account, query.Subscription, query.Type, query.Month, query.Day, query.Region,
		query.Item, query.SplitItem, query.Plan, query.Week, query.AnyTag,
	}
	// optionValues has values for the options that list no choices.
	optionValues = map[string][]string{
		"bar": {"list", "discount", "billed", "deferred"}, "day": {"2"}, "within": {"7", "365"},
		"against": {"2026-09", "2026-Q3", "2026-10-28..2026-11-03"}, "among": {"tag:team", "account"},
	}
)

// question is a report's command line.
type question struct {
	kind                    report.Kind
	span, filter, basis, by string
	options                 string // as --flag=value, with spaces between them
}

func (q question) shared() string {
	flag := "--month"
	if !q.query().Dates.IsZero() {
		flag = "--dates"
	}
	return fmt.Sprintf("%s %s --filter '%s' --basis %s", flag, q.span, q.filter, q.basis)
}

func (q question) String() string {
	return fmt.Sprintf("report %s %s --by '%s' %s --format json", q.kind, q.shared(), q.by, q.options)
}

// narrowed adds a term to the filter.
func (q question) narrowed(term string) question {
	q.filter = strings.TrimSpace(q.filter + " " + term)
	return q
}

// option returns the value of one, or "".
func (q question) option(flag string) string {
	_, rest, _ := strings.Cut(q.options, "--"+flag+"=")
	value, _, _ := strings.Cut(rest, " ")
	return value
}

func (q question) query() report.Query {
	asked := report.Query{Kind: q.kind}
	asked.Span, asked.Dates, _ = data.ParsePeriod(q.span, time.Now())
	asked.Basis = report.Basis(q.basis)
	asked.Filter, _ = query.ParseFilter(q.filter)
	asked.By, _ = query.ParseDimensions(q.by)
	for _, option := range report.Options() {
		if value := q.option(option.Flag); value != "" {
			_ = option.Set(&asked, value, time.Now()) // a test holds the values to be good
		}
	}
	return asked
}

func (q question) isValid() bool { return q.query().Validate() == nil }

func valuesOf(option report.Option) []string {
	if option.IsSwitch {
		return []string{"true"}
	}
	return slices.Concat(option.Choices, optionValues[option.Flag])
}

func TestEveryOptionHasValuesToDraw(t *testing.T) {
	for _, option := range report.Options() {
		if len(valuesOf(option)) == 0 {
			t.Errorf("--%s has no choices: give it some in optionValues", option.Flag)
		}
		for _, value := range valuesOf(option) {
			if err := option.Set(&report.Query{}, value, december.Day(20)); err != nil {
				t.Errorf("--%s %s: %v", option.Flag, value, err)
			}
		}
	}
}

// question draws until the report takes what was drawn.
func (d dice) question(kind report.Kind) question {
	for {
		q := question{
			kind: kind, span: pick(d, spans...), filter: pick(d, filters...),
			basis: pick(d, "payable", "payable", "payable", "list", "cash", "amortized"),
		}
		for _, option := range report.Options() {
			if kind.Takes(option) && d.IntN(3) == 0 {
				q.options += fmt.Sprintf(" --%s=%s", option.Flag, pick(d, valuesOf(option)...))
			}
		}
		if q.query().CanGroup() && d.IntN(3) > 0 {
			q.by = d.dimension(q)
		}
		if q.isValid() {
			return q
		}
	}
}

// dimension draws one of a report that can be grouped.
func (d dice) dimension(q question) string {
	for {
		drawn := pick(d, q.query().Dimensions()...)
		switch {
		case drawn == query.AnyTag:
			return "tag:team"
		case slices.Contains(commonDimensions, drawn) || d.IntN(4) == 0:
			return string(drawn)
		}
	}
}

// everyReport draws a question for each.
func (d dice) everyReport() []question {
	var all []question
	for _, kind := range report.Kinds() {
		all = append(all, d.question(kind))
	}
	return all
}

// plainQuestion asks a report for last month, unfiltered.
func plainQuestion(kind report.Kind) question {
	return question{kind: kind, span: "2026-11", basis: "payable"}
}

func plainQuestions() []question {
	byBillingMonth := plainQuestion(report.Waterfall)
	byBillingMonth.options = "--perspective=billing"
	all := []question{byBillingMonth}
	for _, kind := range report.Kinds() {
		all = append(all, plainQuestion(kind))
	}
	return all
}

// forecasts asks for the budgets of the open month, which are the report that has some.
func forecasts() question { return question{kind: report.Budgets, span: "2026-12", basis: "payable"} }
