"""Paper 4's verdicts, the counterexamples behind them, and that each verdict can change."""

import numpy as np
import pytest
from scipy import stats

from relkit import Serviced
from relkit_book.claims import Verdict, all_claims
from relkit_book.claims.paper4 import cases, law, schedule
from relkit_book.claims.paper4.cases import Cycle, cycle_of, fixed, gamma_intervals, two_point
from relkit_book.claims.paper4.examples import serviced, weibull_life

CLAIMS = {claim.id: claim for claim in all_claims(4)}
PUMP = weibull_life(2)


def judge_afresh(name):
    return CLAIMS[name]._compute.__wrapped__().verdict


def epsilon(cycle):
    return cycle.q * cycle.moment(2) / cycle.theta**2


def described_as(*verdicts):
    return {name for name, claim in CLAIMS.items() if claim.described in verdicts}


@pytest.mark.parametrize("name", CLAIMS)
def test_verdict_is_the_one_described(name):
    assert CLAIMS[name].judge().verdict == CLAIMS[name].described


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("4-transform", ["0.454 for 0.500", "200 of 280", "in 204"]),
        ("4-scatter", ["0.516 for 0.758"]),
        ("4-scatter-above-one", ["in 20 of 280", "exact CV² in 0."]),
        ("4-spread-harms", ["1.06"]),
        ("4-fixed-is-best", ["5.05", "5.21"]),
        ("4-five-fold", ["0.257"]),
        ("4-regular-life-gains", ["1.90", "2.63"]),
        ("4-optimal-period", ["0.75, 0.58, 0.56, 0.59, 0.65"]),
    ],
)
def test_key_numbers(name, numbers):
    assert [number for number in numbers if number not in CLAIMS[name].judge().computed] == []


@pytest.mark.parametrize("life", [*cases.lives().values(), *cases.slowly_aging_lives()])
def test_each_life_has_mean_one_and_a_hazard_that_never_falls(life):
    t = np.linspace(0, 20, 20_001)
    assert np.trapezoid(life(t), t) == pytest.approx(1, rel=1e-6)
    assert np.diff(-np.log(life(t[life(t) > 1e-9])), 2).min() > -1e-12


@pytest.mark.parametrize("shape", [1.5, 4])
@pytest.mark.parametrize("irregularity", [0, 0.5, 1])
def test_a_table_of_chances_agrees_with_relkit(shape, irregularity):
    plan = gamma_intervals(0.3, irregularity) if irregularity else fixed(0.3)
    cycle, element = cycle_of(weibull_life(shape).sf, plan), serviced(shape, 0.3, irregularity)
    s = 2 / cycle.gain
    pairs = [
        (cycle.theta, element.theta),
        (cycle.q, element.q),
        (cycle.exact_cv, np.sqrt(element.var()) / element.mean()),
        (cycle.exact_transform(s), element.laplace(s)),
        (law.printed_transform(cycle, s), element.approximate_laplace(s)),
        (law.printed_cv(cycle) ** 2, element.approximate_cv_squared()),
        (law.limit_transform(cycle, s), 1 / (1 + s / element.exponential_limit().rate)),
    ]
    np.testing.assert_allclose(*np.transpose(pairs), rtol=1e-4)


def test_a_small_q_does_not_make_the_law_exponential():
    cycle = cycle_of(PUMP.sf, two_point(0.4, 0.001, 0.99))
    assert (cycle.q, cycle.exact_cv) == pytest.approx((0.010, 0.484), abs=5e-4)
    assert epsilon(cycle) > 1

    rng = np.random.default_rng(4)
    life, interval = PUMP.rvs(10**6, rng), rng.choice([0.001, 39.9], 10**6, p=[0.99, 0.01])
    times = np.diff(np.cumsum(np.minimum(life, interval))[life <= interval], prepend=0)
    assert stats.variation(times) == pytest.approx(cycle.exact_cv, abs=0.015)


def test_a_life_of_less_variance_can_gain_less():
    uniform, weibull = stats.uniform(0, 2), weibull_life(1.5)
    assert uniform.var() < weibull.var()
    gains = [Serviced(life, 0.2).mean() for life in (uniform, weibull)]
    assert gains == pytest.approx([1.90, 2.63], abs=0.005)


def test_a_fixed_interval_can_be_beaten_where_service_gains_five_fold():
    life = stats.expon(0.3, 0.7)
    each = Serviced(life, [0.3, 0.4])
    gains = Serviced(life, 0.35).mean(), each.theta.sum() / each.q.sum()
    assert gains == pytest.approx((5.05, 5.21), abs=0.005)


def test_a_larger_sigma_can_lengthen_the_cycle():
    intervals, chances = plan = two_point(0.4, 0.39, 1 - 1e-4)
    assert chances @ (intervals - 0.4) ** 2 == pytest.approx(1, rel=1e-3)
    thetas = serviced(2, 0.4, 1).theta, cycle_of(PUMP.sf, plan).theta
    assert thetas == pytest.approx((0.337, 0.375), abs=5e-4)


def test_a_rising_density_does_not_make_sigma_harmful_without_the_single_crossing():
    life = weibull_life(4)
    plans = two_point(0.3, 0.28, 0.95), two_point(0.3, 0.03, 0.1)
    assert np.all(np.diff(life.pdf(np.linspace(0.03, 0.68, 200))) > 0)
    sigmas = [np.sqrt(chances @ (intervals - 0.3) ** 2) for intervals, chances in plans]
    assert sigmas == pytest.approx([0.087, 0.090], abs=5e-4)
    for (intervals, chances), gain in zip(plans, (28.05, 41.74), strict=True):
        each = Serviced(life, intervals)
        routes = (
            chances @ each.theta / (chances @ each.q),
            cycle_of(life.sf, (intervals, chances)).gain,
        )
        assert routes == pytest.approx((gain, gain), abs=0.005)
    for name in "4-signs", "4-spread-harms":
        assert "crosses the last once" in CLAIMS[name].judge().computed


def test_cycles_can_be_short_on_average_while_the_failing_one_is_not():
    cycle = cycle_of(PUMP.sf, two_point(0.4, 0.001, 0.99))
    assert cycle.theta / cycle.gain < 0.011 and cycle.delta > 0.9
    assert law.transform_error(law.limit_transform, cycle) > 0.5


def test_the_chapters_formula_and_bounds_for_the_cv():
    for cycle in cases.cycles():
        last_share = cycle.fails @ cycle.lengths / cycle.theta
        assert cycle.exact_cv**2 == pytest.approx(1 + epsilon(cycle) - 2 * last_share)
        assert cycle.q <= epsilon(cycle)
        assert last_share <= np.sqrt(epsilon(cycle))
        assert cycle.exact_cv <= 1 + 1e-9


def test_the_error_bounds_hold_in_every_case():
    for cycle in cases.cycles():
        for formula in law.printed_transform, law.limit_transform:
            assert law.transform_error(formula, cycle) <= law.transform_bound(cycle)
        assert abs(law.printed_cv(cycle) / cycle.exact_cv - 1) <= law.cv_bound(cycle)
        assert 1 - cycle.exact_cv <= law.cv_bound(cycle)


@pytest.mark.parametrize(("small", "cover"), [(0.03, 0.1), (0.1, 0.1), (0.05, 0.2)])
def test_no_verdict_hangs_on_the_exact_thresholds(monkeypatch, small, cover):
    monkeypatch.setattr(law, "SMALL", small)
    monkeypatch.setattr(schedule, "SMALL", small)
    monkeypatch.setattr(cases, "LEAST_COVER", cover)
    assert [name for name in BENIGN if judge_afresh(name) != CLAIMS[name].described] == []


def test_a_formula_that_is_only_the_exponential_law_earns_no_credit(monkeypatch):
    monkeypatch.setattr(law, "printed_transform", law.limit_transform)
    monkeypatch.setattr(law, "printed_cv", lambda cycle: 1.0)
    assert {judge_afresh("4-transform"), judge_afresh("4-scatter")} == {Verdict.NOT_REPRODUCED}


def test_a_formula_that_mends_most_of_the_exponential_laws_error_holds_in_part(monkeypatch):
    monkeypatch.setattr(law, "printed_cv", lambda cycle: 0.8 * cycle.exact_cv + 0.2)
    assert judge_afresh("4-scatter") == Verdict.CONDITIONAL


def test_a_slowly_aging_life_gains_little_inside_the_papers_range():
    life = cases.slowly_aging_lives()[0]
    assert cycle_of(life, fixed(0.3)).gain == pytest.approx(serviced(1.02, 0.3).mean(), rel=1e-4)
    assert serviced(1.02, 0.3).mean() < 1.04
    assert cases.life_cv(life) == pytest.approx(weibull_life(1.02).std(), rel=1e-3)


def test_a_life_with_a_cv_of_0_8_gains_visibly_even_if_all_its_aging_comes_late():
    # A constant hazard until a sudden end: service can remove nothing but that end.
    end = 2.2
    mean = -np.expm1(-end)

    def life(t):
        return np.exp(-mean * t) * (mean * t < end)

    assert cases.life_cv(life) == pytest.approx(0.8, abs=0.005)
    assert cycle_of(life, fixed(0.4)).gain == pytest.approx(1 / mean, rel=1e-4)
    assert 1 / mean > 1 + cases.SMALL


def test_the_gap_from_the_exponential_law_at_fixed_intervals():
    gaps = []
    for element in (serviced(2, tau) for tau in (1, 0.4, 0.2, 0.1)):
        t = np.linspace(0, 5 * element.mean(), 20_001)
        gaps.append(np.abs(element.sf(t) - element.exponential_limit().sf(t)).max())
    assert [f"{gap:#.2g}" for gap in gaps] == ["0.12", "0.029", "0.0077", "0.0020"]


def too_large(owner, name):
    right = getattr(owner, name)
    if isinstance(right, property):
        return owner, name, property(lambda self: 1.1 * right.fget(self))
    return owner, name, lambda *args: 1.1 * right(*args)


UPSIDE_DOWN = Cycle, "gain", property(lambda cycle: cycle.q / cycle.theta)
WRONG = [
    ("4-service-never-harms", UPSIDE_DOWN),
    *[
        (name, too_large(Serviced, part))
        for name in ("4-cycle", "4-mean", "4-derivatives")
        for part in ("theta", "q")
    ],
    ("4-transform", too_large(law, "printed_transform")),
    ("4-scatter", too_large(law, "printed_cv")),
    ("4-scatter-above-one", (Cycle, "exact_cv", property(lambda cycle: 1.1))),
    ("4-scatter-near-one", too_large(Cycle, "exact_cv")),
    ("4-exponential-limit", too_large(law, "limit_transform")),
    ("4-single-peak", (schedule, "density", lambda life: np.sin(3 * cases.AGES) ** 2)),
    ("4-signs", (Cycle, "q", property(lambda cycle: cycle.is_served.sum()))),
    ("4-spread-harms", UPSIDE_DOWN),
    ("4-fixed-is-best", UPSIDE_DOWN),
    ("4-useful-range", UPSIDE_DOWN),
    ("4-five-fold", UPSIDE_DOWN),
    ("4-regular-life-gains", UPSIDE_DOWN),
]

ONLY_SHORT = law, "cycles", lambda: [cycle for cycle in cases.cycles() if cycle.delta < 0.02]
ONLY_RISING = schedule, "spreadings", lambda: [s for s in cases.spreadings() if s.density_rises]
WEIBULLS = {f"Weibull {shape}": weibull_life(shape).sf for shape in (1.5, 2, 4)}
RUN_IN = cycle_of(weibull_life(0.7).sf, fixed(0.4))
BENIGN = {
    "4-transform": (law, "printed_transform", Cycle.exact_transform),
    "4-scatter": (law, "printed_cv", lambda cycle: cycle.exact_cv),
    "4-scatter-above-one": (law, "cycles", lambda: [*cases.cycles(), RUN_IN]),
    "4-scatter-near-one": ONLY_SHORT,
    "4-exponential-limit": ONLY_SHORT,
    "4-single-peak": (schedule, "lives", lambda: WEIBULLS),
    "4-signs": ONLY_RISING,
    "4-spread-harms": ONLY_RISING,
    "4-fixed-is-best": ONLY_RISING,
    "4-useful-range": (schedule, "slowly_aging_lives", list),
    "4-regular-life-gains": (schedule, "_compared_lives", lambda: WEIBULLS),
}


def test_every_judged_claim_is_put_to_both_trials():
    assert {name for name, _ in WRONG} == CLAIMS.keys() - described_as(Verdict.UNCHECKABLE)
    assert set(BENIGN) == described_as(Verdict.CONDITIONAL, Verdict.NOT_REPRODUCED)


@pytest.mark.parametrize(("name", "patch"), WRONG, ids=[f"{n}-{p[1]}" for n, p in WRONG])
def test_a_wrong_formula_is_not_reproduced(monkeypatch, name, patch):
    monkeypatch.setattr(*patch)
    assert judge_afresh(name) == Verdict.NOT_REPRODUCED


@pytest.mark.parametrize("name", BENIGN)
def test_a_right_formula_or_benign_cases_are_reproduced(monkeypatch, name):
    monkeypatch.setattr(*BENIGN[name])
    assert judge_afresh(name) == Verdict.REPRODUCED


@pytest.mark.parametrize(
    ("held", "met"),
    [([1, 0, 0], [1, 0, 0]), ([1, 1, 0], [0, 1, 1]), ([1] * 19 + [0], [1] + [0] * 19)],
    ids=["fails in most cases", "fails under the condition", "the condition is seldom met"],
)
def test_a_condition_does_not_always_save_a_statement(held, met):
    found = cases.tally(list(map(bool, held)), list(map(bool, met)), "so", "")
    assert found.verdict == Verdict.NOT_REPRODUCED
