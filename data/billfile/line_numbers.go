package billfile

import "sort"

// lineNumbers holds the line of each row. Most rows follow the line before, and take no room.
type lineNumbers struct {
	rows  int
	next  int // the line after the last row's
	jumps []lineJump
}

type lineJump struct{ row, line uint32 }

func (l *lineNumbers) add(line int) {
	if line != l.next {
		l.jumps = append(l.jumps, lineJump{uint32(l.rows), uint32(line)})
	}
	l.rows++
	l.next = line + 1
}

// append adds the rows of a text that follows so many lines.
func (l *lineNumbers) append(later *lineNumbers, linesBefore int) {
	for _, jump := range later.jumps {
		l.jumps = append(l.jumps, lineJump{jump.row + uint32(l.rows), jump.line + uint32(linesBefore)})
	}
	l.rows += later.rows
	l.next = 0
}

func (l *lineNumbers) at(row int) int {
	after := sort.Search(len(l.jumps), func(i int) bool { return int(l.jumps[i].row) > row })
	if after == 0 {
		return row
	}
	jump := l.jumps[after-1]
	return int(jump.line) + row - int(jump.row)
}
