version: "2"
run:
  build-tags: [jumphost, manpage]
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocognit
    - gocritic
    - intrange
    - lll
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    lll:
      line-length: 130
      tab-width: 4
    gocognit:
      min-complexity: 20
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^report\.Cell\.Number$
          msg: an unknown number would read as 0; use Value
        - pattern: ^data\.Reader(\.\w+)?$
          msg: a calculation reads through its scope
    misspell:
      ignore-rules: [utilisation]
    depguard:
      rules:
        data:
          files: ["${base-path}/data/**"]
          deny:
            - { pkg: charm.land, desc: data knows nothing of the screen }
            - { pkg: github.com/alicost/alicost/ui, desc: imports run from views to data }
            - { pkg: github.com/alicost/alicost/keymap, desc: imports run from views to data }
            - { pkg: github.com/alicost/alicost/views, desc: imports run from views to data }
            - { pkg: github.com/alicost/alicost/cli, desc: imports run from cli to data }
        reports:
          files: ["${base-path}/data/report/**", "!${base-path}/data/report/internal/scope/**", "!$test"]
          deny:
            - { pkg: github.com/alicost/alicost/data/internal/payers, desc: only the scope visits payers }
        ui:
          files: ["${base-path}/ui/**", "${base-path}/keymap/**"]
          deny:
            - { pkg: github.com/alicost/alicost/data, desc: ui and keymap know nothing of billing }
            - { pkg: github.com/alicost/alicost/views, desc: imports run from views to ui }
            - { pkg: github.com/alicost/alicost/cli, desc: imports run from cli to ui }
        views:
          files: ["${base-path}/views/**"]
          deny:
            - { pkg: github.com/alicost/alicost/cli, desc: imports run from cli to views }
        everywhere:
          deny:
            - { pkg: charm.land/lipgloss/v2/compat, desc: it waits for the terminal at start }
  exclusions:
    presets: [std-error-handling]
    rules:
      - { path: '_test\.go$|data/report/cell\.go$', linters: [forbidigo] }
      - { path-except: '^data/report/internal/', text: reads through its scope, linters: [forbidigo] }
      - { path: '^data/report/internal/scope/', text: reads through its scope, linters: [forbidigo] }
formatters:
  enable: [gofmt]
