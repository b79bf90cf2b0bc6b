package loader

import (
	"cmp"
	"context"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
)

// Member is one profile of a Group.
type Member struct {
	Profile string // names its rows' payer; "" for files
	Loader  *Loader
	Err     error // why there is no Loader
}

// Group is one or more accounts that load side by side, each at its own pace.
type Group []Member

// Loaders lists those of the members that have one.
func (g Group) Loaders() []*Loader {
	var all []*Loader
	for _, m := range g {
		if m.Loader != nil {
			all = append(all, m.Loader)
		}
	}
	return all
}

// Notices is Loader.Notices for all members.
func (g Group) Notices() []data.Phrase {
	var all []data.Phrase
	for _, m := range g {
		if m.Loader == nil {
			continue
		}
		for _, notice := range m.Loader.Notices() {
			if len(g) > 1 {
				notice.Profile = m.Profile
			}
			all = append(all, notice)
		}
	}
	return all
}

// Blame makes an error of one member name its profile, where there are several.
func (g Group) Blame(member int, err error) error {
	if err == nil || len(g) == 1 {
		return err
	}
	return payers.Blame(g[member].Profile, err)
}

// Settle is Loader.Settle for figures of all members.
func (g Group) Settle(ctx context.Context, pass func(data.Reader), progress func(Progress)) error {
	return g.settle(ctx, func(profiles []*payers.Profile) { pass(payers.NewGroup(profiles...)) }, progress)
}

// SettleEach is Settle for a pass that reads each member's rows as they are,
// whether or not another has them too.
func (g Group) SettleEach(ctx context.Context, pass func(member int, r data.Reader), progress func(Progress)) error {
	each := func(profiles []*payers.Profile) {
		for member, profile := range profiles {
			pass(member, profile.Reader)
		}
	}
	return g.settle(ctx, each, progress)
}

func (g Group) settle(ctx context.Context, pass func([]*payers.Profile), progress func(Progress)) error {
	w := g.Watch()
	defer w.Close()
	for g.stopped(ctx) == nil {
		if loading := w.run(pass); !loading {
			return nil
		}
		if err := w.awaitOutcome(ctx, progress); err != nil {
			return err
		}
	}
	return g.stopped(ctx)
}

func (g Group) stopped(ctx context.Context) error {
	err := ctx.Err()
	for _, l := range g.Loaders() {
		err = cmp.Or(err, l.ctx.Err())
	}
	return err
}
