package detail

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Usage is 0 where the row states no usage.
func Usage(t *data.Table, row int) data.Money {
	usage, _ := StatedUsage(t, row)
	return usage
}

// StatedUsage is false for a row whose usage is blank, or is no number.
func StatedUsage(t *data.Table, row int) (data.Money, bool) {
	text := t.Text(data.Usage, row)
	usage, err := data.ParseMoney(text)
	return usage, text != "" && err == nil
}

// UnreadUsages tells for each group whether one of its rows has a usage that is no number.
func UnreadUsages(groups *query.Groups) []bool {
	isUnread := make([]bool, groups.Len())
	for part, members := range groups.Members() {
		for i, row := range part.Rows {
			if _, isStated := StatedUsage(part.Table, int(row)); !isStated && part.Table.Text(data.Usage, int(row)) != "" {
				isUnread[members[i]] = true
			}
		}
	}
	return isUnread
}

// Usages returns the usage of each selected row.
func Usages(rows query.Selection) *data.NumberColumn {
	return rows.Derive(func(row int) data.Money { return Usage(rows.Table, row) })
}
