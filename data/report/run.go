package report

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/budget"
	"github.com/alicost/alicost/data/report/internal/miss"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Run computes the report.
func Run(r data.Reader, q Query) *Result { return answer(q.scope(r), q) }

// answer gives the report that was asked for a status of its own.
func answer(parent scope.Scope, q Query) *Result {
	s := parent.Child()
	return buildOrSpread(s, q).judgeFilter(s).finish(s)
}

// run is answer for a report beside that one, which has said what the filter does not find.
func run(parent scope.Scope, q Query) *Result {
	s := parent.Child()
	return buildOrSpread(s, q).finish(s)
}

func buildOrSpread(s scope.Scope, q Query) *Result {
	if q.Across != "" {
		return spread(s, q)
	}
	return build(s, q)
}

// judgeFilter says which terms find nothing, and gives no figure for a filter that is misread.
func (r *Result) judgeFilter(s scope.Scope) *Result {
	if !s.Complete() {
		return r
	}
	q := r.Query
	if q.Across != "" {
		q = q.finer()
	}
	verdict := miss.Judge(s, q.question(), r.size == 0 && r.emptyText.Format == "")
	if verdict.Misreading != nil {
		return failed(s, r.Query, verdict.Misreading)
	}
	s.AddLoading(verdict.IsAwaited)
	s.Notices.Add(verdict.Notices...)
	return r
}

// statusAlone returns the status that a report would have, which the scope does not depend on.
func statusAlone(parent scope.Scope, q Query) *scope.Status {
	s := parent.Child()
	build(s, q)
	return s.Status
}

// finish orders the rows, and fills in all that the scope has gathered.
func (r *Result) finish(s scope.Scope) *Result {
	r.Status = statusOf(s.Status)
	r.notices = s.Notices
	r.Notes = notesOf(s.Status)
	r.Findings = s.Notices.Texts(notice.Finding)
	r.Losses = s.Notices.Errors(notice.Loss)
	r.arrange()
	return r
}

// finishBeside is finish for a result that stands beside another, which has its premises.
func (r *Result) finishBeside(s scope.Scope) *Result {
	s.Drop(notice.Premise)
	return r.finish(s)
}

func notesOf(status *scope.Status) []data.Phrase {
	return append(status.Notices.Texts(notice.Premise), status.Notices.Texts(notice.Note, notice.Doubt)...)
}

// build leaves out those of several accounts that fail.
func build(s scope.Scope, asked Query) (result *Result) {
	s.WithoutFailed(func(s scope.Scope) { result = buildWhole(s, asked) })
	if !s.IsPartial {
		return result
	}
	// Sentences are read as being about the whole, and more cost may yet exceed a budget.
	if !result.Alert {
		s.Drop(notice.Finding)
	}
	for i := range result.Spendings {
		if spending := &result.Spendings[i]; spending.Verdict.Severity != Alarming {
			spending.Verdict = verdictCell(budget.CannotTell)
		}
	}
	return result
}

func buildWhole(s scope.Scope, asked Query) *Result {
	q, premises := asked.honoured()
	q.Span = q.begunMonth(asked.Span, s)
	builder := q.Kind.definition().build
	if builder == nil {
		return failed(s, q, errNoReport(q.Kind))
	}
	err := cmp.Or(s.Categories.CheckNames(asked.question()), q.checkGrouping(), s.Source.CheckDimensions(q.question()),
		q.checkHasBegun(s))
	if err != nil {
		return failed(s, q, err)
	}
	own := s.Child()
	result := builder(own, q)
	// Beside rows that cannot be had, the others would show zeros that are none.
	if own.IsOutOfReach() {
		refused := failed(s, q, own.Err)
		s.PassOn(own.Status, notice.Absence)
		return refused
	}
	for _, premise := range premises {
		s.Tell(notice.Premise, premise)
	}
	s.Include(own.Status)
	result.asked = asked
	result.addSharing()
	result.markShortTimes(s)
	// A figure that only stands beside another, as a month of a trend does, has no notes of its own.
	if s.Complete() && !s.IsBackground() {
		noteCategories(s, result.Query)
	}
	result.nameAmortizedInstances(s)
	return result
}

func failed(s scope.Scope, q Query, err error) *Result {
	s.Abandon(err)
	return &Result{Query: q}
}

// DefaultMonth returns the current month, or the last if only that has rows.
// Until its status is complete, the month is only the likelier of the two.
func DefaultMonth(r data.Reader) (data.Month, Status) {
	s := Query{}.scope(r)
	month := scan.LatestMonth(s)
	return month, statusOf(s.Status)
}
