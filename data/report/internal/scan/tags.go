package scan

import (
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// checkTags keeps tags of an unknown shape, and a key that never reaches the bill,
// from passing for no tags.
func (s scanner) checkTags(table *data.Table, request data.Request) {
	// The rows of one product or instance do not show that a key is missing from the bill.
	isOfAccount := request.Narrow == data.Narrow{Day: request.Day}
	tags := table.Texts(data.Tag)
	for _, d := range s.Categories.Needed(s.q) {
		key, isTag := d.TagKey()
		switch {
		case !isTag:
		case hasText(tags, func(text string) bool { return !strings.HasPrefix(text, "key:") }):
			s.Warn(data.Say("Some rows spell their tags in a way that alicost cannot read, so they count as untagged."))
		case hasText(tags, func(text string) bool { return hasKey(text, key) }):
			s.LookedForTag(key, true)
		case isOfAccount:
			s.LookedForTag(key, false)
		}
	}
}

func hasText(column *data.TextColumn, isWanted func(text string) bool) bool {
	for code := 1; code < column.Distinct(); code++ {
		if isWanted(column.Value(uint32(code))) {
			return true
		}
	}
	return false
}

func hasKey(tags, wanted string) bool {
	for key := range query.Tags(tags) {
		if strings.EqualFold(key, wanted) {
			return true
		}
	}
	return false
}

// NoteMissingTags names the keys that no row of a whole figure has, in any month or account.
func NoteMissingTags(s scope.Scope) {
	for _, key := range slices.Sorted(maps.Keys(s.FoundTags)) {
		if !s.FoundTags[key] {
			s.Note(data.Say("No row has the tag %s. If it is spelt right, it may need enabling as a cost allocation tag.", key))
		}
	}
}
