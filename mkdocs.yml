site_name: learnwalk
site_description: Predict what readers learn from a textbook, by random walks and exposure theory
strict: true
hooks: [docs/commands_hook.py]
exclude_docs: |
  *.py
  __pycache__/

# The site must work from a folder on disk, and load nothing from another host.
extra_css: [style.css]
extra:
  polyfills: [iframe-worker.js]
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as on a git host.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            extensions: [docs/stated_defaults.py]
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/simulate-a-reader.md
      - tutorials/run-the-study.md
      - tutorials/report-on-your-book.md
      - tutorials/add-an-operation.md
      - Change the model:
          - Complex contagion: tutorials/complex-contagion.md
          - No stepping back: tutorials/no-stepping-back.md
  - Concepts:
      - concepts/model.md
      - concepts/theories.md
      - concepts/long-tail.md
      - concepts/refined-theory.md
      - concepts/extraction.md
      - concepts/campaigns.md
      - concepts/current-results.md
      - concepts/glossary.md
  - How-to:
      - how-to/add-a-book.md
      - how-to/add-a-network.md
      - how-to/run-and-resume.md
      - how-to/slurm.md
      - how-to/query-and-plot.md
      - how-to/fit.md
      - how-to/merge-and-repair.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/project-py.md
      - reference/settings.md
      - reference/tables-and-metrics.md
      - reference/figures.md
      - reference/report.md
      - reference/input-formats.md
      - reference/stored-files.md
      - reference/limits.md
  - Evidence:
      - evidence/claims.md
      - evidence/theories.md
      - evidence/extraction.md
      - evidence/people.md
      - evidence/speed.md
  - Developers:
      - architecture.md
      - recipes.md
      - contributing.md
      - changelog.md
