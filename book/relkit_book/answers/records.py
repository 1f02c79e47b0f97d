"""Answers to the exercises of the chapter "From records to a decision"."""

import numpy as np
from numpy.typing import NDArray

from relkit import Aged, forecast
from relkit.datasets import example_path
from relkit.fitting import fit
from relkit.laws import Bathtub, Constant, Gompertz, Weibull
from relkit.policies import optimal_repair, optimal_replacement
from relkit.records import read_records
from relkit_book.selfcheck import Answer


def station_pumps() -> Answer:
    hours, failed, count = [2000, 5000, 7000, 8000], [1, 1, 1, 0], [1, 1, 1, 7]
    law = fit(Constant, hours, failed, count=count).law
    return Answer(
        law.mean(),
        asks=[("Mean life", "hours")],
        hint="Add up the hours of all ten pumps, and share them among the failures.",
        mistakes={
            "You left out the pumps that still run. Their hours count too.": sum(hours[:3]) / 3,
            "Divide by the failures, not by the pumps.": fit(
                Constant, hours, count=count
            ).law.mean(),
            "That is the hazard; the mean life is its reciprocal.": law.hazard(0),
        },
    )


def late_mains() -> Answer:
    ages, failed, count = [50, 60], [1, 0], [30, 370]
    return Answer(
        fit(Constant, ages, failed, entry=40, count=count).parameters["rate"],
        asks=[("The right hazard", "per year")],
        hint="Count only the years in which a burst would have reached these records.",
        mistakes={
            "That is the report's own figure: it counts the years before the records began.": fit(
                Constant, ages, failed, count=count
            ).parameters["rate"],
            "A section that burst was not watched for the whole 20 years.": 30 / (400 * 20),
        },
    )


def own_likelihood() -> Answer:
    lives = read_records(example_path("ball_bearings")).time
    ages, failed = np.minimum(lives, 100), lives <= 100
    found = fit(Gompertz, ages, failed).parameters
    return Answer(
        found["alpha"],
        asks=[("Speed of aging α", "per million cycles")],
        hint="Sum ln λ over the failures, and subtract H for every bearing, survivors included.",
        mistakes={
            "You left out the survivors.": fit(Gompertz, ages[failed]).parameters["alpha"],
            "Survivors add nothing to the sum of ln λ.": fit(Gompertz, ages).parameters["alpha"],
            "That is for the whole test. Stop it at 100.": fit(Gompertz, lives).parameters["alpha"],
            "That is λ₀.": found["rate0"],
        },
    )


def relay_interval() -> Answer:
    hours, failures = 500_000, 25
    life, margin = hours / failures, np.array([-1.96, 1.96]) / np.sqrt(failures)
    unrounded = fit(Constant, [life], count=[failures]).interval(lambda law: law.mean())
    return Answer(
        life * np.exp(margin),
        asks=[("Lower end", "hours"), ("Upper end", "hours")],
        hint="Estimate the mean life, then divide and multiply it by exp(1.96/√D).",
        digits=3,
        mistakes={
            "Give the lower end first.": life * np.exp(-margin),
            "Those are the ends for the hazard; take their reciprocals.": np.exp(margin) / life,
            "The margin is a factor, not an amount to add and subtract.": life * (1 + margin),
            "Divide 1.96 by the square root of D.": life * np.exp(margin / np.sqrt(failures)),
            "That is the interval without the approximation. Now try the formula.": unrounded,
        },
    )


def fan_spares() -> Answer:
    fans = read_records(example_path("fans"))
    law, ages = fit(Weibull, fans).law, fans.time[~fans.failed]

    def mean_and_stock(age: NDArray[np.float64], after: str = "replace") -> list[float]:
        coming = forecast(law, 3000, age=age, after=after)
        return [coming.mean, int(coming.spares(0.95))]

    return Answer(
        mean_and_stock(ages),
        asks=[("Mean number of failures", "failures"), ("The stock", "fans")],
        hint="Fit all the records, forecast the survivors, and read .mean and .spares(0.95).",
        mistakes={
            "That is for new fans. Give each its age.": mean_and_stock(0 * ages),
            "Forecast only the fans that still work.": mean_and_stock(fans.time),
            "A spare may fail too.": mean_and_stock(ages, "remove"),
        },
    )


def traction_motors() -> Answer:
    distance = [180, 260, 310, 350, 420, 450, 520, 300, 550]
    failed, count = [1] * 7 + [0, 0], [1] * 7 + [6, 3]
    law = fit(Weibull, distance, failed, count=count).law

    def best_age(time: list[int], flags: list[int] | None, counts: list[int] | None) -> float:
        return optimal_replacement(fit(Weibull, time, flags, count=counts).law, 4, 30).interval

    return Answer(
        optimal_replacement(law, 4, 30).interval,
        asks=[("The best distance", "thousand km")],
        hint="Fit a Weibull law with flags and counts, then call optimal_replacement.",
        mistakes={
            "You left out the motors that still run.": best_age(distance[:7], None, None),
            "The last two rows stand for several motors each.": best_age(distance, failed, None),
            "The motors that still run are not failures.": best_age(distance, None, count),
            "A failed motor is replaced, not patched.": optimal_repair(law, 4, 30).interval,
        },
    )


def burn_in() -> Answer:
    law = fit(Bathtub, read_records(example_path("aarset"))).law
    return Answer(
        Aged(law, 3).cdf(10),
        asks=[("A device's risk on the mission", "fraction")],
        hint="The device is known to work at age 3. Find its chance of failing by age 13.",
        mistakes={
            "That is the risk without the bench run.": law.cdf(10),
            "Devices that fail on the bench never fly.": law.cdf(13),
            "Divide by the chance of surviving the bench.": law.sf(3) - law.sf(13),
            "That is the chance of surviving; the risk is wanted.": Aged(law, 3).sf(10),
        },
    )
