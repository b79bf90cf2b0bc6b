package bss

import (
	"bytes"
	"errors"
	"io"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/jsonrow"
)

var errNotAReply = errors.New("not one JSON object")

// reply is a decoded body, whether it reports success or an error.
type reply struct {
	code, message, requestID string
	success                  bool
	answered                 bool // Data held what the operation promises
	total                    int  // -1 when not given
	token, cycle             string
	account                  data.Account
	rows                     data.Builder
}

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
	d.row.Required = request.Set.Amount()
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
			return d.onlyRow()
		}
		// An account without plans may have no totals to give.
		d.answered = d.op.rowsAt != "Items" && d.in.PeekKind() == '{'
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
			d.total, d.answered = int(total), true
		}
		return err
	case d.op.rowsAt:
		if name == "Items" {
			return d.items()
		}
		return d.onlyRow()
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
	d.answered = true
	if _, err := d.in.ReadToken(); err != nil {
		return err
	}
	for d.in.PeekKind() != ']' {
		if err := d.addRow(d.in); err != nil {
			return err
		}
	}
	_, err := d.in.ReadToken()
	return err
}

// onlyRow reads an object as the reply's one row, and an empty one as none.
func (d *replyDecoder) onlyRow() error {
	value, err := d.in.ReadValue()
	if err != nil || value.Kind() != '{' || len(bytes.TrimSpace(value[1:len(value)-1])) == 0 {
		return err
	}
	d.answered = true
	return d.addRow(jsonrow.NewStream(bytes.NewReader(value)))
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

// page checks a successful reply against what was asked, and finds the next.
func (r *reply) page(op *operation, request data.Request, at position) (data.Page, *data.Error) {
	page := data.Page{Rows: r.rows.Table(), Total: r.total, Account: r.account}
	switch {
	case !r.answered, op.paging != unpaged && r.total < 0:
		return data.Page{}, transient(data.Say("The service reported success, but sent no data."))
	case request.Day > 0 && op.finest == data.Daily && page.Rows.Len() > 0 && page.Rows.Texts(data.BillingDate).Distinct() == 1:
		// Taking such rows for the day's would count the month once a day.
		return data.Page{}, data.Fail(data.Unavailable, data.Say("The service has no daily figures for %s.", request.Month.String()), data.Say("Choose a longer period."))
	case !r.isOf(request, page.Rows):
		return data.Page{}, transient(data.Say("The service sent the rows of another period."))
	case op.paging == unpaged:
		page.Total = page.Rows.Len()
	case op.paging == byToken && r.token != "":
		page.Next = position{token: r.token}.cursor()
	case op.paging == byNumber && page.Rows.Len() > 0 && at.rows+page.Rows.Len() < r.total:
		page.Next = position{page: at.page + 1, rows: at.rows + page.Rows.Len()}.cursor()
	}
	return page, nil
}

func (r *reply) isOf(request data.Request, rows *data.Table) bool {
	if month, err := data.ParseMonth(r.cycle); err == nil && month != request.Month {
		return false
	}
	if startsAfter(request, rows) {
		return false
	}
	dates := rows.Texts(data.BillingDate)
	return request.Day == 0 || dates.Distinct() == 1 || dates.IsConstant() && dates.At(0) == request.Month.Date(request.Day)
}

// startsAfter finds rows from past the end of the period, which a request with
// no end gets if the period closes while it is under way.
func startsAfter(request data.Request, rows *data.Table) bool {
	_, end := periodOf(request)
	for _, field := range []data.Field{data.StartTime, data.StartPeriod} {
		starts := rows.Texts(field)
		for code := range uint32(starts.Distinct()) {
			start, err := time.ParseInLocation(time.DateTime, starts.Value(code), data.BillingZone)
			if err == nil && request.Set.HasMonth() && !start.Before(end) {
				return true
			}
		}
	}
	return false
}
