# The .deb and the .rpm. .ci/release fills the folder that the sources are relative to.
name: alicost
version: ${PACKAGE_VERSION}
version_schema: none
arch: ${PACKAGE_ARCH}
section: utils
maintainer: The alicost authors
license: MIT
description: |-
  Terminal cost explorer for Alibaba Cloud
  It shows what you pay for and why it changed, in a terminal or as reports.

contents:
  - { src: alicost, dst: /usr/bin/alicost }
  - { src: doc, dst: /usr/share/doc/alicost, type: tree }
  - { src: doc/LICENSE, dst: /usr/share/doc/alicost/copyright, packager: deb }
  - { src: alicost.en.1.gz, dst: /usr/share/man/man1/alicost.1.gz }
  - { src: alicost.zh.1.gz, dst: /usr/share/man/zh_CN/man1/alicost.1.gz }
  - { src: alicost.bash, dst: /usr/share/bash-completion/completions/alicost }
  - { src: alicost.fish, dst: /usr/share/fish/vendor_completions.d/alicost.fish }
  - { src: alicost.zsh, dst: /usr/share/zsh/vendor-completions/_alicost, packager: deb }
  - { src: alicost.zsh, dst: /usr/share/zsh/site-functions/_alicost, packager: rpm }

# The rpm of CentOS 7 and Alibaba Cloud Linux 2 cannot unpack zstd, and neither can an old dpkg.
deb:
  compression: gzip
rpm:
  compression: gzip
  group: Applications/System
  # Otherwise the package records the name of the machine that built it.
  buildhost: localhost

overrides:
  deb:
    # Calls to the service need them. The demo and bill files do not.
    recommends: [ca-certificates]
