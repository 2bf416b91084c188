site_name: fuzzygen
strict: true
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
hooks: [docs/site_hooks.py]
exclude_docs: "*.py"
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options: { show_source: false, show_root_heading: true, show_bases: false, separate_signature: false }
nav:
  - index.md
  - tutorial.md
  - How to:
      - instances.md
      - questions.md
      - import.md
      - places.md
      - rules.md
      - uncertainty.md
      - reports.md
      - studies.md
      - general.md
      - solvers.md
      - review.md
      - templates.md
      - python.md
  - Reference:
      - commands.md
      - tables.md
      - results.md
      - api.md
      - glossary.md
      - upgrading.md
  - Mathematics:
      - method.md
      - fuzzy.md
      - mathematics.md
      - paper.md
  - The project:
      - performance.md
      - architecture.md
      - adding-a-rule.md
      - CONTRIBUTING.md
      - instances/README.md
