# For Zensical. `make docs` runs it.
site_name: mrcpsp-cp
site_description: Levels project plans, and proves how good the schedule is
docs_dir: build/manual
site_dir: build/site
use_directory_urls: false

theme:
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default }
    - { media: "(prefers-color-scheme: dark)", scheme: slate }

markdown_extensions:
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - For planners:
      - install.md
      - planner.md
      - how-to.md
      - editor.md
      - keeping.md
      - plans.md
      - tools.md
  - For researchers:
      - model.md
      - methods.md
      - bounds.md
      - published-methods.md
      - python.md
      - notebooks/solve-a-benchmark.md
      - notebooks/add-a-constraint.md
      - benchmarking.md
      - benchmarks.md
      - bibliography.md
  - Reference:
      - cli.md
      - api.md
      - formats.md
      - glossary.md
      - changelog.md
  - For contributors:
      - contributing.md
      - architecture.md
      - building.md
