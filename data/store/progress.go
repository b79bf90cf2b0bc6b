package store

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"path/filepath"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// Progress is an unfinished load. It is kept as a series of chunks, each with
// the rows added since the one before and the plan as it then stood. So a save
// costs only the new rows, and the series is usable up to any chunk.
type Progress struct {
	Rows    *data.Table
	Started time.Time
	Plan    json.RawMessage // the loader's own account of what is left
	// Mark says which rows are saved already. It must be zeroed whenever rows
	// are taken away.
	Mark Mark
}

// Mark is the end of a saved series. The zero value starts a new one.
type Mark struct {
	next string
	rows int
}

// Each chunk gives the next a random name, so two processes that go on from the
// same chunk cannot interleave their rows.
func (m Mark) chunkName() string {
	return strings.Replace(chunkPattern, "*", cmp.Or(m.next, "first"), 1)
}

// SaveProgress saves the rows past the mark, and returns the next one.
func (s *Store) SaveProgress(request data.Request, p Progress) Mark {
	folder, account := s.folder(request)
	if folder == "" || p.Rows.Len() == p.Mark.rows {
		return p.Mark
	}
	if p.Mark == (Mark{}) {
		removeMatches(folder, chunkPattern, isFile)
	}
	h := header{subject: subjectOf(request, account), Fetched: p.Started, Plan: p.Plan, Next: rand.Text()}
	err := s.writeFile(filepath.Join(folder, p.Mark.chunkName()), h, request.Set, p.Rows, p.Mark.rows)
	if !s.noteWrite(err) {
		return p.Mark
	}
	return Mark{h.Next, p.Rows.Len()}
}

// LoadProgress appends the rows of an unfinished load to an empty builder, if
// there is one whose start passes the test.
func (s *Store) LoadProgress(request data.Request, rows *data.Builder, usable func(started time.Time) bool) (Progress, bool) {
	folder, account := s.folder(request)
	if folder == "" {
		return Progress{}, false
	}
	var p Progress
	for {
		h, chunk, err := readFile(filepath.Join(folder, p.Mark.chunkName()), subjectOf(request, account))
		if err != nil || h.Next == "" || !usable(h.Fetched) {
			break
		}
		rows.Append(chunk)
		p = Progress{Rows: rows.Table(), Started: h.Fetched, Plan: h.Plan, Mark: Mark{h.Next, rows.Len()}}
	}
	return p, p.Rows != nil
}
