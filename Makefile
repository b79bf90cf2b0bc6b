# Every target needs Go and bash. What else one needs is said above it.

.PHONY: build test test-all lint bench pictures dist dates ci

# ./alicost
build:
	CGO_ENABLED=0 go build -trimpath -o alicost .

# PACKAGES=./data/... narrows it.
PACKAGES ?= ./...
test:
	go test $(PACKAGES)

# With every case of each sweep, where test draws a sample.
test-all:
	ALICOST_TEST_ALL=1 go test -timeout 30m $(PACKAGES)

# Installs golangci-lint into GOPATH/bin, at a pinned version.
lint:
	.ci/lint

# The figures of docs/performance.md. Use a quiet Linux machine.
# Needs Node.js, npm and GNU time, and installs DuckDB into a temporary folder, at a pinned version.
bench:
	.ci/bench

# Remakes the pictures in docs/, or only PICTURES='bill.png', from .ci/pictures/scenes.go.
# Needs the fonts of the Debian packages fonts-dejavu-core and fonts-droid-fallback.
pictures: build
	go -C .ci/pictures run . -program "$(CURDIR)/alicost" -output "$(CURDIR)/docs" $(PICTURES)

# Archives, .deb and .rpm in dist/. VERSION=v1.2.0 names them, and TARGETS=linux/amd64 narrows them.
# Fetches nFPM at a pinned version. The Windows archive needs zip.
dist:
	.ci/release $(if $(VERSION),-v "$(VERSION)") $(TARGETS)

# The tests again with the clock moved to awkward dates, or to DATES='2027-02-28T12:00:00+08:00'.
dates:
	.ci/dates $(if $(filter-out ./...,$(PACKAGES)),-p "$(PACKAGES)") $(DATES)

# All that CI checks. Needs root or sudo on Debian or Ubuntu, and installs its tools.
ci:
	.ci/run
