format: jb-book
root: book/index
parts:
  - caption: Chapters
    chapters:
      - file: book/pumps
      - file: book/valves
  - caption: Reference
    chapters:
      - file: book/bibliography
