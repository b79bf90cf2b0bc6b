// Package names gives products and regions the names that a screen shows. Reports, exports and
// commands keep the service's own, and so do not use it.
package names

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// Of is Look.Name for a cell of a dimension.
func Of(look views.Look, d query.Dimension, cell report.Cell) string {
	if look.Language != ui.Chinese {
		cell.Name = query.EnglishName(d, cmp.Or(cell.Name, cell.Key))
	}
	return look.Name(cell)
}

// OfValue is Of for a value outside a result's cells.
func OfValue(look views.Look, d query.Dimension, v query.Value) string {
	return Of(look, d, report.Cell{Key: v.Key, Name: v.Name})
}

var regionWithCity = regexp.MustCompile(`^[^(（]+[(（]([^()（）]+)[)）]$`)

// Within cuts a name to at most width cells. Regions begin alike, so one that is too long goes by its city.
func Within(d query.Dimension, name string, width int) string {
	if d == query.Region && ui.Width(name) > width {
		name = regionWithCity.ReplaceAllString(name, "$1")
	}
	return strings.TrimRight(ui.Left(name, width), " ")
}

// Cell is Look.Cell.
func Cell(look views.Look, column report.Column, cell report.Cell) string {
	switch {
	case column.IsNumber():
		return look.Cell(column, cell)
	// That column of a list of days is no dimension, and has the product's name for a label.
	case column.Name == string(report.Unusual) && len(cell.Label.Values) == 1:
		return Of(look, query.Product, report.Cell{Name: cell.Label.Values[0], Severity: cell.Severity})
	}
	return Of(look, column.Dimension, cell)
}

// Complete offers completions by the names that the screen shows or, if those have none, by the others.
func Complete(look views.Look, own query.Vocabulary, text string) []query.Completion {
	shown, other := inEnglish(own), own
	if look.Language == ui.Chinese {
		shown, other = other, shown
	}
	if found := shown.Complete(text); len(found) > 0 {
		return found
	}
	return other.Complete(text)
}

func inEnglish(v query.Vocabulary) query.Vocabulary {
	v.Values = maps.Clone(v.Values)
	for d, values := range v.Values {
		if d != query.Product && d != query.Region {
			continue
		}
		v.Values[d] = slices.Clone(values)
		for i, value := range values {
			own := cmp.Or(value.Name, value.Key)
			if english := query.EnglishName(d, own); english != own {
				v.Values[d][i].Name = english
			}
		}
	}
	return v
}
