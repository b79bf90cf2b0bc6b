package silence_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/silence"
)

func TestSilenceIsKnownByItsMarkAndNotByItsWords(t *testing.T) {
	marked := data.Fail(data.Transient, data.Say("slow"), data.Say("wait"))
	sameWords := *marked
	silence.Set(marked)
	reworded := *marked
	reworded.Advice = data.Say("other advice")
	for err, want := range map[error]bool{
		marked: true, &reworded: true, fmt.Errorf("wrapped: %w", marked): true,
		&sameWords: false, errors.New(marked.Error()): false,
	} {
		if got := silence.Is(err); got != want {
			t.Errorf("%q: %v, want %v", err, got, want)
		}
	}
}
