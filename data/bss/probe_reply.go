package bss

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/alicost/alicost/data"
)

var (
	envelopeMembers = []string{"Code", "Message", "RequestId", "Success", "Data"}
	dataMembers     = []string{
		"AccountID", "AccountName", "BillingCycle", "NextToken", "TotalCount",
		// These repeat the request, or hold ratios that the detail operations give too.
		"PageNum", "PageSize", "MaxResults", "PeriodCoverage",
	}
)

// unusedMembers lists, by operation, documented members that alicost has no use for.
var unusedMembers = map[string][]string{
	"QueryAvailableInstances":       {"Seller", "SellerId"},
	"QueryResourcePackageInstances": {"HostId", "Page", "PageSize", "Total"},
	"QueryCashCoupons":              {"ApplicableScenarios", "GrantedTime"},
	"QuerySavingsPlansInstance": {
		"AllocationStatus", "CurrentPoolValue", "InstanceFamily", "LastBillTotalUsage", "LastBillUtilization",
		"PrepayFee", "RestPoolValue", "StartTimestamp", "Tags", "TotalSave", "Utilization",
	},
}

// rawObject is a JSON object whose values are not yet read.
type rawObject map[string]json.RawMessage

// rawObjectOf returns nil for anything but an object.
func rawObjectOf(value []byte) rawObject {
	var object rawObject
	if json.Unmarshal(value, &object) != nil {
		return nil
	}
	return object
}

// text returns a string, number or boolean as it was sent, and whether it is one.
func (o rawObject) text(name string) (string, bool) {
	value := o[name]
	if len(value) == 0 || strings.IndexByte("{[n", value[0]) >= 0 {
		return "", false
	}
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value), true
	}
	return strings.TrimSpace(text), true
}

// read takes the rows from a body, and returns what its envelope says.
func (r *ProbeReply) read(body []byte, op *operation) *reply {
	envelope := rawObjectOf(body)
	status := &reply{}
	status.code, _ = envelope.text("Code")
	status.message, _ = envelope.text("Message")
	success, _ := envelope.text("Success")
	status.success = success == "true"
	content := rawObjectOf(envelope["Data"])
	if !status.success || content == nil {
		return status
	}
	status.answered = true
	r.noteUnknown(envelope, envelopeMembers...)
	if op.rowsAt == "" {
		r.addRows(envelope["Data"])
		return status
	}
	r.noteUnknown(content, slices.Concat(dataMembers, []string{op.rowsAt})...)
	r.Token, _ = content.text("NextToken")
	count, _ := content.text("TotalCount")
	if total, err := strconv.Atoi(count); err == nil {
		r.Total = total
	}
	rows := content[op.rowsAt]
	if list, isList := listIn(jsontext.Value(rows)); isList && op.rowsAt != "Items" {
		rows = json.RawMessage(list)
	}
	if wrapper := rawObjectOf(rows); wrapper != nil && op.rowsAt == "Items" {
		r.noteUnknown(wrapper, "Item")
		rows = wrapper["Item"]
	}
	r.addRows(rows)
	r.Unknown = slices.DeleteFunc(r.Unknown, func(name string) bool { return slices.Contains(unusedMembers[op.name], name) })
	return status
}

// addRows reads a list of rows, or a single one.
func (r *ProbeReply) addRows(value json.RawMessage) {
	var objects []rawObject
	if json.Unmarshal(value, &objects) != nil {
		objects = []rawObject{rawObjectOf(value)}
	}
	for _, object := range objects {
		if len(object) > 0 {
			r.Rows = append(r.Rows, r.rowOf(object))
		}
	}
}

func (r *ProbeReply) rowOf(object rawObject) map[string]string {
	row := make(map[string]string, len(object))
	for name := range object {
		if _, known := data.FieldNamed(name); !known {
			r.addUnknown(name)
		}
		if text, isPlain := object.text(name); isPlain {
			row[name] = text
		}
	}
	return row
}

func (r *ProbeReply) noteUnknown(object rawObject, known ...string) {
	for name := range object {
		if !slices.Contains(known, name) {
			r.addUnknown(name)
		}
	}
}

// addUnknown keeps the names sorted and distinct.
func (r *ProbeReply) addUnknown(name string) {
	if at, found := slices.BinarySearch(r.Unknown, name); !found {
		r.Unknown = slices.Insert(r.Unknown, at, name)
	}
}
