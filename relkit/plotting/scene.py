"""Call a slider figure's function, check what it returns, and turn that into a frame."""

import dataclasses
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import FunctionType
from typing import Any, NamedTuple

from relkit.plotting.canvas import Canvas, default_styles
from relkit.plotting.declaration import Drawn, Number, Panel, Point
from relkit.plotting.slider import Slider

Function = Callable[..., Iterable[Drawn | Number]]


class Frame(NamedTuple):
    """Everything that depends on the sliders, at one setting."""

    paths: list[str]
    numbers: list[str]
    lost: list[str]  # the labels of single points that lie outside their axes


class Scene:
    """A checked declaration, from which the static page and the live widget are both made."""

    def __init__(
        self,
        function: Function,
        panels: Sequence[Panel],
        sliders: Mapping[str, Slider],
        caption: str,
        alt: str,
    ) -> None:
        _check_declaration(function, panels, sliders)
        if not isinstance(alt, str) or not alt.strip():
            raise ValueError(f"alt must be some text, not {alt!r}")
        if not isinstance(caption, str):
            raise ValueError(f"caption must be text, not {caption!r}")
        self.function = _detached(function)
        self.panels, self.sliders = list(panels), dict(sliders)
        self.caption, self.alt = caption, alt
        self.start = {name: slider.start for name, slider in sliders.items()}
        drawn, numbers = self._call(self.start)
        if not drawn:
            raise ValueError("the function must return something to draw, such as a Curve")
        self._outline = _outline(drawn, numbers)
        self._styles = default_styles(drawn)
        self.number_labels = [number.label for number in numbers]
        self.canvas = Canvas(self.panels, self._styled(drawn))
        self.opening = self.frame(self.start)

    def frame(self, setting: Mapping[str, Any]) -> Frame:
        try:
            drawn, numbers = self._call(setting)
            if (outline := _outline(drawn, numbers)) != self._outline:
                raise ValueError(
                    "the function must return the same things with the same labels at every "
                    f"setting (hide one with empty arrays): got {outline}, not {self._outline}"
                )
            paths = [self.canvas.path(item) for item in self._styled(drawn)]
            lost = [
                item.label
                for item, path in zip(drawn, paths, strict=True)
                if isinstance(item, Point) and not path and item._columns("x", "y")[0].size == 1
            ]
            return Frame(paths, [str(number) for number in numbers], lost)
        except Exception as error:
            where = "at " + ", ".join(f"{name}={value!r}" for name, value in setting.items())
            if type(error) is ValueError:
                raise ValueError(f"{where}: {error}") from error
            error.add_note(where)
            raise

    def _styled(self, drawn: list[Drawn]) -> list[Drawn]:
        pairs = zip(drawn, self._styles, strict=True)
        return [dataclasses.replace(item, style=style) for item, style in pairs]

    def _call(self, setting: Mapping[str, Any]) -> tuple[list[Drawn], list[Number]]:
        result = self.function(**setting)
        items = list(result) if isinstance(result, Iterable) else [result]
        for item in items:
            if not isinstance(item, Drawn | Number):
                raise ValueError(
                    "the function must return a list of Curve, Point, Bar, Area, Mark, Level and "
                    f"Number, but gave {type(item).__name__}"
                )
            if not isinstance(item.label, str):
                raise ValueError(f"the first argument of {type(item).__name__} is its label")
            if isinstance(item, Drawn) and item.panel not in range(len(self.panels)):
                raise ValueError(
                    f"panel of {item.label!r} must be from 0 to {len(self.panels) - 1}, "
                    f"not {item.panel!r}"
                )
        drawn = [item for item in items if isinstance(item, Drawn)]
        return drawn, [item for item in items if isinstance(item, Number)]


def _outline(drawn: list[Drawn], numbers: list[Number]) -> list[tuple[Any, ...]]:
    shapes = [(type(item).__name__, item.label, item.panel) for item in drawn]
    return [*shapes, *(("Number", number.label) for number in numbers)]


def _check_declaration(function: Any, panels: Any, sliders: Any) -> None:
    if not panels or not all(isinstance(panel, Panel) for panel in panels):
        raise ValueError("panels must be a Panel, or a list of them")
    named = sliders.values() if isinstance(sliders, Mapping) else []
    if not named or not all(isinstance(slider, Slider) for slider in named):
        raise ValueError("sliders must be a dict from the function's argument names to Sliders")
    try:
        inspect.signature(function).bind(**sliders)
    except TypeError as error:
        raise ValueError(f"sliders must match the function's arguments: {error}") from None


def _detached(function: Function) -> Function:
    """A copy of the function that keeps the notebook's variables as they are now.

    A slider is moved long after its cell ran. By then a later cell may have reused ``t`` or
    ``law``, and the figure would quietly show something else.
    """
    if not isinstance(function, FunctionType):
        return function
    live = function.__globals__
    kept = dict(live)

    def rebound(original: FunctionType) -> FunctionType:
        copy = FunctionType(
            original.__code__, kept, original.__name__, original.__defaults__, original.__closure__
        )
        copy.__kwdefaults__ = original.__kwdefaults__
        copy.__dict__.update(original.__dict__)
        return copy

    for name, value in list(kept.items()):
        if isinstance(value, FunctionType) and value.__globals__ is live:
            kept[name] = rebound(value)
    return rebound(function)
