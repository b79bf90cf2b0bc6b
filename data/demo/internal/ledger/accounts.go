package ledger

import (
	"fmt"
	"slices"
)

// Payer returns the account whose key opens the books.
func (c *Company) Payer() Account { return c.accounts[0] }

// Accounts returns the payer and its members.
func (c *Company) Accounts() []Account { return slices.Clone(c.accounts) }

// IsMember reports whether the ID is that of one of the company's accounts.
func (c *Company) IsMember(id string) bool {
	return slices.ContainsFunc(c.accounts, func(a Account) bool { return a.ID == id })
}

// sisterAccount numbers the root accounts that stand beside the company.
func sisterAccount(n int) Account {
	return Account{fmt.Sprintf("14620738%08d", 51_947_300+n*1_111), fmt.Sprintf("sister%d@example.com", n)}
}

// sisterGroups gives a sister some of the company's kinds of resource as its own.
func sisterGroups(groups []group, n int) []group {
	models := []Account{analytics, sandbox}
	if n%2 == 0 {
		models = []Account{overseas}
	}
	groups = slices.DeleteFunc(groups, func(g group) bool { return !slices.Contains(models, g.owner) })
	for i := range groups {
		groups[i].owner = sisterAccount(n)
	}
	return groups
}

// keepOnly leaves the books as one member's own key sees them.
func (c *Company) keepOnly(member Account) {
	c.accounts = []Account{member}
	c.resources = slices.DeleteFunc(c.resources, func(r *resource) bool { return r.Owner != member })
	c.plans = slices.DeleteFunc(c.plans, func(p *Plan) bool { return p.Owner != member })
}
