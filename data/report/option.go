package report

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/change"
)

// Option is a flag that only some reports take.
type Option struct {
	Flag     string
	Usage    string
	Choices  []string // its values, where they can be listed
	IsSwitch bool     // it takes no value; its text is "true"

	// Set puts text, which is one of any choices, into a query.
	Set func(q *Query, text string, now time.Time) error
	// Text returns what Set would read, or "" for the default.
	Text func(q Query) string
}

// Options lists each option of any report once.
func Options() []Option {
	var all []Option
	for _, define := range definitions() {
		for _, option := range define().options {
			if !slices.ContainsFunc(all, func(o Option) bool { return o.Flag == option.Flag }) {
				all = append(all, option)
			}
		}
	}
	return all
}

func barOption() Option {
	return Option{
		Flag: "bar", Usage: "the rows behind the `BAR` of price or waterfall",
		Set: func(q *Query, text string, _ time.Time) error {
			q.Bar = text
			return nil
		},
		Text: func(q Query) string { return q.Bar },
	}
}

func perspectiveOption() Option {
	return Option{
		Flag: "perspective", Usage: "by the `MONTH` of amortization (the default) or of billing",
		Choices: []string{string(ByAmortizationMonth), string(ByBillingMonth)},
		Set: func(q *Query, text string, _ time.Time) error {
			q.Perspective = Perspective(text)
			return nil
		},
		Text: func(q Query) string { return strings.TrimPrefix(string(q.Perspective), string(ByAmortizationMonth)) },
	}
}

func measureOption() Option {
	var names []string
	for _, measure := range Measures() {
		names = append(names, measure.Name)
	}
	return Option{
		Flag: "measure", Usage: "the `AMOUNT`: " + strings.Join(names, ", "), Choices: names,
		Set: func(q *Query, text string, _ time.Time) error {
			q.Measure = Measures()[max(0, slices.Index(names, text))].Field
			return nil
		},
		Text: func(q Query) string {
			if q.Measure == 0 {
				return ""
			}
			return q.AmortizedMeasure().Name
		},
	}
}

func periodOption() Option {
	names := []string{data.Monthly.String(), data.Daily.String(), data.Hourly.String()}
	return Option{
		Flag: "period", Usage: "a row for each `PERIOD`: month, day or hour", Choices: names,
		Set: func(q *Query, text string, _ time.Time) error {
			q.Period = data.Period(max(0, slices.Index(names, text)))
			return nil
		},
		Text: func(q Query) string { return strings.TrimPrefix(q.Period.String(), data.Monthly.String()) },
	}
}

func resourceOption() Option {
	return Option{
		Flag: "resource", Usage: "the `KIND`: ri, scu, sp or all (default: ri and scu; coverage takes one of those two)",
		Choices: []string{
			string(data.ReservedInstances),
			string(data.StorageUnits),
			string(data.SavingsPlans),
			string(AllResources),
		},
		Set: func(q *Query, text string, _ time.Time) error {
			q.Resource = data.Resource(text)
			return nil
		},
		Text: func(q Query) string { return string(q.Resource) },
	}
}

func againstOption() Option {
	return Option{
		Flag: "against", Usage: "the other `PERIOD`, as --month or --dates takes it (default: the one just before)",
		Set: func(q *Query, text string, now time.Time) error {
			span, dates, err := data.ParsePeriod(text, now)
			q.Against, q.AgainstSpan, q.AgainstDates = 0, span, dates
			if dates.IsZero() && !span.IsRange() {
				q.Against, q.AgainstSpan = span.Last, data.Span{}
			}
			return err
		},
		Text: func(q Query) string {
			if q.against() == (change.Period{}) {
				return ""
			}
			return q.against().String()
		},
	}
}

func dayOption() Option {
	return Option{
		Flag: "day", Usage: "set `DAY` of the month against the same day a week earlier",
		Set: func(q *Query, text string, _ time.Time) error {
			day, err := strconv.Atoi(text)
			if err != nil {
				return errNoSuchDay(text)
			}
			q.Day = day
			return nil
		},
		Text: func(q Query) string { return strings.TrimPrefix(strconv.Itoa(q.Day), "0") },
	}
}

func errNoSuchDay(day string) error {
	return data.Fail(data.BadInput, data.Say("The month has no day %s.", day), data.Say("Use %s.", "1..31"))
}

func noCausesOption() Option {
	return Option{
		Flag: "no-causes", Usage: "skip the causes, which take the billing items of both periods", IsSwitch: true,
		Set: func(q *Query, text string, _ time.Time) error {
			q.SkipCauses = text == "true"
			return nil
		},
		Text: func(q Query) string { return strings.TrimSuffix(strconv.FormatBool(q.SkipCauses), "false") },
	}
}

func withOption() Option {
	return Option{
		Flag: "with", Usage: "add the `COLUMN` change (on the month before) or, with --by day, unusual",
		Choices: []string{changeColumn, unusualColumn},
		Set: func(q *Query, text string, _ time.Time) error {
			q.With = text
			return nil
		},
		Text: func(q Query) string { return q.With },
	}
}
