package robot

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"strconv"
	"time"
)

// signature is empty where nothing is signed.
type signature struct{ timestamp, sign string }

type signer func(secret string, now time.Time) signature

func signForDingTalk(secret string, now time.Time) signature {
	timestamp := strconv.FormatInt(now.UnixMilli(), 10)
	return signature{timestamp, mac(secret, timestamp+"\n"+secret)}
}

// signForFeishu takes as its key what DingTalk takes as the message.
func signForFeishu(secret string, now time.Time) signature {
	timestamp := strconv.FormatInt(now.Unix(), 10)
	return signature{timestamp, mac(timestamp+"\n"+secret, "")}
}

func mac(key, message string) string {
	hash := hmac.New(sha256.New, []byte(key))
	hash.Write([]byte(message))
	return base64.StdEncoding.EncodeToString(hash.Sum(nil))
}

func (r *Robot) signature(now time.Time) signature {
	if r.sign == nil || r.secret == "" {
		return signature{}
	}
	return r.sign(r.secret, now)
}

func (r *Robot) signedURL(s signature) string {
	address := r.address
	if r.signsInQuery && s.sign != "" {
		values := address.Query()
		values.Set("timestamp", s.timestamp)
		values.Set("sign", s.sign)
		address.RawQuery = values.Encode()
	}
	return address.String()
}
