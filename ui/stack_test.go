package ui

import (
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestStacksReadInASCIIWithoutColour(t *testing.T) {
	look := NewLook(Mono, English, true)
	stacks := []Stack{
		{Pillar: Pillar{Label: "Jan"}},
		{Pillar: Pillar{Label: "Feb", Known: true, Caption: "0"}, Footnote: "0"},
		{
			Pillar: Pillar{Label: "Mar", Known: true, Value: 16, Caption: "16"},
			Parts:  [Series + 1]float64{4, 4, 2, 1, 1, 4}, Picked: 1, PickedValue: 4, Footnote: "4",
		},
		{
			Pillar: Pillar{Label: "Apr", Known: true, Value: -2, Caption: "-2"},
			Parts:  [Series + 1]float64{2}, Credit: 4, Footnote: "0",
		},
	}
	want := []string{
		"              16",
		"             ++++",
		"             %%=@",
		"            >xxxx   -2",
		"  .     0    ####  ##",
		"                   ----",
		" Jan   Feb   Mar   Apr",
		"        0     4     0",
	}
	var got []string
	for _, line := range StackedChart(look, stacks, 24, len(want)) {
		got = append(got, strings.TrimRight(look.Finish(ansi.Strip(line)), " "))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the chart is:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestTwoPartsMeetWithinACell(t *testing.T) {
	look := NewLook(Auto, English, false)
	stack := Stack{Pillar: Pillar{Known: true, Value: 16, Caption: "16"}, Parts: [Series + 1]float64{3, 13}}
	lines := StackedChart(look, []Stack{stack}, 12, 4)
	if want := look.parts.under[0][1].Paint("▃▃▃▃"); !strings.Contains(lines[1], want) {
		t.Errorf("the lowest line is %q, want it to hold %q", lines[1], want)
	}
}

func TestStacksStayWithinTheirRoom(t *testing.T) {
	for _, look := range []*Look{NewLook(Auto, English, false), NewLook(Mono, English, false)} {
		for _, count := range []int{2, 12, 31, 400} {
			stacks := make([]Stack, count)
			for i := range stacks {
				charge, credit := float64(i%7), float64(i%3*i%11)
				stacks[i] = Stack{
					Pillar: Pillar{Known: true, Value: 2*charge - credit, Label: "12月", Caption: "-1.23M", Marked: i == 1},
					Parts:  [Series + 1]float64{charge, 0, charge}, Credit: credit, PickedValue: charge, Footnote: "12k",
				}
			}
			for width := 7; width < 170; width += 9 {
				for height := 4; height < 12; height++ {
					lines := StackedChart(look, stacks, width, height)
					isTooWide := func(line string) bool { return Width(strings.TrimRight(ansi.Strip(line), " ")) > width+1 }
					if len(lines) != height || slices.ContainsFunc(lines, isTooWide) {
						t.Fatalf("%d stacks do not fit %d×%d:\n%s", count, width, height, strings.Join(lines, "\n"))
					}
				}
			}
		}
	}
}

func TestTheScaleIsOfTheChargesThatReachIt(t *testing.T) {
	stacks := []Stack{
		{Pillar: Pillar{Known: true, Value: 10, Caption: "10"}, Parts: [Series + 1]float64{30}, Credit: 20, ChargesCaption: "30"},
		{Pillar: Pillar{Known: true, Value: 15, Caption: "15"}, Parts: [Series + 1]float64{15}, ChargesCaption: "15"},
	}
	lines := StackedChart(NewLook(Mono, English, false), stacks, 20, 6)
	if top := strings.Fields(ansi.Strip(lines[0])); len(top) != 2 || top[0] != "30" {
		t.Errorf("the top line is %q, want the scale 30 and the first stack", top)
	}
}

func TestALowStackIsNotGivenToOneOfItsParts(t *testing.T) {
	for _, look := range []*Look{NewLook(Auto, English, false), NewLook(Mono, English, false)} {
		tall := Stack{Parts: [Series + 1]float64{100}}
		g := newGrid(look, []Stack{tall}, 2, 4, 0)
		if got := g.partsOf(Stack{Parts: [Series + 1]float64{6, 5, 4}}); slices.Min(got) != Series {
			t.Errorf("a mixed stack has the parts %v", got)
		}
		if got := g.partsOf(Stack{Parts: [Series + 1]float64{0, 15}}); slices.Max(got) != 1 {
			t.Errorf("a stack of one part has the parts %v", got)
		}
	}
}
