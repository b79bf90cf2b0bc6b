package demo

import "net/http"

// refusal is an error as the service words it.
type refusal struct {
	status        int
	code, message string
	rateLimit     string
}

func refuse(status int, code, message string) *refusal {
	return &refusal{status: status, code: code, message: message}
}

func (r *refusal) reply(requestID, host string) reply {
	var w writer
	w.object("", func() {
		w.text("RequestId", requestID)
		w.text("HostId", host)
		w.text("Code", r.code)
		w.text("Message", r.message)
		w.text("Recommend", "https://api.aliyun.com/troubleshoot?q="+r.code+"&product=BssOpenApi&requestId="+requestID)
		if r.status == http.StatusOK {
			w.literal("Success", "false")
		}
	})
	answer := jsonReply(r.status, w.bytes)
	if r.rateLimit != "" {
		answer.header.Set("x-ratelimit-user-api", r.rateLimit)
	}
	return answer
}
