package assumptions

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// firstWait is how long a load waits at its first attempt.
const firstWait = 12 * time.Second

func (p *prober) balance() outcome {
	switch got := p.page(data.Balance); {
	case got.err == nil:
		return held
	case got.code() == "NotApplicable":
		return got.inconclusive()
	case got.isRefused(), got.code() == "InternalError":
		return outcome{Failed, got.refusal()}
	default:
		return got.inconclusive()
	}
}

func (p *prober) applicable() outcome {
	result := held
	var refused []string
	for _, set := range data.Datasets() {
		if !set.IsOptional() {
			continue
		}
		switch got := p.page(set); {
		case got.code() == "NotApplicable":
			refused = append(refused, got.Operation)
		case !got.Answered, got.isThrottled(), got.hasKind(data.Denied):
			result = got.inconclusive()
		}
	}
	if len(refused) > 0 {
		return outcome{Failed, data.Say("Seen in %s.", strings.Join(refused, ", "))}
	}
	return result
}

func (p *prober) mainAmounts() outcome {
	result := noSample
	for _, got := range p.answers {
		field := got.probe.Request.Set.Amount()
		if field == 0 {
			continue
		}
		for _, r := range got.Rows {
			if text := r[field.String()]; text == "" || strings.EqualFold(text, "null") {
				return outcome{Failed, seenIn(got)}
			}
			if amountOf(r, field).IsZero() {
				result = held
			}
		}
	}
	return result
}

func (p *prober) quota() outcome {
	overview := p.page(data.Overview)
	switch {
	case overview.err != nil:
		return overview.inconclusive()
	case p.hasGivenUp():
		return answer{err: errNotAsked}.inconclusive()
	case p.QPS > 0 && p.QPS < burstSize:
		return outcome{detail: data.Say("Not tried, as it would pass --qps.")}
	}
	p.sendBurst(overview.probe)
	served, refused := 0, 0
	result := noSample
	for _, got := range p.burst {
		switch {
		case got.err == nil:
			served++
		case got.isThrottled(), got.isRefused():
			refused++
		default:
			result = got.inconclusive()
		}
	}
	switch {
	case served >= assumedQuota:
		return held
	case burstSize-refused < assumedQuota:
		return outcome{Failed, data.Say("%s of %s were served. The account's other tools use the same quota.",
			strconv.Itoa(served), strconv.Itoa(burstSize))}
	}
	return result
}

func (p *prober) errorCodes() outcome {
	outcomes := []outcome{{detail: data.Say("Neither refusal was met.")}}
	expect := func(got answer, code string) {
		if strings.Contains(got.code(), code) {
			outcomes = append(outcomes, held)
		} else {
			outcomes = append(outcomes, outcome{Failed, got.refusal()})
		}
	}
	// The burst repeats a request that was served, so only its pace can be refused.
	for _, got := range p.burst {
		if got.isThrottled() || got.isRefused() {
			expect(got, "Throttling")
		}
	}
	if split := p.page(data.SplitItems); split.isRefused() && split.code() != "NotApplicable" {
		expect(split, "NotActiveService")
	}
	return weightiest(outcomes...)
}

func (p *prober) speed() outcome {
	at := slices.IndexFunc(p.answers, func(got answer) bool { return got.Took > firstWait })
	if at >= 0 {
		return outcome{Failed, seenIn(p.answers[at])}
	}
	// With a shorter wait, a reply that never came might still have been in time.
	if at := slices.IndexFunc(p.answers, func(got answer) bool { return got.TimedOut }); at >= 0 {
		return p.answers[at].inconclusive()
	}
	return held
}
