site_name: Lossmart
site_description: Reserves, prices and risk studies for property-casualty actuaries.
site_dir: target/site
strict: true
use_directory_urls: false  # So that the pages also open from a folder, with no server.

theme:
  name: material
  font: false  # The site loads nothing from the network.
  features: [content.code.copy, navigation.footer, navigation.sections]

hooks: [scripts/manual/links.py]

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
  - Tutorials:
      - tutorials/reserve.md
      - tutorials/premium.md
      - tutorials/gps.md
  - Your data:
      - start.md
      - inputs.md
      - triangles.md
      - claims.md
      - files.md
      - databases.md
  - Reserves:
      - reserve-ranges.md
      - reserve-methods.md
      - reserves.md
  - Prices:
      - policy-premiums.md
      - discounts.md
      - device-prices.md
      - telematics.md
      - premiums.md
      - scoring.md
  - Risk studies:
      - diversification.md
      - mix-and-tail.md
      - law.md
  - Sharing results:
      - report.md
      - workbook.md
      - bi.md
      - exports.md
  - Running Lossmart:
      - commands.md
      - python.md
      - dbt.md
      - scale.md
      - performance.md
  - Reference:
      - glossary.md
      - settings.md
      - Tables:
          - tables/README.md
          - tables/core.md
          - tables/reserves.md
          - tables/discounts.md
          - tables/telematics.md
          - tables/diversification.md
          - tables/law.md
          - tables/audit.md
      - Python reference: api.md
  - Contributing:
      - architecture.md
      - development.md
