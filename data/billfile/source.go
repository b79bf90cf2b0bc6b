// Package billfile serves bills from files: console and OSS exports, reseller
// statements and saved API replies, as CSV, JSON or XLSX, and FOCUS as CSV or
// Parquet, packed or not.
package billfile

import (
	"context"
	"hash/maphash"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"golang.org/x/text/encoding"
)

// Options adjusts Open. The zero value is ready.
type Options struct {
	Month data.Month // the month of files that name none
	Stdin io.Reader  // what the path "-" reads
	Now   time.Time  // decides which months are still open; zero means the present

	// Encoding names the encoding of text that has no byte-order mark. Without it, that is worked out.
	Encoding string
	// Columns maps headers to the names of fields; see CheckField.
	Columns map[string]string

	// Progress is called, on Open's goroutine, with the bytes read so far.
	// total is 0 when it is unknown.
	Progress func(done, total int64)
}

// Source answers requests from files that have been read whole. It never
// changes, so it is safe for concurrent use.
type Source struct {
	answers map[data.Request]data.Page
	months  []data.Month
	notices []data.Phrase
}

// reading is the state of one call of Open.
type reading struct {
	ctx      context.Context
	options  Options
	meter    meter
	hasher   hasher
	mapping  columnMapping
	encoding encoding.Encoding // nil unless the user named one

	parts         []*part
	replies       replies
	emptyMonths   []data.Month // months that a file holds, without a row
	hasEmptyFile  bool         // some file has neither rows nor a month
	roundedDigits bool         // some amount has more places than Money keeps
	notices       []data.Phrase
}

// Open reads files, folders and archives, and settles which of their rows are
// the same money.
func Open(ctx context.Context, paths []string, options Options) (*Source, error) {
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	r := &reading{ctx: ctx, options: options, hasher: hasher{maphash.MakeSeed(), maphash.MakeSeed()}}
	if err := r.readOptions(); err != nil {
		return nil, err
	}
	err := r.readPaths(paths)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil {
		err = r.checkRepliesAreWhole()
	}
	if err != nil {
		return nil, err
	}
	if r.roundedDigits {
		r.notify(data.Say("Some amounts have more than ten decimal places, and are rounded to ten."))
	}
	bundles, err := r.bundles()
	if err != nil {
		return nil, err
	}
	answers := r.answer(bundles)
	if len(answers) == 0 {
		return nil, data.Fail(data.Failed, data.Say("There are no bill rows in %s.", strings.Join(paths, ", ")), adviceFormats())
	}
	months := map[data.Month]bool{}
	for request := range answers {
		if request.Month != 0 {
			months[request.Month] = true
		}
	}
	return &Source{answers, slices.Sorted(maps.Keys(months)), r.notices}, nil
}

func (r *reading) readOptions() (err error) {
	r.encoding, err = encodingNamed(r.options.Encoding)
	if err != nil {
		return err
	}
	r.mapping, err = newColumnMapping(r.options.Columns)
	return err
}

// Months lists the months that the files hold, earliest first.
func (s *Source) Months() []data.Month { return slices.Clone(s.months) }

// Notices says which files were left out and why, and what else a reader of
// the figures should know.
func (s *Source) Notices() []data.Phrase { return slices.Clone(s.notices) }

// Fetch returns all rows of the request's month as one page, whatever its
// filters. The table is shared between requests.
func (s *Source) Fetch(_ context.Context, request data.Request, _ string) (data.Page, error) {
	request = request.Whole()
	if !request.Set.HasMonth() {
		request = data.Request{Set: request.Set}
	}
	switch request.Set {
	case data.CoverageTotal, data.SavingsTotal, data.SavingsCoverage:
		request.Period = data.Monthly // one row, whatever the period
	}
	if resources := request.Set.Definition().Resources; len(resources) == 0 {
		request.Resource = ""
	} else if request.Resource == "" {
		request.Resource = resources[0]
	}
	if page, ok := s.answers[request]; ok {
		return page, nil
	}
	return data.Page{}, s.unavailable(request)
}

func (r *reading) notify(notice data.Phrase) {
	said := func(other data.Phrase) bool {
		return other.Format == notice.Format && slices.Equal(other.Values, notice.Values)
	}
	if !slices.ContainsFunc(r.notices, said) {
		r.notices = append(r.notices, notice)
	}
}
