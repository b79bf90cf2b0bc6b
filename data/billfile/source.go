package billfile

import (
	"context"
	"hash/maphash"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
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

// Source answers requests from files. It is safe for concurrent use.
type Source struct {
	answers map[data.Request]data.Page
	waiting map[data.Month]*waitingMonth
	months  []data.Month

	settings settings
	turn     chan struct{} // held while a month is read, which bounds the memory in flight

	mu      sync.Mutex
	notices []data.Phrase
}

// settings is what all reading for one Source has in common.
type settings struct {
	options      Options
	hasher       hasher
	mapping      columnMapping
	encoding     encoding.Encoding // nil unless the user named one
	sharedFolder string
	known        []*holding // of every month
}

// reading is the state of reading some files together.
type reading struct {
	settings
	ctx   context.Context
	meter meter

	parts         []*part
	replies       replies
	emptyMonths   []data.Month // months that a file holds, without a row
	hasEmptyFile  bool         // some file has neither rows nor a month
	roundedDigits bool         // some amount has more places than Money keeps
	notices       []data.Phrase
	doubts        reach.Streams
}

func (s settings) fresh(ctx context.Context) *reading { return &reading{settings: s, ctx: ctx} }

// Open reads files, folders and archives, and settles which of their rows are
// the same money. Of the bills that OSS has delivered to a folder it reads only
// Options.Month, or else the latest. Fetch reads any other month, and reports
// what is wrong with a month's files.
func Open(ctx context.Context, paths []string, options Options) (*Source, error) {
	if options.Now.IsZero() {
		options.Now = time.Now()
	}
	r := settings{options: options, hasher: hasher{maphash.MakeSeed(), maphash.MakeSeed()}}.fresh(ctx)
	r.sharedFolder = sharedFolder(paths)
	if err := r.readOptions(); err != nil {
		return nil, err
	}
	s, err := r.open(paths)
	if err == nil {
		s.readFirstMonth(ctx, options)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, err
	case len(s.answers) == 0 && len(s.months) == 0:
		return nil, data.Fail(data.Failed, data.Say("There are no bill rows in %s.", strings.Join(paths, ", ")), adviceFormats())
	}
	return s, nil
}

// open reads the files that cannot wait, and settles the months that have no others.
func (r *reading) open(paths []string) (*Source, error) {
	inputs, err := listPaths(paths)
	if err != nil {
		return nil, err
	}
	inputs, delivered := setAside(inputs)
	r.meter = meter{total: sizeOf(inputs), report: r.options.Progress}
	if err := r.readInputs(inputs); err != nil {
		return nil, err
	}
	s := &Source{waiting: map[data.Month]*waitingMonth{}, turn: make(chan struct{}, 1)}
	for _, month := range slices.Sorted(maps.Keys(delivered)) {
		s.waiting[month] = &waitingMonth{delivered: delivered[month]}
		r.known = append(r.known, subscribersOf(month, delivered[month])...)
	}
	r.parts = slices.DeleteFunc(r.parts, func(p *part) bool {
		r.known = append(r.known, p.holding)
		m := s.waiting[p.month]
		if m != nil {
			m.parts = append(m.parts, p)
		}
		return m != nil
	})
	s.answers, err = r.settle()
	s.months = slices.Sorted(maps.Keys(monthsOf(s.answers, s.waiting)))
	s.settings = r.settings
	s.notices = r.notices
	return s, err
}

// settle counts each line of the parts once, and answers all that they can.
func (r *reading) settle() (map[data.Request]data.Page, error) {
	r.dropIncrements()
	bundles, err := r.bundles()
	if err != nil {
		return nil, err
	}
	return r.answer(bundles), nil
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
// the figures should know. A month that Fetch reads may add to the end of the list.
func (s *Source) Notices() []data.Phrase {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.notices)
}

func (s *Source) tell(notices []data.Phrase) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, notice := range notices {
		s.notices = withNotice(s.notices, notice)
	}
}

// Fetch returns all rows of the request's month as one page, whatever its
// filters. The table is shared between requests.
func (s *Source) Fetch(ctx context.Context, request data.Request, _ string) (data.Page, error) {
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
	read := s.answersFor(ctx, request.Month, nil)
	if page, ok := read.answers[request]; ok || read.err != nil {
		return page, read.err
	}
	return data.Page{}, s.unavailable(request, read.answers)
}

func (r *reading) notify(notice data.Phrase) { r.notices = withNotice(r.notices, notice) }

func withNotice(notices []data.Phrase, notice data.Phrase) []data.Phrase {
	isSame := func(other data.Phrase) bool {
		return other.Format == notice.Format && slices.Equal(other.Values, notice.Values)
	}
	if slices.ContainsFunc(notices, isSame) {
		return notices
	}
	return append(notices, notice)
}
