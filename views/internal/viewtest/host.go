// Package viewtest runs a page over the simulator, without the shell. Only tests
// import it.
package viewtest

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// Host is a views.Host that only records what a page asks of it.
type Host struct {
	Opened   []views.Page
	Messages []string

	// Of the latest picker or sheet of fields.
	Title           string
	Choices         []views.Choice
	Fields          []report.Field
	ChooseDimension func(query.Dimension)
	ChooseMonth     func(data.Month)

	look          views.Look
	keys          *keymap.Map
	width, height int
}

// Look implements views.Host.
func (h *Host) Look() views.Look { return h.look }

// Keys implements views.Host.
func (h *Host) Keys() *keymap.Map { return h.keys }

// Size implements views.Host.
func (h *Host) Size() (width, height int) { return h.width, h.height }

// Open implements views.Host.
func (h *Host) Open(page views.Page) { h.Opened = append(h.Opened, page) }

// Pick implements views.Host.
func (h *Host) Pick(title string, choices []views.Choice) {
	h.Title = title
	h.Choices = choices
}

// PickDimension implements views.Host.
func (h *Host) PickDimension(choose func(query.Dimension)) { h.ChooseDimension = choose }

// PickMonth implements views.Host.
func (h *Host) PickMonth(title string, choose func(data.Month)) {
	h.Title = title
	h.ChooseMonth = choose
}

// Inspect implements views.Host.
func (h *Host) Inspect(title string, fields []report.Field) {
	h.Title = title
	h.Fields = fields
}

// Tell implements views.Host.
func (h *Host) Tell(message string) { h.Messages = append(h.Messages, message) }

func newHost() *Host {
	// The shell would add the later actions. Here they are named, and have no key.
	keys, _ := keymap.New(nil)
	return &Host{look: views.Look{Look: ui.NewLook(ui.Auto, ui.English, false)}, keys: keys}
}
