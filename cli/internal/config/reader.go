package config

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/alicost/alicost/data"
)

// reader fills a File from the tree, and keeps the first mistake that it meets.
type reader struct {
	path string
	file File
	err  error
}

// fields says what to do with each key that a table may hold.
type fields map[string]func(*node)

func (r *reader) top(root *node) {
	known := fields{"keys": r.keys, "columns": r.columns, "budget": func(n *node) { r.tables(n, r.budget) }}
	known["category"] = func(n *node) { r.tables(n, r.category) }
	for name, read := range r.settings() {
		known[name] = func(n *node) { r.setDefault(name, n, read(n)) }
	}
	// TOML lets view be a setting or a list but not both, hence the second name.
	known["default-view"] = func(n *node) { r.setDefault("view", n, r.text(n)) }
	known["view"] = func(n *node) {
		if n.kind == unstable.Array || n.kind == unstable.Table {
			r.tables(n, r.view)
		} else {
			known["default-view"](n)
		}
	}
	r.table(root, known)
}

// settings says how each flag's default is read.
func (r *reader) settings() map[string]func(*node) string {
	return map[string]func(*node) string{
		"pays-by": r.text,
		"profile": r.text, "site": r.text, "endpoint": r.text, "qps": r.number, "timeout": r.text, "ca-file": r.text,
		"cache-dir": r.text, "account": r.textOrDigits, "month": r.textOrDigits, "filter": r.text, "basis": r.text,
		"lang": r.text, "ascii": r.boolean, "theme": r.text, "offline": r.boolean, "log": r.text, "encoding": r.text,
		"profiles": r.names, "dates": r.textOrDate,
	}
}

// names reads a list of texts, as its flag would take it.
func (r *reader) names(list *node) string {
	if list.kind != unstable.Array {
		return r.text(list)
	}
	var all []string
	for _, item := range list.children {
		if item.kind != unstable.String || item.text == "" {
			r.wrongType(list, list.key+` = ["prod", "test"]`)
		}
		all = append(all, item.text)
	}
	return strings.Join(all, ",")
}

func (r *reader) setDefault(name string, n *node, value string) {
	if _, set := r.file.Defaults[name]; set {
		r.repeated(n, name)
	}
	r.file.Defaults[name] = value
	r.file.lines[name] = n.line
}

func (r *reader) keys(table *node) {
	if table.kind != unstable.Table {
		r.wrongType(table, "[keys]")
		return
	}
	for _, action := range table.children {
		items := []*node{action}
		if action.kind == unstable.Array {
			items = action.children
		}
		keys := []string{}
		for _, item := range items {
			if item.kind != unstable.String || item.text == "" {
				r.wrongType(action, action.key+` = ["x", "ctrl+x"]`)
			}
			keys = append(keys, item.text)
		}
		r.file.Keys[action.key] = keys
	}
}

func (r *reader) columns(table *node) {
	if table.kind != unstable.Table {
		r.wrongType(table, "[columns]")
		return
	}
	r.file.Columns = map[string]string{}
	for _, header := range table.children {
		if header.kind != unstable.String {
			r.wrongType(header, strconv.Quote(header.key)+` = "InstanceID"`)
		}
		r.file.Columns[header.key] = header.text
	}
}

func (r *reader) budget(table *node) {
	var b Budget
	r.table(table, fields{
		"name": r.into(&b.Name), "filter": r.into(&b.Filter),
		"currency": func(n *node) { b.Currency = strings.ToUpper(r.text(n)) },
		"amount":   func(n *node) { b.Amount = r.amount(n) },
	})
	r.require(table, "budget", "name", "amount")
	if slices.ContainsFunc(r.file.Budgets, func(other Budget) bool { return other.Name == b.Name }) {
		r.repeated(table, b.Name)
	}
	r.file.Budgets = append(r.file.Budgets, b)
}

func (r *reader) view(table *node) {
	var v View
	r.table(table, fields{
		"name": r.into(&v.Name), "view": r.into(&v.View), "filter": r.into(&v.Filter), "basis": r.into(&v.Basis),
		"by": r.into(&v.By), "month": func(n *node) { v.Month = r.textOrDigits(n) },
		"dates": func(n *node) { v.Dates = r.textOrDate(n) },
	})
	r.require(table, "view", "name")
	if slices.ContainsFunc(r.file.Views, func(other View) bool { return other.Name == v.Name }) {
		r.repeated(table, v.Name)
	}
	r.file.Views = append(r.file.Views, v)
}

func (r *reader) tables(array *node, read func(*node)) {
	notTable := func(n *node) bool { return n.kind != unstable.Table }
	if array.kind != unstable.Array || slices.ContainsFunc(array.children, notTable) {
		r.wrongType(array, "[["+array.key+"]]")
		return
	}
	for _, table := range array.children {
		read(table)
	}
}

func (r *reader) table(table *node, known fields) {
	for _, n := range table.children {
		if read, ok := known[canonical(n.key)]; ok {
			read(n)
		} else {
			r.unknown(n, slices.Sorted(maps.Keys(known)))
		}
	}
}

func (r *reader) unknown(n *node, known []string) {
	key := strings.ToLower(canonical(n.key))
	nearest := slices.MinFunc(known, func(a, b string) int {
		return levenshtein.ComputeDistance(key, a) - levenshtein.ComputeDistance(key, b)
	})
	advice := data.Say("The nearest known key is %s.", nearest)
	if _, isSetting := r.settings()[key]; isSetting && nearest != key {
		advice = data.Say("Move it above the first line that starts with [.")
	} else if strings.Contains(key, "access-key") || strings.Contains(key, "token") {
		advice = data.Say("Credentials do not belong in this file: run `aliyun configure`, and set profile here.")
	}
	r.fail(data.Say("%s: the key %s is unknown here.", place(r.path, n.line), n.key), advice)
}

func (r *reader) require(table *node, name string, keys ...string) {
	for _, key := range keys {
		if n := table.child(key); n == nil || strings.TrimSpace(n.text) == "" {
			r.fail(data.Say("%s: this [[%s]] has no %s.", place(r.path, table.line), name, key), data.Say("Give it one."))
		}
	}
}

func (r *reader) into(field *string) func(*node) { return func(n *node) { *field = r.text(n) } }

func (r *reader) text(n *node) string {
	if n.kind != unstable.String {
		r.wrongType(n, n.key+` = "..."`)
	}
	return n.text
}

func (r *reader) textOrDigits(n *node) string {
	if n.kind == unstable.Integer {
		return r.number(n)
	}
	return r.text(n)
}

func (r *reader) textOrDate(n *node) string {
	if n.kind == unstable.LocalDate {
		return n.text
	}
	return r.textOrDigits(n)
}

func (r *reader) boolean(n *node) string {
	if n.kind != unstable.Bool {
		r.wrongType(n, n.key+" = true")
	}
	return n.text
}

// number returns the digits as written, so that no float comes between.
func (r *reader) number(n *node) string {
	digits := strings.ReplaceAll(n.text, "_", "")
	if whole, err := strconv.ParseInt(digits, 0, 64); err == nil && n.kind == unstable.Integer {
		return strconv.FormatInt(whole, 10)
	}
	if _, err := data.ParseMoney(digits); err != nil {
		r.wrongType(n, n.key+" = 5")
	}
	return digits
}

func (r *reader) amount(n *node) data.Money {
	// A mistake has been reported by number.
	amount, _ := data.ParseMoney(r.number(n))
	if amount.Sign() < 0 {
		cause := data.Say("%s: a budget cannot be negative.", place(r.path, n.line))
		r.fail(cause, data.Say("Write it like this: %s", "amount = 5000"))
	}
	return amount
}

func (r *reader) wrongType(n *node, example string) {
	cause := data.Say("%s: %s has the wrong kind of value.", place(r.path, n.line), n.key)
	r.fail(cause, data.Say("Write it like this: %s", example))
}

func (r *reader) repeated(n *node, name string) {
	r.fail(data.Say("%s: %s is given twice.", place(r.path, n.line), name), data.Say("Remove or rename one of the two."))
}

func (r *reader) fail(cause, advice data.Phrase) {
	if r.err == nil {
		r.err = data.Fail(data.BadInput, cause, advice)
	}
}
