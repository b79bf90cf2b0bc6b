package focus

import (
	"cmp"
	"strings"

	"github.com/alicost/alicost/data"
)

const count = "Count"

// quantity is null without a unit.
type quantity struct {
	amount data.Money
	unit   string
}

func (q quantity) known() (data.Money, bool) { return q.amount, q.unit != "" }

// units spells the bill's units as FOCUS does. Others are kept as they are.
var units = map[string]string{
	"秒": "Seconds", "分钟": "Minutes", "小时": "Hours", "天": "Days", "日": "Days", "月": "Months", "年": "Years",
	"Second": "Seconds", "Minute": "Minutes", "Hour": "Hours", "Day": "Days", "Month": "Months", "Year": "Years",
	"个": count, "台": count, "条": count, "次": count, "Piece": count, "万次": "10000 Count", "千次": "1000 Count",
	"核": "Core", "千tokens": "1000 Tokens",
}

// spellUnit also turns a product of units, such as GB*小时, into GB-Hours.
func spellUnit(unit string) string {
	parts := strings.Split(unit, "*")
	for i, part := range parts {
		parts[i] = cmp.Or(units[part], part)
	}
	return strings.Join(parts, "-")
}

// quantityOf counts a row that states no usage as one, since FOCUS wants a
// quantity for all usage and every purchase.
func quantityOf(usage, unit string) quantity {
	one := quantity{data.Whole(1), count}
	if usage == "" {
		return one
	}
	amount, err := data.ParseMoney(usage)
	if err != nil {
		return one
	}
	return quantity{amount, cmp.Or(unit, "Units")}
}
