package shell

import (
	"reflect"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// asker keeps the visible page's figures current. It runs one computation at a
// time, off the UI loop, and only for that page, so the loader works on nothing
// that is out of sight.
type asker struct {
	watch *loader.GroupWatch

	question question
	stamp    int  // counts questions, so that an answer to an old one is dropped
	awaited  bool // the question has had no answer yet
	outdated bool // rows have changed since the last answer
	running  bool

	// While rows stream in, answers are spaced out to spare a slow link.
	restUntil time.Time
	resting   bool
	wasWhole  bool // an answer to this question has had all its rows

	progress   loader.Progress
	vocabulary query.Vocabulary
}

type question struct {
	visit      *visit
	query      report.Query
	scope      views.Scope
	vocabulary bool
}

type (
	rowsChanged struct{ watch *loader.GroupWatch }
	rested      struct{}
	answered    struct {
		watch      *loader.GroupWatch
		stamp      int
		answer     views.Answer
		scope      views.Scope
		settled    bool // the scope's span is there to stay
		vocabulary query.Vocabulary
	}
)

func (a *asker) listen() tea.Cmd {
	watch := a.watch
	return func() tea.Msg {
		if _, open := <-watch.Changed(); !open {
			return nil
		}
		return rowsChanged{watch}
	}
}

func (m *Model) currentQuestion() question {
	scope := m.scope
	scope.Span = m.span()
	return question{m.top(), m.top().page.Query(scope), scope, m.overlay != nil && m.overlay.needsVocabulary()}
}

func (q question) same(other question) bool {
	return q.visit == other.visit && q.vocabulary == other.vocabulary &&
		reflect.DeepEqual(q.query, other.query) && reflect.DeepEqual(q.scope, other.scope)
}

// ask starts a computation if the question or its rows have changed.
func (m *Model) ask() {
	a := &m.asker
	if m.session == nil {
		return
	}
	if current := m.currentQuestion(); !current.same(a.question) {
		a.question = current
		a.awaited = true
		a.wasWhole = false
		a.stamp++
	}
	if a.running || !a.awaited && !a.outdated {
		return
	}
	if rest := time.Until(a.restUntil); !a.awaited && a.progress.Loading && rest > 0 {
		if !a.resting {
			a.resting = true
			m.start(tea.Tick(rest, func(time.Time) tea.Msg { return rested{} }))
		}
		return
	}
	a.running = true
	a.outdated = false
	m.start(m.computation())
}

// restAfter spaces the next answer from one that took some time to send. What was
// asked for together with a total follows it at once.
func (a *asker) restAfter(answer views.Answer, now time.Time, sending time.Duration) {
	const leastRest = time.Second / 10
	a.restUntil = time.Time{}
	if answer == nil || answer.Main().Len() == 0 {
		return
	}
	if !a.wasWhole && answer.Main().Status.Complete() {
		a.wasWhole = true
		sending = 0
	}
	a.restUntil = now.Add(max(leastRest, sending))
}

func (m *Model) computation() tea.Cmd {
	q := m.asker.question
	session := m.session
	watch := m.asker.watch
	reply := answered{watch: watch, stamp: m.asker.stamp, scope: q.scope, settled: m.scope.Span.Last != 0}
	compute := q.visit.page.Ask(q.query)
	return func() tea.Msg {
		watch.Run(func(r data.Reader) {
			if !reply.settled {
				span, status := session.DefaultSpan(r)
				reply.scope.Span = span
				reply.settled = !status.Loading
				// With another default month, the answer would be to the wrong question.
				if span != q.scope.Span {
					return
				}
			}
			reply.answer = compute(r)
			if q.vocabulary {
				reply.vocabulary = report.Vocabulary(r, q.query)
			}
		})
		return reply
	}
}

func (m *Model) updateAsker(msg tea.Msg) {
	a := &m.asker
	switch msg := msg.(type) {
	case rested:
		a.resting = false
	case rowsChanged:
		if msg.watch == a.watch {
			a.outdated = true
			a.progress = a.watch.Progress()
			m.start(a.listen())
		}
	case answered:
		if msg.watch != a.watch {
			return
		}
		a.running = false
		a.progress = a.watch.Progress()
		m.notify(m.session.Sources().Notices())
		if msg.stamp != a.stamp {
			return
		}
		if msg.settled && m.scope.Span.Last == 0 {
			m.scope.Span = msg.scope.Span
		}
		v := a.question.visit
		v.answer = msg.answer
		v.scope = msg.scope
		if msg.answer != nil {
			m.send(v, msg.answer)
			a.awaited = false
			a.vocabulary = msg.vocabulary
		}
	}
}

func (m *Model) refresh() {
	m.asker.watch.Refresh()
	m.asker.outdated = true
	m.asker.restUntil = time.Time{}
}
