"""Give each picture its size, so that the page has its final length before any of them loads."""

import io
import re
from collections.abc import Callable
from urllib.parse import unquote, urlsplit
from urllib.request import urlopen
from xml.etree.ElementTree import ParseError

from bs4 import BeautifulSoup
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from PIL import ExifTags, Image

_PIXELS_IN = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_TURNED = (5, 6, 7, 8)  # the EXIF orientations of a photograph that is stored on its side


def _pixels(length: str) -> float | None:
    found = re.fullmatch(r"\s*(\d*\.?\d+)\s*([a-z]*)\s*", length)
    return float(found[1]) * _PIXELS_IN[found[2]] if found and found[2] in _PIXELS_IN else None


def _measure(picture: bytes) -> tuple[float | None, float | None, float | None]:
    """The width, the height and their ratio. A drawing may have only the last, or none."""
    try:
        with Image.open(io.BytesIO(picture)) as image:
            turned = image.getexif().get(ExifTags.Base.Orientation) in _TURNED
            across, down = image.size[::-1] if turned else image.size
            return across, down, across / down
    except OSError:
        pass
    try:
        svg = fromstring(picture)
    except (ParseError, DefusedXmlException):
        return None, None, None
    width, height = (_pixels(svg.get(side, "")) for side in ("width", "height"))
    if width and height:
        return width, height, width / height
    box = [_pixels(number) for number in re.split("[ ,]+", svg.get("viewBox", "").strip())]
    return None, None, box[2] / box[3] if len(box) == 4 and box[2] and box[3] else None


def size_images(article: BeautifulSoup, read: Callable[[str], bytes | None]) -> None:
    """Size the pictures that the site holds. `read` gives the file at an address, if any."""
    for image in article.select("img[src]"):
        source, style = str(image["src"]), str(image.get("style", ""))
        if urlsplit(source).scheme not in ("", "data"):
            continue
        picture = urlopen(source).read() if source.startswith("data:") else read(unquote(source))
        width, height, ratio = _measure(picture or b"")
        is_chosen = image.get("width") or image.get("height") or re.search("width|height", style)
        if width and height and not is_chosen:
            image["width"], image["height"] = str(round(width)), str(round(height))
        elif ratio:
            image["style"] = f"aspect-ratio: auto {ratio:.5g}; {style}".strip()
