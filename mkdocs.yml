site_name: Rarerain
site_description: Design rainfall for rare storms at any place, from your own rain gauges
# Pages are plain files, so the built site can be read from a folder.
use_directory_urls: false
exclude_docs: |
  *.py
  *.toml
  __pycache__/

theme:
  name: material
  font: false # Web fonts would come from the internet.
  logo: images/icon.svg
  favicon: images/icon.svg
  palette:
    primary: custom
    accent: custom
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight
    - toc.follow
hooks:
  - docs/site_hooks.py
extra_css:
  - site.css

# Only what GitHub's Markdown has too.
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guides:
      - For the engineer:
          - guides/loading.md
          - guides/formats.md
          - guides/layouts.md
          - guides/maxima.md
          - guides/checks.md
          - guides/terms.md
          - guides/storms.md
          - guides/catchments.md
          - guides/warming.md
          - guides/official.md
          - guides/report.md
          - guides/page.md
      - For the analyst:
          - guides/sql.md
          - guides/clients.md
          - guides/choosing.md
          - guides/homogeneity.md
          - guides/transposition.md
          - guides/gridded-storms.md
      - For the operator:
          - guides/refits.md
          - guides/airflow.md
          - guides/holding.md
          - guides/sharing.md
          - guides/operating.md
  - Explanations:
      - The ideas:
          - explanation/design-rainfall.md
          - explanation/glossary.md
      - How it works:
          - explanation/methods.md
          - explanation/smooth.md
          - explanation/checks.md
          - explanation/design-storms.md
          - explanation/areal-rainfall.md
          - explanation/warming.md
          - explanation/homogeneity.md
          - explanation/transposition.md
          - explanation/architecture.md
      - How well it works:
          - explanation/accuracy.md
          - explanation/performance.md
  - References:
      - Commands: reference/commands.md
      - Python: reference/python.md
      - SQL: reference/sql.md
      - Settings: reference/settings.md
      - Statuses: reference/statuses.md
