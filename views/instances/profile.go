package instances

import (
	"cmp"
	"strings"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/names"
)

// describe says what an instance is, and where.
func describe(look views.Look, profile report.Profile, width int) []string {
	var facts []string
	add := func(name, value string) {
		if value != "" {
			facts = append(facts, look.Quiet.Paint(name+" ")+ui.Clean(value))
		}
	}
	dimension := func(d query.Dimension) { add(look.Say(report.Title(d)), names.OfValue(look, d, profile.Values[d])) }
	dimension(query.Spec)
	dimension(query.Region)
	dimension(query.Zone)
	add(look.T("Public IP"), profile.InternetIP)
	add(look.T("Private IP"), profile.IntranetIP)
	dimension(query.Account)
	dimension(query.CostUnit)
	dimension(query.ResourceGroup)
	var tags []string
	for _, tag := range profile.Tags {
		tags = append(tags, strings.TrimSuffix(tag.Name+"="+tag.Value, "="))
	}
	add(look.T("Tags"), strings.Join(tags, ", "))
	add(look.T("Configuration"), profile.Config)
	self := profile.Values[query.Instance]
	title := look.Strong.Paint(ui.Clean(cmp.Or(self.Name, self.Key)))
	if self.Name != "" {
		title += "  " + ui.Clean(self.Key)
	}
	title += "  " + look.Quiet.Paint(names.OfValue(look, query.Product, profile.Values[query.Product]))
	return append([]string{title}, ui.Flow(facts, "   ", width)...)
}
