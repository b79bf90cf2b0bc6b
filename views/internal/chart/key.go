package chart

import "github.com/alicost/alicost/ui"

// Key says which parts the charts of each currency have drawn. Without one, all count as drawn.
type Key map[string]drawnParts

type drawnParts [rest + 1]bool

func partsIn(bars []ui.Stack) (isDrawn drawnParts) {
	for _, bar := range bars {
		for part, value := range bar.Parts {
			isDrawn[part] = isDrawn[part] || value > 0
		}
	}
	return isDrawn
}

// IsEmpty reports that there was no room for any chart.
func (k Key) IsEmpty() bool { return k != nil && len(k) == 0 }

// Drawn returns the part that stands for one in the charts: itself, or the rest.
func (k Key) Drawn(currency string, part int) int {
	if len(k) == 0 || k[currency][part] {
		return part
	}
	return rest
}

// Add joins the key of another chart of the same rows.
func (k Key) Add(other Key) {
	for currency, parts := range other {
		for part, isDrawn := range k[currency] {
			parts[part] = parts[part] || isDrawn
		}
		k[currency] = parts
	}
}
