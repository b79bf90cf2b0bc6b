package billfile

import (
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
)

// claims says which part has each line.
type claims struct {
	parts      []*part // the latest or fullest first
	describing []data.Field
	owners     map[digest]claimedLine
}

type claimedLine struct {
	amount data.Money
	owner  int32
}

// claim returns the rows of a part that count: those that no part before it has, or has withdrawn.
func (r *reading) claim(lines *claims, own int32) ([]int32, error) {
	p := lines.parts[own]
	ownerOfRow, shared := r.findOwners(lines, own)
	fresh := p.rows
	for _, o := range shared {
		fresh -= o.rows
	}
	// Rows that look alike can fall on both sides of the cut between two pieces of one export.
	// Files that share most of their rows are copies, whatever the user has called them.
	const few = 3
	maps.DeleteFunc(shared, func(owner int32, o *overlap) bool {
		other := lines.parts[owner]
		return p.lineIDs == nil && (areDeliveredApart(p, other) || o.rows <= max(few, fresh) && arePieces(p, other))
	})
	rows := make([]int32, 0, fresh)
	for row, owner := range ownerOfRow {
		if shared[owner] == nil {
			rows = append(rows, int32(row))
		}
	}
	isCopy := len(rows) == 0
	for _, owner := range slices.Sorted(maps.Keys(shared)) {
		if err := r.proveSame(p, lines.parts[owner], lines.describing, isCopy); err != nil {
			return nil, err
		}
		r.noteOverlap(p, lines.parts[owner], shared[owner], isCopy && len(shared) == 1)
	}
	if later := laterCopy(p, lines.parts, shared); later != nil && !isCopy && r.areWithdrawn(p, rows, later) {
		return nil, nil
	}
	return rows, nil
}

// findOwners gives a part the lines that have no owner yet, and gathers the others by theirs.
func (r *reading) findOwners(lines *claims, own int32) (ownerOfRow []int32, shared map[int32]*overlap) {
	p := lines.parts[own]
	key := r.keysOf(p, lines.describing)
	amounts := p.amounts()
	ownerOfRow = make([]int32, p.rows)
	shared = map[int32]*overlap{}
	for row := range ownerOfRow {
		k := key(row)
		line, isTaken := lines.owners[k]
		if !isTaken || line.owner == own {
			lines.owners[k] = claimedLine{line.amount.Add(amounts.At(row)), own}
			ownerOfRow[row] = own
			continue
		}
		if shared[line.owner] == nil {
			shared[line.owner] = &overlap{}
		}
		shared[line.owner].add(k, row, amounts.At(row), line.amount)
		ownerOfRow[row] = line.owner
	}
	return ownerOfRow, shared
}
