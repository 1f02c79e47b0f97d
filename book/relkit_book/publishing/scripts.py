"""Keep out of a page the scripts and styles that it does not need, or not yet."""

import re
from typing import Any

# Files that a page loads only if its text holds what they serve.
_ONLY_FOR = {
    "togglebutton": r'class="(?:[^"]* )?(toggle|dropdown)[ "]',
    "design-tabs": "sd-tab-set",
    "answers.js": 'class="answer"',
    "previews.js": "data-preview=",
    "copying.js": 'class="math',
    "folds.js": "<details",
}
_NEVER = ["mathjax", "sphinx_highlight"]  # the build sets the formulas, and hits.js marks words
_CAN_WAIT = re.compile("clipboard|copybutton|doctools")


def _without_script(html: str, name: str) -> str:
    return re.sub(rf"<script[^>]*{name}.*?</script>", "", html)


def drop_unused(context: dict[str, Any]) -> None:
    """Filter the files that a page's template loads, and defer those that would hold it up."""
    body = context.get("body", "")
    unused = [name for name, use in _ONLY_FOR.items() if not re.search(use, body)]
    dropped = re.compile("|".join([*_NEVER, *unused]), re.IGNORECASE)
    for kind in ("script_files", "css_files"):
        context[kind] = [
            file
            for file in context[kind]
            if not dropped.search(f"{file.filename}{file.attributes}")
        ]
    for file in context["script_files"]:
        if _CAN_WAIT.search(str(file.filename)):
            file.attributes["defer"] = "defer"
    context["without_script"] = _without_script  # for those that the theme's templates write out
