"""The pages of the real book, for the tests that go through them."""

from relkit_book.publishing.source import book_root, read_pages

# The pages that are held to our house rules. Any other need only build and work.
OURS = {
    "index", "foundations", "stationarization", "approximation-error", "repair", "servicing",
    "partial-failure", "records-to-decision", "scorecard", "notation", "run-the-notebooks",
    "teaching", "api", "bibliography", "colophon",
}  # fmt: skip

PAGES = read_pages(book_root())
OUR_PAGES = [page for page in PAGES if page.docname.removeprefix("book/") in OURS]
OUR_CHAPTERS = [page for page in OUR_PAGES if page.chapter is not None]
