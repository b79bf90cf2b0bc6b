package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// match applies the query's filter to rows that have every column but those of
// its categories. A row that a category shares out becomes a row for each part.
func (q Query) match(r data.Reader, rows monthRows, source *data.Table) monthRows {
	categories := q.categories()
	// Rules look at the whole table, where a nameless row finds its instance's name.
	for _, c := range categories {
		rows.Table = c.addTo(rows.Table)
		q.rememberSurvey(c, rows, source)
	}
	isOfValues := func(t query.Term) bool { return t.Dimension == query.Category(t.Dimension.CategoryName()) }
	rows.Selection = rows.Match(q.Filter.Without(isOfValues))
	for _, c := range categories {
		// Without the values, a row's parts would only be added up again.
		if slices.Contains(q.used(), c.dimension()) {
			rows = q.shareOut(r, c, rows)
		}
	}
	rows.Selection = rows.Match(q.Filter.Without(func(t query.Term) bool { return !isOfValues(t) }))
	return rows
}

// addTo gives each row its rule, and the value that this assigns directly. The
// codes of both columns are the numbers of rules and of values.
func (c *category) addTo(t *data.Table) *data.Table {
	filters := make([]query.Filter, len(c.Rules))
	for i, rule := range c.Rules {
		filters[i] = rule.Filter
	}
	rules := query.FirstMatches(t, filters)
	keys, names := c.ruleTexts()
	t = c.ruleDimension().AddTo(t, textsAt(keys, rules), textsAt(names, rules))
	for row, rule := range rules {
		rules[row] = c.valueOf[rule]
	}
	return c.dimension().AddTo(t, textsAt(c.values, rules), nil)
}

// ruleTexts returns the key and the display name of each rule, by its number.
func (c *category) ruleTexts() (keys, names []string) {
	keys, names = []string{""}, []string{""}
	for i, rule := range c.Rules {
		keys = append(keys, strconv.Itoa(i+1))
		names = append(names, cmp.Or(rule.Name, rule.Filter.String()))
	}
	return keys, names
}

func (c *category) rulesIn(t *data.Table) *data.TextColumn {
	return t.Derived(string(c.ruleDimension()))
}

// textsAt returns a column in which each row has the text at its place in a list.
// Where the list is "" and then distinct texts, the places are the codes.
func textsAt(texts []string, places []uint32) *data.TextColumn {
	var blob []byte
	var ends []uint32
	known := map[string]uint32{"": 0}
	codeOf := make([]uint32, len(texts))
	for place, text := range texts {
		if _, isKnown := known[text]; !isKnown {
			blob = append(blob, text...)
			ends = append(ends, uint32(len(blob)))
			known[text] = uint32(len(ends))
		}
		codeOf[place] = known[text]
	}
	if texts[0] == "" && len(ends) == len(texts)-1 {
		return data.NewTextColumn(blob, ends, places)
	}
	codes := make([]uint32, len(places))
	for row, place := range places {
		codes[row] = codeOf[place]
	}
	return data.NewTextColumn(blob, ends, codes)
}

// shareOut splits the selected rows of the category's shared rules.
func (q Query) shareOut(r data.Reader, c *category, rows monthRows) monthRows {
	rules := c.rulesIn(rows.Table)
	isProportional := func(row int32) bool {
		rule := rules.Code(int(row))
		return rule > 0 && c.Rules[rule-1].IsProportional
	}
	if !c.isProportional() || !slices.ContainsFunc(rows.Rows, isProportional) {
		rows.Selection = c.split(rows.Selection, func(row int) *shares { return c.shares[rules.Code(row)] })
		return rows
	}
	month := cmp.Or(q.weightMonth, rows.request.Month)
	found, status := q.survey(r, c, q.surveyRequest(c, month, isAmortized(rows.request)))
	rows.status.include(status)
	proportions := found.sharesIn(rows.Table)
	isStranded := false
	rows.Selection = c.split(rows.Selection, func(row int) *shares {
		if !isProportional(int32(row)) {
			return c.shares[rules.Code(row)]
		}
		own := proportions(row)
		isStranded = isStranded || own == nil
		return own
	})
	if isStranded && status.Complete() {
		rows.status.warn(
			data.Say("Some shared cost of %s stays unassigned: no value has a direct cost in its month and currency.", c.Name))
	}
	return rows
}

// matchBuilt is the last step of Query.rows for a table that a report has built
// itself, from the bill's text fields and with a date. Proportions are those of the given month.
func (q Query) matchBuilt(r data.Reader, table *data.Table, month data.Month) (query.Selection, Status) {
	ofCharges := []query.Dimension{query.Type, query.Item, query.SplitItem}
	err := cmp.Or(q.checkRules(false), q.eachRuleTerm(func(category, rule string, t query.Term) error {
		if !slices.Contains(ofCharges, t.Dimension) || t.Dimension.In(table) {
			return nil
		}
		return errLeaveOut(data.Say("Rule %s of %s needs %s, which these rows lack.", rule, category, string(t.Dimension)))
	}))
	if err != nil {
		return query.Selection{}, failure(err)
	}
	if table.Len() == 0 {
		return query.All(table), Status{}
	}
	if hasModelDimension(q.needed()) {
		table = withModels(table)
	}
	rows := q.match(r, monthRows{Selection: query.All(table), request: data.Request{Month: month}}, nil)
	return rows.Selection, rows.status
}
