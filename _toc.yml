format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/foundations
  - caption: The five papers
    chapters:
      - file: book/stationarization
      - file: book/approximation-error
      - file: book/repair
      - file: book/servicing
      - file: book/partial-failure
  - caption: At work
    chapters:
      - file: book/records-to-decision
  - caption: Reference
    chapters:
      - file: book/scorecard
      - file: book/notation
      - file: book/run-the-notebooks
      - file: book/teaching
      - file: book/api
      - file: book/bibliography
      - file: book/colophon
