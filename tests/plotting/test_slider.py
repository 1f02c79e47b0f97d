import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relkit.plotting import Number, Panel, Slider


@settings(derandomize=True, deadline=None)
@given(st.floats(-9, 9), st.floats(-6, 4), st.floats(0, 1), st.integers(2, 60), st.booleans())
def test_stops_rise_hold_the_start_and_have_distinct_labels(power, spread, share, steps, log):
    low = 10**power
    high = low * (1 + 10**spread)
    start = min(low + share * (high - low), high)
    slider = Slider("x", low, high, start=start, steps=steps, log=log)
    assert slider.start == start
    assert (slider.stops[0], slider.stops[-1]) == (low, high)
    assert np.all(np.diff(slider.stops) > 0)
    assert steps - 1 <= len(slider.stops) <= steps + 1
    assert len({slider._shown(stop) for stop in slider.stops}) == len(slider.stops)


def test_a_papers_values_and_zero_are_exact_stops():
    slider = Slider("Kλ", -0.3, 0.6, start=0.1, steps=10, include=[0.33])
    assert slider.stops == (-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.33, 0.4, 0.5, 0.6)


def test_listed_values_keep_their_type_and_forgive_round_off():
    assert type(Slider("n", values=np.arange(1, 4), start=2).start) is int
    assert Slider("x", values=np.linspace(0, 1, 11), start=0.3).start == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (dict(low=1, high=1, start=1), "low < high"),
        (dict(low=0, high=np.inf, start=1), "finite"),
        (dict(low=0, high=1, start=2), "start"),
        (dict(low=0, high=1, start=np.nan), "start"),
        (dict(low=0, high=1, start=1, log=True), "positive"),
        (dict(low=0, high=1, start=1, steps=0.1), "steps"),
        (dict(low=0, high=1, start=1, values=[0, 1]), "not both"),
        (dict(values=[1, 2], start=3), "start"),
        (dict(values=[1, 1], start=1), "different"),
        (dict(values=[1, np.nan], start=1), "NaN"),
        (dict(start=1), "low and high"),
    ],
)
def test_a_bad_slider_is_refused_by_name(arguments, cause):
    with pytest.raises(ValueError, match=f"slider 'Depth'.*{cause}"):
        Slider("Depth", **arguments)


@pytest.mark.parametrize("limits", [(1, 0), (0, np.inf), (0, 1, 2), 5, (0, 1)])
def test_bad_limits_are_refused(limits):
    with pytest.raises(ValueError, match="ylim"):
        Panel("x", "y", (0, 1), limits, ylog=True)


@pytest.mark.parametrize(
    ("value", "spec", "shown"),
    [
        (1.5e-5, ".3g", "1.5×10⁻⁵ h"),
        (123456, ".3g", "123000 h"),
        (1.234e9, ".3g", "1.23×10⁹ h"),
        (np.inf, ".1f", "∞ h"),
        (np.inf, "d", "∞ h"),
        (-0.0, ".2f", "0.00 h"),
        (-1e-17, ".1%", "0.0% h"),
        (0.2, "+.1f", "+0.2 h"),
        (np.int64(1200), ",d", "1,200 h"),
        ("never pays", ".2f", "never pays"),
    ],
)
def test_numbers_are_shown_as_people_write_them(value, spec, shown):
    assert str(Number("T", value, "h", spec)) == shown
