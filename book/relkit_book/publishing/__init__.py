"""Turn the chapters into the site, the PDF and the notebooks. Use it through ``relkit book``."""


class BuildError(RuntimeError):
    """The book could not be built; the message says why in one line."""


def progress(message: str) -> None:
    """Report a step at once, even when the output is a pipe."""
    print(message, flush=True)
