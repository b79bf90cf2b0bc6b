package bss

import (
	"fmt"
	"strings"
)

// position is a place in an operation's rows. Its text is the cursor.
type position struct {
	token      string
	page, rows int // with page numbers: the pages and rows before it
}

func (p position) cursor() string {
	if p.token != "" {
		return "token:" + p.token
	}
	return fmt.Sprintf("page:%d:%d", p.page, p.rows)
}

func parseCursor(cursor string, style paging) (p position, ok bool) {
	switch {
	case cursor == "":
		return p, true
	case style == byToken:
		p.token, ok = strings.CutPrefix(cursor, "token:")
		return p, ok
	}
	_, err := fmt.Sscanf(cursor, "page:%d:%d", &p.page, &p.rows)
	return p, err == nil
}
