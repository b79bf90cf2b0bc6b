package scan

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// checkTags keeps tags of an unknown shape from passing for no tags.
func (s scanner) checkTags(table *data.Table) {
	if !slices.ContainsFunc(s.Categories.Needed(s.q), func(d query.Dimension) bool { return d.Family() == query.AnyTag }) {
		return
	}
	tags := table.Texts(data.Tag)
	for code := 1; code < tags.Distinct(); code++ {
		if !strings.HasPrefix(tags.Value(uint32(code)), "key:") {
			s.Warn(data.Say("Some rows spell their tags in a way that alicost cannot read, so they count as untagged."))
			return
		}
	}
}
