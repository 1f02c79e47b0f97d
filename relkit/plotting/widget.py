"""A slider figure as ipywidgets, which call the function for any value in range."""

import html
import math
from typing import Any

import ipywidgets

from relkit.plotting.page import caption_html, framed, picture_html
from relkit.plotting.scene import Scene
from relkit.plotting.slider import Slider
from relkit.plotting.text import as_html, as_plain, quantity


def figure_widget(scene: Scene) -> ipywidgets.VBox:
    controls = {name: _control(slider) for name, slider in scene.sliders.items()}
    picture = ipywidgets.HTML(framed(picture_html(scene, scene.opening)))

    def redraw(_change: Any) -> None:
        try:
            setting = {name: _value(controls[name], s) for name, s in scene.sliders.items()}
            picture.value = framed(picture_html(scene, scene.frame(setting)))
        except Exception as error:
            # Jupyter hides a callback's errors in its log, and the old curves would stay up.
            message = html.escape(f"{type(error).__name__}: {error}")
            picture.value = framed(f'<p class="rk-error" role="alert">{message}</p>')

    def reset(_button: Any) -> None:
        for name, control in controls.items():
            control.value = scene.start[name]

    for control in controls.values():
        control.observe(redraw, names="value")
    button = ipywidgets.Button(description="Reset")
    button.on_click(reset)
    caption = ipywidgets.HTML(framed(caption_html(scene)))
    return ipywidgets.VBox(
        [picture, *controls.values(), button, caption], layout={"max_width": "860px"}
    )


def _value(control: Any, slider: Slider) -> Any:
    if slider.listed:
        return control.value
    # Values come back from the browser with round-off, which must not turn a 0 into 1e-17, or
    # push an end out of range.
    nearest = min(slider.stops, key=lambda stop: abs(stop - control.value))
    scale = nearest if slider.log else slider.stops[-1] - slider.stops[0]
    return nearest if abs(nearest - control.value) <= 1e-12 * scale else control.value


def _control(slider: Slider) -> Any:
    label = as_html(f"{slider.label}, {slider.unit}" if slider.unit else slider.label)
    common = {
        "value": slider.start,
        # A description is typeset as LaTeX between dollar signs; this look-alike is not.
        "description": label.replace("$", "＄"),
        "description_allow_html": True,
        "style": {"description_width": "initial"},
        "layout": {"width": "auto"},
    }
    if slider.listed:
        options = [(as_plain(quantity(stop, slider._format, "")), stop) for stop in slider.stops]
        kind = ipywidgets.ToggleButtons if slider._is_choice else ipywidgets.SelectionSlider
        return kind(options=options, **common)
    low, high = slider.stops[0], slider.stops[-1]
    if slider.log:
        low, high = math.log10(low), math.log10(high)
    kind = ipywidgets.FloatLogSlider if slider.log else ipywidgets.FloatSlider
    # Given any step, the browser would round to it, the opening value and typed values too.
    return kind(min=low, max=high, step=None, readout_format=".4g", **common)
