package bss

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/jsonrow"
)

var errNotAReply = errors.New("not one JSON object")

type replyDecoder struct {
	*reply
	op    *operation
	month string // for rows that do not say
	in    *jsontext.Decoder
	row   jsonrow.Decoder
}

// decodeReply reads the body in one pass. With an error, it returns what it had
// read by then.
func decodeReply(body *bytes.Buffer, op *operation, request data.Request) (*reply, error) {
	d := replyDecoder{reply: &reply{total: -1}, op: op, in: jsonrow.NewStream(body)}
	d.row.Required = request.Set.Required()
	if request.Month != 0 {
		d.month = request.Month.String()
	}
	if d.in.PeekKind() != '{' {
		return d.reply, errNotAReply
	}
	if err := d.object(d.envelope); err != nil {
		return d.reply, err
	}
	if _, err := d.in.ReadToken(); !errors.Is(err, io.EOF) {
		return d.reply, errNotAReply
	}
	return d.reply, nil
}

func (d *replyDecoder) envelope(name string) error {
	switch name {
	case "Code":
		return d.text(&d.code)
	case "Message":
		return d.text(&d.message)
	case "RequestId":
		return d.text(&d.requestID)
	case "Success":
		var flag string
		err := d.text(&flag)
		d.success = flag == "true"
		return err
	case "Data":
		if d.op.rowsAt == "" {
			return d.rowOrList()
		}
		d.answered = d.op.mayLackRow && d.in.PeekKind() == '{'
		return d.object(d.data)
	}
	return d.in.SkipValue()
}

func (d *replyDecoder) data(name string) error {
	switch name {
	case "AccountID":
		return d.text(&d.account.ID)
	case "AccountName":
		return d.text(&d.account.Name)
	case "BillingCycle":
		return d.text(&d.cycle)
	case "NextToken":
		return d.text(&d.token)
	case "TotalCount":
		var count string
		err := d.text(&count)
		if total, err := strconv.ParseUint(count, 10, 31); err == nil {
			d.total = int(total)
			d.answered = true
		}
		return err
	case d.op.rowsAt:
		if name == "Items" {
			return d.items()
		}
		return d.rowOrList()
	}
	return d.in.SkipValue()
}

// items reads rows at Items[] and at Items.Item[] alike.
func (d *replyDecoder) items() error {
	if d.in.PeekKind() != '[' {
		// A wrapper with nothing in it is an empty list.
		d.answered = d.answered || d.in.PeekKind() == '{'
		return d.object(func(name string) error {
			if name == "Item" {
				return d.items()
			}
			return d.in.SkipValue()
		})
	}
	return d.list(d.in)
}

func (d *replyDecoder) list(in *jsontext.Decoder) error {
	d.answered = true
	if _, err := in.ReadToken(); err != nil {
		return err
	}
	for in.PeekKind() != ']' {
		if err := d.addRow(in); err != nil {
			return err
		}
	}
	_, err := in.ReadToken()
	return err
}

// rowOrList reads a list, bare or as an object's only member, or else an object
// as the reply's one row. An empty object is no row.
func (d *replyDecoder) rowOrList() error {
	value, err := d.in.ReadValue()
	if err != nil {
		return err
	}
	if list, ok := listIn(value); ok {
		return d.list(jsonrow.NewStream(bytes.NewReader(list)))
	}
	if value.Kind() != '{' {
		return nil
	}
	if len(bytes.TrimSpace(value[1:len(value)-1])) == 0 {
		d.answered = d.answered || d.op.rowsAt != ""
		return nil
	}
	d.answered = true
	return d.addRow(jsonrow.NewStream(bytes.NewReader(value)))
}

// listIn returns the value if it is a list, or its only member if that is one.
func listIn(value jsontext.Value) (jsontext.Value, bool) {
	if value.Kind() != '{' {
		return value, value.Kind() == '['
	}
	var members map[string]json.RawMessage
	if json.Unmarshal(value, &members) != nil || len(members) != 1 {
		return nil, false
	}
	only := jsontext.Value(slices.Collect(maps.Values(members))[0])
	return only, only.Kind() == '['
}

func (d *replyDecoder) addRow(in *jsontext.Decoder) error {
	if d.month != "" {
		d.rows.SetText(data.BillingCycle, d.month)
	}
	if err := d.row.Row(in, &d.rows); err != nil {
		return err
	}
	d.rows.EndRow()
	return nil
}

// object has member read each value of the next object. It skips anything else.
func (d *replyDecoder) object(member func(name string) error) error {
	if d.in.PeekKind() != '{' {
		return d.in.SkipValue()
	}
	if _, err := d.in.ReadToken(); err != nil {
		return err
	}
	for d.in.PeekKind() != '}' {
		var name string
		if err := d.text(&name); err != nil {
			return err
		}
		if err := member(name); err != nil {
			return err
		}
	}
	_, err := d.in.ReadToken()
	return err
}

func (d *replyDecoder) text(to *string) error {
	value, err := d.in.ReadValue()
	*to = string(d.row.Text(value))
	return err
}
