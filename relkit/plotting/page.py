"""A slider figure as self-contained HTML, over frames computed in advance."""

import html
import itertools
import json
import math
import warnings
from importlib.resources import files

from relkit.plotting.scene import Frame, Scene
from relkit.plotting.text import as_html, as_plain

MAX_SETTINGS = 5_000
MAX_BYTES = 1_000_000  # about 300 kB gzipped, so that a chapter can hold several figures
_RESET = '<button type="button" class="rk-reset" disabled>Reset</button>'


def figure_html(scene: Scene, *, movable: bool) -> str:
    """The opening state; if ``movable``, also every other frame and the script to show them."""
    scripts = ""
    if movable:
        scripts = (
            f'<script type="application/json" class="rk-frames">{_frames_json(scene)}</script>'
            f"<script>{_asset('sliders.js')}</script>"
        )
    picture = picture_html(scene, scene.opening, controls=_controls_html(scene))
    return framed(f"{picture}{caption_html(scene)}{scripts}")


def caption_html(scene: Scene) -> str:
    return f'<p class="rk-caption">{as_html(scene.caption)}</p>' if scene.caption else ""


def framed(content: str) -> str:
    return (
        f"<style>{_asset('sliders.css')}</style>"
        f'<div class="rk-figure tex2jax_ignore mathjax_ignore">{content}</div>'
    )


def picture_html(scene: Scene, frame: Frame, controls: str = "") -> str:
    numbers = "".join(
        f'<div class="rk-row"><span>{as_html(label)}</span> '
        f'<output class="rk-number" aria-label="{html.escape(as_plain(label))}">'
        f"{as_html(text)}</output></div>"
        for label, text in zip(scene.number_labels, frame.numbers, strict=True)
    )
    return (
        f'<div class="rk-layout">{scene.canvas.html(frame.paths, scene.alt)}'
        f'<div class="rk-desk">{controls}<div class="rk-numbers">{numbers}</div>'
        f"{_RESET if controls else ''}</div></div>"
    )


def _too_large(scene: Scene, limit: str, or_else: str = "drop a slider") -> ValueError:
    stops = {name: len(slider.stops) for name, slider in scene.sliders.items()}
    grid = " × ".join(f"{count} ({name})" for name, count in stops.items())
    longest = max(stops, key=stops.__getitem__)
    return ValueError(
        f"the slider grid is too large for a page: {grid} = {math.prod(stops.values()):,} "
        f"settings, and {limit}. Shrink the steps or values of {longest!r}, or {or_else}."
    )


def _controls_html(scene: Scene) -> str:
    # The script enables the controls, so that without it they do not pretend to work.
    rows = []
    for name, slider in scene.sliders.items():
        shown = slider._shown(slider.start)
        heading = (
            f'<span class="rk-row"><span>{as_html(slider.label)}</span> '
            f'<span class="rk-value" aria-hidden="true">{as_html(shown)}</span></span>'
        )
        if slider._is_choice:
            buttons = "".join(
                f'<label><input type="radio" value="{place}"{" checked" * (stop == slider.start)} '
                f'autocomplete="off" disabled>{as_html(stop)}</label>'
                for place, stop in enumerate(slider.stops)
            )
            label = html.escape(as_plain(slider.label))
            rows.append(
                f'<div class="rk-choice" role="radiogroup" aria-label="{label}">'
                f'{heading}<span class="rk-buttons">{buttons}</span></div>'
            )
        else:
            rows.append(
                f'<label class="rk-slider">{heading}<input type="range" name="{html.escape(name)}" '
                f'min="0" max="{len(slider.stops) - 1}" value="{slider.stops.index(slider.start)}" '
                f'autocomplete="off" aria-valuetext="{html.escape(as_plain(shown))}" disabled>'
                "</label>"
            )
    return f'<div class="rk-controls">{"".join(rows)}</div>'


def _frames_json(scene: Scene) -> str:
    """Every frame, the last slider running fastest. A path or number is stored only once."""
    if math.prod(len(slider.stops) for slider in scene.sliders.values()) > MAX_SETTINGS:
        raise _too_large(scene, f"the limit is {MAX_SETTINGS:,}")
    strings: dict[str, int] = {}
    frames: list[list[int]] = []
    size = 0
    lost: dict[str, dict] = {}
    for values in itertools.product(*(slider.stops for slider in scene.sliders.values())):
        setting = dict(zip(scene.sliders, values, strict=True))
        frame = scene.frame(setting)
        lost = dict.fromkeys(frame.lost, setting) | lost
        texts = scene.canvas.by_panel(frame.paths) + [as_html(number) for number in frame.numbers]
        size += sum(len(text) + 3 for text in set(texts) if text not in strings) + 5 * len(texts)
        frames.append([strings.setdefault(text, len(strings)) for text in texts])
        if size > MAX_BYTES:
            limit = f"only {len(frames) - 1:,} fit in {MAX_BYTES:,} bytes"
            raise _too_large(scene, limit, "draw fewer curves or points")
    for label, setting in lost.items():
        warnings.warn(f"Point {label!r} lies outside its axes at {setting}", stacklevel=1)
    stops = [[as_html(s._shown(stop)) for stop in s.stops] for s in scene.sliders.values()]
    data = {"stops": stops, "strings": list(strings), "frames": frames}
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
