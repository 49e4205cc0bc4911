- id: wordmeant
  name: wordmeant
  description: Check the spelling of documents. The first run builds the dictionary, which takes a minute or two.
  entry: wordmeant check --strict --build
  language: python
  language_version: python3.14
  files: '(?i)\.(txt|text|md|markdown|mdx|mdown|mkd|rmd|qmd|html?|xhtml|tex|ltx|latex|rst|rest|ipynb|docx|odt)$'
  exclude: '(^|/)(requirements|constraints|robots|CMakeLists)[^/]*\.txt$'
  require_serial: true
