package bss

import (
	"context"
	"errors"

	"github.com/alicost/alicost/data"
)

// Site is where an account is registered, which decides the host that has its
// bills. It has nothing to do with where its resources run.
type Site string

// The sites.
const (
	China         Site = "china"
	International Site = "intl"
)

func (s Site) other() Site {
	if s == China {
		return International
	}
	return China
}

// Site returns the account's site, as far as it is known.
func (s *Source) Site() Site { return *s.site.Load() }

// fetchFromEitherSite tries the other site when a refusal is, or may be, about
// the site.
func (s *Source) fetchFromEitherSite(ctx context.Context, c call, request data.Request) (data.Page, error) {
	c.site = s.Site()
	page, err := s.fetchWithLiveKey(ctx, c, request)
	switch {
	case s.config.SiteFixed:
	case err == nil:
		s.confirmedSite.Store(&c.site)
	case data.KindOf(err) == data.WrongSite:
		return s.fetchAfterWrongSite(ctx, c, request)
	case isNotApplicable(err) && !s.isConfirmed(c.site):
		return s.fetchAfterNotApplicable(ctx, c, request, err)
	}
	return page, err
}

func (s *Source) fetchAfterWrongSite(ctx context.Context, c call, request data.Request) (data.Page, error) {
	c.site = c.site.other()
	page, err := s.fetchWithLiveKey(ctx, c, request)
	kind := data.KindOf(err)
	if err == nil || kind == data.Denied || kind == data.NotEnabled {
		s.switchTo(c.site)
	}
	if failure, ok := errors.AsType[*data.Error](err); ok && kind == data.WrongSite {
		failure.Cause = data.Say("Neither the China site nor the international one accepts this account.")
		failure.Advice = adviceSupport()
	}
	return page, err
}

// fetchAfterNotApplicable lets the refusal stand unless the other site answers.
func (s *Source) fetchAfterNotApplicable(ctx context.Context, c call, request data.Request, refusal error) (data.Page, error) {
	first := c.site
	c.site = first.other()
	page, err := s.fetchWithLiveKey(ctx, c, request)
	if err == nil {
		s.switchTo(c.site)
		return page, nil
	}
	if data.KindOf(err) == data.WrongSite {
		s.confirmedSite.Store(&first)
	}
	return data.Page{}, refusal
}

func (s *Source) isConfirmed(site Site) bool {
	confirmed := s.confirmedSite.Load()
	return confirmed != nil && *confirmed == site
}

func (s *Source) switchTo(site Site) {
	s.confirmedSite.Store(&site)
	before := s.site.Swap(&site)
	if *before != site && s.config.OnSite != nil {
		s.config.OnSite(site)
	}
}
