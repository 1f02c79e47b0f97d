"""Link a page to the files that only ``relkit book`` makes: notebooks, slides and the PDF."""

from collections.abc import Mapping, Sequence
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup

Downloads = Mapping[str, Sequence[tuple[str, str]]]  # by page: (text, path in the site)


def link_downloads(
    article: BeautifulSoup, downloads: Downloads, docname: str, to_site: str
) -> None:
    """List the page's own under its title. A link to a deck that is not made becomes text."""
    made = {to_site + path for links in downloads.values() for _, path in links}
    for link in article.find_all("a", class_="deck"):
        if unquote(str(link["href"])) not in made:
            link.unwrap()
    if article.h1 and downloads.get(docname):
        row = article.new_tag("p", attrs={"class": "downloads"})
        for text, path in downloads[docname]:
            saved = {} if path.endswith(".html") else {"download": ""}
            link = article.new_tag("a", attrs=saved, href=to_site + quote(path), string=text)
            row.extend([link, " "])
        article.h1.insert_after(row)
