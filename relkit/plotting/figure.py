"""The one declaration that gives both a live widget and a static page."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from relkit.plotting.declaration import Panel
from relkit.plotting.page import figure_html
from relkit.plotting.scene import Function, Scene
from relkit.plotting.slider import Slider
from relkit.plotting.style import notebook_shell
from relkit.plotting.text import as_plain


class SliderFigure:
    """What :func:`slider_figure` returns. A notebook shows it when it ends a cell."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        # Made now, not on display: IPython prints an error raised during display and carries
        # on, and a figure that cannot be made has to fail the build.
        self._is_live = _has_widgets()
        self._html = figure_html(scene, movable=_is_publishing() or not self._is_live)

    @cached_property
    def widget(self) -> Any:
        """The live figure, an ``ipywidgets.VBox``."""
        from relkit.plotting.widget import figure_widget

        return figure_widget(self._scene)

    def to_html(self) -> str:
        """The figure as a piece of HTML whose sliders need neither a kernel nor a network."""
        return figure_html(self._scene, movable=True)

    def __repr__(self) -> str:
        return f"Figure with sliders (run the cell to move them): {as_plain(self._scene.alt)}"

    def _repr_mimebundle_(self, **_options: Any) -> dict[str, Any]:
        return {
            **(self.widget._repr_mimebundle_() if self._is_live else {}),
            "text/html": self._html,
            "text/plain": repr(self),
        }


def slider_figure(
    function: Function,
    panels: Panel | Sequence[Panel],
    sliders: Mapping[str, Slider],
    *,
    alt: str,
    caption: str = "",
) -> SliderFigure:
    """A figure with sliders that move both in Jupyter and on a published page.

    Make it the last line of a notebook cell. In JupyterLab each move of a slider calls
    ``function``. When the notebook is run unattended (by Jupyter Book, or by
    ``jupyter nbconvert --execute --to html``), ``function`` is called for every combination
    of the sliders' stops, and the results go into the page. The same is done in any notebook
    that lacks ipywidgets 8.

    Parameters
    ----------
    function
        Takes one keyword argument for each slider. Returns a list of things to show, the same
        things with the same labels every time: ``Curve(label, x, y)``, ``Point(label, x, y)``,
        ``Bar(label, start, end, y)``, ``Area(label, x, y)``, a vertical ``Mark(label, x)``, a
        horizontal ``Level(label, y)`` and ``Number(label, value, unit)``. It keeps the notebook's
        variables as they are at this call, so later cells may reuse their names.
    panels
        ``Panel(xlabel, ylabel, xlim, ylim)``, or a list of them, which stand side by side
        where there is room. A thing is drawn on the first unless it says ``panel=1``, and so on.
    sliders
        For each argument's name, ``Slider(label, low, high, start=..., unit=...)``, perhaps
        with ``log=True`` or ``steps=11``; or ``Slider(label, values=[...], start=...)``.
    alt
        What the figure looks like, for a reader who cannot see it.
    caption
        What to see in it. The book's chapters give this in the cell's metadata instead.

    Raises
    ------
    ValueError
        If a curve has NaN or arrays of unequal length; or, when making a page, if the grid has
        over 5,000 settings or needs over 1 MB. The message says what to shrink.

    Notes
    -----
    All text is shown as written, with no HTML or LaTeX. Use Unicode letters, ``_{c}`` for a
    subscript and ``^{2}`` for a superscript: ``"λ_{c}"``.

    Examples
    --------
    >>> import numpy as np
    >>> from relkit.plotting import Curve, Mark, Number, Panel, Slider, slider_figure
    >>> t = np.linspace(0, 40, 200)
    >>> def pump(rate):
    ...     return [
    ...         Curve("P(t)", t, np.exp(-rate * t)),
    ...         Mark("mean life", 1 / rate),
    ...         Number("Mean life T", 1 / rate, "years"),
    ...     ]
    >>> figure = slider_figure(
    ...     pump,
    ...     Panel("Age t, years", "Reliability", xlim=(0, 40), ylim=(0, 1)),
    ...     {"rate": Slider("Hazard λ", 0.03, 0.5, start=0.1, log=True, unit="per year")},
    ...     caption="Whatever the hazard, 37% of pumps outlive the mean life.",
    ...     alt="A falling exponential curve with a vertical line at the mean life.",
    ... )
    >>> "10 years" in figure.to_html()
    True
    """
    stacked = list(panels) if isinstance(panels, Sequence) else [panels]
    return SliderFigure(Scene(function, stacked, sliders, caption, alt))


def _has_widgets() -> bool:
    """Whether live sliders can be made. Colab, for one, has ipywidgets 7, which cannot."""
    try:
        import ipywidgets
    except ImportError:
        return False
    return int(ipywidgets.__version__.partition(".")[0]) >= 8


def _is_publishing() -> bool:
    """Whether the output is bound for a page with no kernel, and so needs every frame."""
    mode = os.environ.get("RELKIT_SLIDERS", "")
    if mode not in ("", "static", "live"):
        raise ValueError(f"RELKIT_SLIDERS must be 'static' or 'live', not {mode!r}")
    if mode:
        return mode == "static"
    # A front end with a person at it offers to answer input(); a batch runner does not.
    kernel = getattr(notebook_shell(), "kernel", None)
    request = kernel.get_parent() if hasattr(kernel, "get_parent") else {}  # type: ignore[union-attr]
    return request.get("content", {}).get("allow_stdin") is False
