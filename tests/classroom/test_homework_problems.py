"""Each problem, solved again from its statement, and over many classes."""

import re
from itertools import product

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.optimize import brentq, minimize_scalar

from relkit import (
    Bathtub,
    Constant,
    Gompertz,
    Linear,
    Power,
    Repaired,
    Weibull,
    equivalent_rate,
    fit,
    optimal_replacement,
)
from relkit_book.classroom import problems
from relkit_book.classroom.problem import problem
from relkit_book.classroom.problems import CHAPTERS, PROBLEMS
from relkit_book.classroom.sheets import sheet, solution

each_problem = pytest.mark.parametrize("task", PROBLEMS, ids=lambda task: task.name)


def text(html):
    return re.sub("<.*?>", "", html)


def area(f, start, end):
    return quad(f, start, end, epsabs=0, epsrel=1e-10)[0]


def least(f, low, high):
    return minimize_scalar(f, bounds=(low, high), options={"xatol": 1e-9}).x


def working(rate0, rate1, time):
    """The chances of being intact, and of having one partial failure."""
    return expm(np.array([[-rate0, rate0], [0, -rate1]]) * time)[0]


# The second routes. Each is named after its problem, and asserts what the statement presumes.


def used_motor(eta, beta, age, risk):
    def reliability(t):
        return stats.weibull_min.sf(t, beta, scale=eta)

    return brentq(lambda s: 1 - reliability(age + s) / reliability(age) - risk / 100, 0, eta)


def seal_tender(b10, beta):
    return b10 / stats.weibull_min.ppf(0.1, beta) * area(lambda t: np.exp(-(t**beta)), 0, 30)


def pump_budget(n, rate, alpha, cost):
    return n * cost / brentq(lambda t: area(lambda u: rate + alpha * u, 0, t) - 1, 1, 100)


def repair_contract(rate, alpha, horizon, percent):
    life = 8760 / equivalent_rate(Gompertz(rate, alpha), horizon)
    return brentq(lambda r: life / (life + r) - percent / 100, 1, 1000)


def valve_shortfall(n, rate, alpha, cost):
    mean = area(lambda t: np.exp(-rate * t - alpha * t**2 / 2), 0, 300)
    return n * cost * (1 / mean - equivalent_rate(Linear(rate, alpha)))


def lined_tank(early, age, late):
    def reliability(t):
        return np.exp(-early * min(t, age) - late * max(t - age, 0))

    mean = area(reliability, 0, age) + area(reliability, age, 200)
    return 100 * (brentq(lambda t: reliability(t) - np.exp(-1), 0, 100) / mean - 1)


def bench_run(a1, t1, b, t2, a3, term, cost, bench):
    dose = Bathtub(a1, b, b, a3, b, t1, t2).cumulative_hazard
    return cost * (dose(term) - (dose(bench + term) - dose(bench)))


def deeper_repair(rate, alpha, cost, tau, shallow, deep):
    def late_period(depth):
        dose = Repaired(Power(rate, alpha, 2), tau, depth).cumulative_hazard
        return dose(61 * tau) - dose(60 * tau)

    return cost * (late_period(shallow) - late_period(deep))


def service_interval(a, target):
    return brentq(lambda t: area(lambda u: 1 - (u / a) ** 2, 0, t) / (t / a) ** 2 - target, 1, a)


def late_crew(a, tau, late, percent):
    theta = [area(lambda t: (1 + t / a) * np.exp(-t / a), 0, end) for end in (tau, late)]
    q = stats.gamma.cdf([tau, late], 2, scale=a)

    def mean(w):
        return np.dot([1 - w, w], theta) / np.dot([1 - w, w], q)

    return 100 * brentq(lambda w: mean(w) / mean(0) - percent / 100, 0, 1)


def failure_fund(a, tau, cost, s):
    assert tau < a
    return cost * sum(
        (1 - tau / a) ** n * area(lambda t: np.exp(-s * t) / a, n * tau, (n + 1) * tau)
        for n in range(120)
    )


def freezer_controller(rate, cost, times, r, period):
    return cost * r * working(rate, times * rate, period)[1]


def damaged_converter(rate, period, cut):
    def achieved(rate1):
        intact, damaged = working(rate, rate1, period / 1e6)
        return (1 - intact) / (1 - intact - damaged)

    return brentq(lambda rate1: achieved(rate1) - cut, rate, 30 * rate)


def warranty_price(n, d1, lost, d2, d3, cost):
    failures = np.repeat([3, 10, 15], np.int_([d1, d2, d3]))
    survivors = np.repeat([6, 18], np.int_([lost, n - d1 - lost - d2 - d3]))
    return cost * stats.ecdf(stats.CensoredData(failures, right=survivors)).cdf.evaluate(12)


def axle_bearings(t1, t2, t3, n, age, beta):
    law = stats.weibull_min

    def misfit(eta):
        return -law.logpdf([t1, t2, t3], beta, 0, eta).sum() - n * law.logsf(age, beta, 0, eta)

    return law.ppf(0.1, beta, 0, least(misfit, 100, 10_000))


def engine_overhaul(n, age, failures, cf, beta, cp):
    a = least(lambda dose: -stats.poisson.logpmf(failures, n * dose), 1, 50) / age**beta
    return least(lambda tau: (cp + cf * a * tau**beta) / tau, 1, age)


def belt_replacement(eta, beta, cp, cf):
    return optimal_replacement(Weibull(eta, beta), cp, cf).interval


def promised_life(n, hours, failures):
    def height(mean):
        return stats.poisson.logpmf(failures, n * hours / mean)

    peak = least(lambda mean: -height(mean), 100, 1e6)
    return brentq(lambda mean: height(peak) - height(mean) - 1.92, 100, peak)


def turbine_kits(n1, age1, n2, age2, eta, beta, horizon, percent):
    def failures(age):
        return area(lambda t: beta / eta * (t / eta) ** (beta - 1), age, age + horizon)

    return stats.poisson.ppf(percent / 100, n1 * failures(age1) + n2 * failures(age2))


def draws(task, count):
    return [task.draw(str(seed), "Ann") for seed in range(count)]


def test_each_of_our_chapters_has_two_problems(request):
    contents = (request.config.rootpath / "_toc.yml").read_text().partition("Reference")[0]
    pages = re.findall(r"file: book/(\S+)", contents)
    assert tuple(page for page in pages if page in CHAPTERS) == CHAPTERS
    assert all(sum(task.chapter == name for task in PROBLEMS) >= 2 for name in CHAPTERS)


@each_problem
def test_a_second_route_agrees_over_many_seeds_and_at_the_extremes(task):
    ends = product(*((min(values), max(values)) for values in task.choices.values()))
    corners = [dict(zip(task.choices, corner, strict=True)) for corner in ends]
    second_route = globals()[task.solve.__name__]
    for given in draws(task, 40) + corners:
        answer = task.work(given)["answer"]
        assert answer > 0
        assert answer == pytest.approx(second_route(**given), rel=1e-6), given


@each_problem
def test_thirty_students_have_twenty_answers_too_far_apart_to_copy(task):
    for seed in range(100):
        worked = [task.work(task.draw(str(seed), f"Student {i + 1}")) for i in range(30)]
        different, last = 0, 0
        for answer, tolerance in sorted((w["answer"], w["tolerance"]) for w in worked):
            if answer - last > tolerance:
                different, last = different + 1, answer
        assert different >= 20, seed


@each_problem
def test_rounding_as_asked_passes_and_half_a_per_cent_fails(task):
    for found in map(task.work, draws(task, 200)):
        answer = found["answer"]
        assert abs(float(f"{answer:.4g}") - answer) < found["tolerance"] < 0.005 * answer


MISTAKES = {
    "used-motor": lambda eta, beta, rise, **_: eta * rise ** (1 / beta),  # as if new
    "seal-tender": lambda b10, beta, factor, **_: b10 / 0.1 ** (1 / beta) * factor,  # F for H
    "pump-budget": lambda n, rate, cost, **_: n * rate * cost,  # today's hazard
    "bench-run": lambda cost, spared, **_: cost * spared,  # the bench adds no wear
    "service-interval": lambda a, target, **_: a**2 / target,  # the short-interval estimate
    "freezer-controller": lambda cost, r, dose, **_: cost * r * dose * np.exp(-dose),  # K = 0
    "warranty-price": lambda cost, d1, d2, n, **_: cost * (d1 + d2) / n,  # no censoring
    "belt-replacement": lambda rough, **_: rough,
    "promised-life": lambda rough, **_: rough,
    "turbine-kits": lambda fewer, **_: fewer,
    "axle-bearings": lambda answer, total, n, age, beta, **_: (
        answer * (1 - n * age**beta / total) ** (1 / beta)  # no survivors
    ),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_a_likely_mistake_fails(name):
    (task,) = (task for task in PROBLEMS if task.name == name)
    for found in map(task.work, draws(task, 500)):
        assert abs(MISTAKES[name](**found) - found["answer"]) > found["tolerance"]


@each_problem
def test_the_statement_gives_every_number_and_the_formulas_are_set(task):
    assert set(re.findall(r"\{(\w+)\}", task.statement)) == set(task.choices)
    for given in draws(task, 10):
        pages = sheet("Ann", [(task, given)]) + solution("Ann", [(task, task.work(given))])
        assert not re.search(r"[$^_{}\[\]]|\de[-+]\d", pages)


def test_the_interval_is_the_one_that_fit_gives():
    lives = fit(Constant, np.full(8, 10_000.0))
    found = problems.promised_life.work({"n": 20, "hours": 4000, "failures": 8})
    ends = lives.interval(lambda law: law.mean())
    assert ends == pytest.approx((found["answer"], found["longest"]), rel=2e-4)


def test_a_stock_must_be_exact_even_in_the_largest_fleet():
    task = problems.turbine_kits
    for corner in product(*((min(values), max(values)) for values in task.choices.values())):
        assert task.work(dict(zip(task.choices, corner, strict=True)))["tolerance"] < 1


@each_problem
def test_a_problem_is_headed_in_words_and_the_solution_names_its_row_of_the_key(task):
    (given,) = draws(task, 1)
    assert task.name not in text(sheet("Ann", [(task, given)]))
    assert task.name in text(solution("Ann", [(task, task.work(given))]))


def test_the_bench_runs_solution_gives_its_formulas():
    task = problems.bench_run
    working = text(solution("Ann", [(task, task.work(*draws(task, 1)))]))
    assert "λ(t) = 2a1 (t1 − t) + b1" in working and "H(t) = a1 t (2t1 − t) + b1 t" in working


def test_a_b10_life_beyond_the_records_is_called_an_extrapolation():
    task = problems.axle_bearings
    found = task.work({"t1": 100, "t2": 200, "t3": 300, "n": 40, "age": 350, "beta": 2})
    assert found["answer"] > 350
    working = text(solution("Ann", [(task, found)]))
    assert "whether any bearing has run that far" in working
    assert "reach 350 thousand km. A B10 life beyond that is an extrapolation" in working


@pytest.mark.parametrize(("x", "unit"), [(1, "year"), (11, "years"), (0.1, "years")])
def test_one_year_is_singular(x, unit):
    @problem("repair", "In {x} years.", unit="years", solution="$T = {x}$ years.", x=[x])
    def term(x):
        return {"answer": 500.0 * x}

    found = term.work({"x": x})
    working = text(solution("Ann", [(term, found)]))
    for phrase in (f"In {x} {unit}.", f"T = {x} {unit}.", f"± {x} {unit} "):
        assert phrase in working


def test_an_ill_posed_problem_is_refused():
    @problem("repair", "{x}", unit="h", solution="", x=[-1.0])
    def square_root(x):
        return {"answer": x**0.5}

    with pytest.raises(ValueError, match="problem square-root has the answer"):
        square_root.work(square_root.draw("1", "Ann"))
