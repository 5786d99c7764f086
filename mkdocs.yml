# `mkdocs serve` shows the manual as a site. With --strict, a broken link fails the build.
site_name: spacy-lcfrs
site_description: Fast discontinuous constituency parsing for spaCy
site_dir: build/site
use_directory_urls: false
theme:
  name: mkdocs
  highlightjs: false
hooks: [docs/table_pipes.py]
exclude_docs: |
  *.py
  *.pyc
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Guides:
      - guides/installing.md
      - guides/first-tree.md
      - guides/phrases.md
      - guides/clauses.md
      - guides/searching.md
      - guides/treebanks.md
      - guides/fine-tuning.md
      - guides/training.md
      - guides/dependencies.md
      - guides/distilling.md
      - guides/large-corpora.md
      - guides/paper.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/settings.md
      - reference/project.md
      - reference/text.md
      - reference/formats.md
      - reference/patterns.md
      - reference/scores.md
      - reference/pictures.md
      - reference/tiers.md
      - reference/encoders.md
      - reference/clusters.md
  - Models:
      - models.md
      - models/english.md
      - models/dutch.md
      - models/german.md
      - models/rare-orders.md
  - Results: results.md
  - About:
      - citing.md
      - licences.md
      - architecture.md
      - contributing.md
