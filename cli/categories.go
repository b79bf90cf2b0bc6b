package cli

import "github.com/alicost/alicost/data/report"

func (a *app) readCategories() error { return nil }

func (a *app) categoriesFor(options) *report.Categories { return a.settings.categories }
