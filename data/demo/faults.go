package demo

import "net/http"

// Fault is a way in which a call goes wrong.
type Fault uint8

// The faults. Each strikes a call that would otherwise have succeeded.
const (
	NoFault           Fault = iota
	Throttling              // HTTP 400 Throttling
	ServerError             // HTTP 500 UndefinedError or 503 ServiceUnavailable
	InternalError           // as HTTP 400
	Unsuccessful            // HTTP 200 with Success false
	NoData                  // HTTP 200 with Success true and no Data
	HTMLPage                // a proxy's page, as HTTP 502 or 200
	CutBody                 // half the body, then the connection closes
	Stall                   // no reply until the client gives up
	StalledBody             // half the body, then nothing until the client gives up
	DroppedConnection       // closed before any reply
	KeyExpired              // InvalidSecurityToken.Expired; if persistent, on every call until the token changes
	EmptyPage               // no rows, with a new token for the same place; paged operations only
	RepeatedToken           // NextToken is the token that was sent; after the first page only
	ExpiredToken            // InvalidParameter for the token; after the first page only
	MovingTotal             // a row has landed ahead, so TotalCount rises and rows shift; open month, after the first page
	MissingAmount           // one row lacks its amount
	UnknownFields           // extra fields everywhere, and unknown enum values in one row
	NumbersAsStrings        // every number is quoted
	faultCount
)

// AllFaults lists every fault.
func AllFaults() []Fault {
	var all []Fault
	for f := Throttling; f < faultCount; f++ {
		all = append(all, f)
	}
	return all
}

func (f Fault) String() string {
	return [faultCount]string{
		"NoFault", "Throttling", "ServerError", "InternalError", "Unsuccessful", "NoData", "HTMLPage", "CutBody", "Stall",
		"StalledBody", "DroppedConnection", "KeyExpired", "EmptyPage", "RepeatedToken", "ExpiredToken", "MovingTotal",
		"MissingAmount", "UnknownFields", "NumbersAsStrings",
	}[f]
}

// fits reports whether the fault can happen to the page. None may give a reply
// that no client could tell from a true one.
func (f Fault) fits(p *page) bool {
	hasRows := p.end > p.start
	switch f {
	case EmptyPage:
		return p.op.paging != unpaged && hasRows
	case RepeatedToken, ExpiredToken:
		return p.op.paging == byToken && p.position != position{}
	case MovingTotal:
		return p.offset > 0 && hasRows && p.isOpen()
	case MissingAmount:
		return hasRows
	}
	return true
}

const proxyPage = "<html>\r\n<head><title>502 Bad Gateway</title></head>\r\n<body><h1>502 Bad Gateway</h1></body>\r\n</html>\r\n"

// apply writes the page as the fault leaves it.
func (f Fault) apply(p *page, requestID string) (reply, *refusal) {
	variant := digest(p.identity())%2 == 0
	if refused := f.refusal(variant); refused != nil {
		return reply{}, refused
	}
	switch f {
	case HTMLPage:
		header := http.Header{"Content-Type": {"text/html"}}
		answer := reply{status: http.StatusBadGateway, header: header, body: []byte(proxyPage)}
		if variant {
			answer.status = http.StatusOK
		}
		return answer, nil
	case EmptyPage:
		p.end = p.start
		p.next = p.token(position{p.offset, p.emptyPages + 1})
	case RepeatedToken:
		p.next = p.token(p.position)
	case MovingTotal:
		p.total++
		p.start--
		p.end = min(p.end, p.start+p.size)
	}
	answer := p.reply(requestID, f)
	if f == CutBody || f == StalledBody || f == DroppedConnection {
		answer.broken = f
	}
	return answer, nil
}

func (f Fault) refusal(variant bool) *refusal {
	switch f {
	case Throttling:
		return refuse(http.StatusBadRequest, "Throttling", "Request was denied due to request throttling.")
	case ServerError:
		if variant {
			return refuse(http.StatusServiceUnavailable, "ServiceUnavailable",
				"The request has failed due to a temporary failure of the server.")
		}
		return refuse(http.StatusInternalServerError, "UndefinedError",
			"The request processing has failed due to some unknown error.")
	case InternalError, Unsuccessful:
		refused := refuse(http.StatusBadRequest, "InternalError", "The request processing has failed due to some unknown error.")
		if f == Unsuccessful {
			refused.status = http.StatusOK
		}
		return refused
	case KeyExpired:
		return refuse(http.StatusBadRequest, "InvalidSecurityToken.Expired", "Specified SecurityToken is expired.")
	case ExpiredToken:
		return refuse(http.StatusBadRequest, "InvalidParameter", "The specified parameter NextToken has expired.")
	}
	return nil
}
