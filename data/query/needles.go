package query

// needleSet finds which of many texts a value holds in one pass over it, as the
// automaton of Aho and Corasick.
type needleSet struct {
	next  [][256]uint32 // of each state, by byte; state 0 is the start
	terms []termSet     // those of the needles that end in each state
}

func newNeedleSet(needles map[string]termSet) *needleSet {
	n := &needleSet{next: make([][256]uint32, 1), terms: make([]termSet, 1)}
	for needle, terms := range needles {
		state := uint32(0)
		for _, b := range []byte(needle) {
			if n.next[state][b] == 0 {
				n.next[state][b] = uint32(len(n.next))
				n.next = append(n.next, [256]uint32{})
				n.terms = append(n.terms, 0)
			}
			state = n.next[state][b]
		}
		n.terms[state] |= terms
	}
	n.addFallbacks()
	return n
}

// addFallbacks lets a state that cannot go on act as that of its longest ending.
func (n *needleSet) addFallbacks() {
	ending := make([]uint32, len(n.next))
	for queue := []uint32{0}; len(queue) > 0; queue = queue[1:] {
		state := queue[0]
		for b, child := range n.next[state] {
			fallback := uint32(0)
			if state != 0 {
				fallback = n.next[ending[state]][b]
			}
			if child == 0 {
				n.next[state][b] = fallback
				continue
			}
			ending[child] = fallback
			n.terms[child] |= n.terms[fallback]
			queue = append(queue, child)
		}
	}
}

func (n *needleSet) find(text []byte) termSet {
	if len(n.next) == 1 {
		return 0
	}
	var found termSet
	start := &n.next[0]
	state := uint32(0)
	for _, b := range text {
		// Most bytes begin no needle, and this test does not wait for the last lookup.
		if state == 0 && start[b] == 0 {
			continue
		}
		state = n.next[state][b]
		found |= n.terms[state]
	}
	return found
}
