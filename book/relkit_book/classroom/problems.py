"""The homework problems. Their equipment and numbers are made up."""

from math import erfc, exp, gamma, log, pi, sqrt

from scipy.optimize import brentq
from scipy.special import gammainc

from relkit import Weibull, forecast
from relkit_book.classroom.problem import Numbers, Problem, problem, steps

CHAPTERS = (
    "foundations",
    "stationarization",
    "approximation-error",
    "repair",
    "servicing",
    "partial-failure",
    "records-to-decision",
)


@problem(
    "foundations",
    """A traction motor has a Weibull life of scale {eta} thousand km and shape {beta}. It has run
    {age} thousand km without failing. The depot accepts a risk of {risk}% that it fails before it
    is exchanged. How much further may it run?""",
    title="A used motor",
    unit="thousand km",
    solution="""So far $H(a) = ({age}/{eta})^[{beta}] = {so_far}$. Since
    $P(s | a) = exp(H(a) − H(a + s))$, the cumulative hazard may rise by
    $−ln(1 − {risk}/100) = {rise}$, to {limit}. It gets there at the age
    ${eta} × {limit}^[1/{beta}] = {end}$. Subtract the {age} already run.""",
    eta=steps(500, 1200, 50),
    beta=steps(1.5, 3.5, 0.1),
    age=steps(150, 400, 10),
    risk=steps(4, 15),
)
def used_motor(eta: float, beta: float, age: float, risk: float) -> Numbers:
    so_far = (age / eta) ** beta
    rise = -log(1 - risk / 100)
    limit = so_far + rise
    end = eta * limit ** (1 / beta)
    answer = end - age
    return locals()


@problem(
    "foundations",
    """You are buying seals for pumps, and at most 10% of them may fail by {b10} h. Such seals have
    a Weibull life of shape {beta}, but the catalogues give only the mean life. What is the least
    mean life that you can accept? (In Python, Γ is math.gamma.)""",
    title="A tender for seals",
    unit="hours",
    solution="""At the B10 life $H = −ln 0.9 = {dose}$, so the scale must be at least
    $η = {b10}/{dose}^[1/{beta}] = {eta}$ h. The mean life is
    $T = η Γ(1 + 1/β) = {eta} × {factor}$.""",
    b10=steps(2000, 15000, 100),
    beta=steps(1.3, 3.5, 0.1),
)
def seal_tender(b10: float, beta: float) -> Numbers:
    dose = -log(0.9)
    eta = b10 / dose ** (1 / beta)
    factor = gamma(1 + 1 / beta)
    answer = eta * factor
    return locals()


@problem(
    "stationarization",
    """A utility has {n} borehole pumps, each with the hazard $λ(t) = {rate} + {alpha} t$ per year.
    Its planning rule charges each pump with a constant rate of failures, the equivalent rate of the
    first approach. A failure costs {cost} thousand euros. What yearly budget does the rule call
    for?""",
    title="A budget for pumps",
    unit="thousand euros a year",
    solution="""The first approach sets $H(1/λ_c) = 1$. For linear aging this gives
    $λ_c = (λ_0 + √(λ_0^2 + 2α))/2 = ({rate} + {root})/2 = {equivalent}$ per year. The budget is
    ${n} × {equivalent} × {cost}$.""",
    n=steps(40, 300, 10),
    rate=steps(0.02, 0.1, 0.01),
    alpha=steps(0.004, 0.03, 0.002),
    cost=steps(3, 12),
)
def pump_budget(n: float, rate: float, alpha: float, cost: float) -> Numbers:
    root = sqrt(rate**2 + 2 * alpha)
    equivalent = (rate + root) / 2
    answer = n * equivalent * cost
    return locals()


@problem(
    "stationarization",
    """A sewage pump has the hazard $λ(t) = {rate} exp({alpha} t)$ per year. You are signing a
    repair contract for the next {horizon} years. The pump's availability, the share of the time
    for which it works, must be at least {percent}%. Use the equivalent rate of the second approach.
    What is the longest mean time of a repair that the contract may allow? A year has 8760 h.""",
    title="A contract for repairs",
    unit="hours",
    solution="""The contract's term is the horizon, so
    $H(T_[pr]) = λ_0 (exp(αT_[pr]) − 1)/α = {dose}$ and $λ_c = {dose}/{horizon} = {equivalent}$ per
    year. On average the pump works for $1/λ_c$ and is then repaired for $r$, so its availability is
    $A = 1/(1 + λ_c r)$. Hence $r = (1/A − 1)/λ_c = {odds}/{equivalent}$ years. Multiply by
    8760.""",
    rate=steps(0.3, 0.9, 0.05),
    alpha=steps(0.08, 0.24, 0.02),
    horizon=steps(3, 8),
    percent=steps(98.5, 99.6, 0.1),
)
def repair_contract(rate: float, alpha: float, horizon: float, percent: float) -> Numbers:
    dose = rate * (exp(alpha * horizon) - 1) / alpha
    equivalent = dose / horizon
    odds = 100 / percent - 1
    answer = 8760 * odds / equivalent
    return locals()


@problem(
    "approximation-error",
    """A network has {n} valves with the hazard $λ(t) = {rate} + {alpha} t$ per year. Each is
    replaced when it fails, at a cost of {cost} thousand euros. The long-run budget was drawn up
    with the short cut $T_c$ in place of the mean life $T$. How much must be added to it? (In
    Python, this chapter's Φ is math.erf.)""",
    title="A shortfall in the budget for valves",
    unit="thousand euros a year",
    solution="""Here $x = λ_0/√(2α) = {x}$. The short cut gives
    $T_c = 2x (√(x^2 + 1) − x)/λ_0 = {estimate}$ years. With $1 − Φ(x) = {tail}$, the mean life is
    $T = √π x (1 − Φ(x)) exp(x^2)/λ_0 = {mean}$ years. The budget is short by
    ${n} × {cost} × (1/{mean} − 1/{estimate})$.""",
    n=steps(200, 900, 50),
    rate=steps(0.02, 0.06, 0.005),
    alpha=steps(0.002, 0.01, 0.001),
    cost=steps(2, 9),
)
def valve_shortfall(n: float, rate: float, alpha: float, cost: float) -> Numbers:
    x = rate / sqrt(2 * alpha)
    estimate = 2 * x * (sqrt(x**2 + 1) - x) / rate
    tail = erfc(x)
    mean = sqrt(pi) * x * tail * exp(x**2) / rate
    answer = n * cost * (1 / mean - 1 / estimate)
    return locals()


@problem(
    "approximation-error",
    """A tank has the hazard {early} per year until its lining wears through at the age of {age}
    years, and {late} per year from then on. Tanks are replaced when they fail. A planner orders
    $1/T_c$ new tanks a year for each one in service, where the long-run need is $1/T$. By what
    percentage must the order be raised?""",
    title="A lined tank",
    unit="per cent",
    solution="""When the lining goes, $H = {early} × {age} = {dose}$ and $P = {left}$. So $H$
    reaches 1 at $T_c = {age} + (1 − {dose})/{late} = {estimate}$ years. The area under $P$ is
    $T = (1 − {left})/{early} + {left}/{late} = {mean}$ years. The order must rise by
    $δT = T_c/T − 1$.""",
    early=steps(0.03, 0.08, 0.005),
    age=steps(6, 12, 0.5),
    late=steps(0.3, 0.9, 0.05),
)
def lined_tank(early: float, age: float, late: float) -> Numbers:
    dose = early * age
    left = exp(-dose)
    estimate = age + (1 - dose) / late
    mean = (1 - left) / early + left / late
    answer = 100 * (estimate / mean - 1)
    return locals()


@problem(
    "repair",
    """A locomotive's engine has a bathtub hazard: $2a_1 (t_1 − t) + b_1$ up to the age $t_1$, then
    $b_2$, and $2a_3 (t − t_2) + b_3$ from $t_2$ on. With time in thousands of hours, $a_1 = {a1}$,
    $t_1 = {t1}$, $b_1 = b_2 = b_3 = {b}$, $t_2 = {t2}$ and $a_3 = {a3}$. It will serve for {term}
    thousand hours, and each failure gets a minimal repair that costs {cost} thousand euros. The
    maker offers to run it first on a bench for {bench} thousand hours, mending failures free of
    charge; the {term} thousand hours of service then follow. What is the most that you should pay
    for this?""",
    title="A run on the bench",
    unit="thousand euros",
    solution="""Under minimal repair the mean number of failures is the rise of $H$. In zone I,
    $λ(t) = 2a_1 (t_1 − t) + b_1$, so $H(t) = a_1 t (2t_1 − t) + b_1 t$. The bench takes away the
    ages from 0 to {bench}, which hold
    ${a1} × {bench} × (2 × {t1} − {bench}) + {b} × {bench} = {spared}$ failures. In zone III,
    $λ(t) = 2a_3 (t − t_2) + b_3$, so $H(t) = H(t_2) + a_3 (t − t_2)^2 + b_3 (t − t_2)$. The bench
    adds the ages from {term} to {end}, which hold
    ${a3} × (({end} − {t2})^2 − ({term} − {t2})^2) + {b} × {bench} = {added}$. So it is worth
    ${cost} × ({spared} − {added})$.""",
    a1=steps(0.6, 1.5, 0.1),
    t1=steps(0.6, 1, 0.1),
    b=steps(0.05, 0.2, 0.05),
    t2=steps(6, 8),
    a3=steps(0.005, 0.02, 0.005),
    term=steps(9, 12),
    cost=steps(20, 60, 5),
    bench=steps(0.1, 0.3, 0.05),
)
def bench_run(
    a1: float, t1: float, b: float, t2: float, a3: float, term: float, cost: float, bench: float
) -> Numbers:
    end = term + bench
    spared = a1 * bench * (2 * t1 - bench) + b * bench
    added = a3 * ((end - t2) ** 2 - (term - t2) ** 2) + b * bench
    answer = cost * (spared - added)
    return locals()


@problem(
    "repair",
    """A gearbox has the own hazard $λ(v) = {rate} + {alpha} v^2$ per million km, and each failure
    gets a minimal repair that costs {cost} thousand euros. Planned repairs come every {tau} million
    km, and have the depth {shallow}. A better workshop offers the depth {deep}. Compare the steady
    periods: how much more, at most, should you pay for each of its repairs?""",
    title="A deeper repair",
    unit="thousand euros",
    solution="""In a steady period the virtual age runs from $τ/γ − τ$ to $τ/γ$, and $N$ is the rise
    of $H(v) = {rate} v + {alpha} v^3/3$ over that window. At depth {shallow} the window ends at
    {peak}, and $N = {before}$. At depth {deep} it ends at {new_peak}, and $N = {after}$. The deeper
    repair saves ${cost} × ({before} − {after})$ in each period.""",
    rate=steps(0.5, 2, 0.5),
    alpha=steps(6, 20),
    cost=steps(10, 40, 2),
    tau=steps(0.2, 0.35, 0.05),
    shallow=steps(0.4, 0.55, 0.05),
    deep=steps(0.7, 0.9, 0.05),
)
def deeper_repair(
    rate: float, alpha: float, cost: float, tau: float, shallow: float, deep: float
) -> Numbers:
    peak, new_peak = tau / shallow, tau / deep
    before, after = (rate * tau + alpha * (v**3 - (v - tau) ** 3) / 3 for v in (peak, new_peak))
    answer = cost * (before - after)
    return locals()


@problem(
    "servicing",
    """Without service, a compressor's valve has $F(t) = (t/a)^2$ up to its longest life, $a = {a}$
    h. A service makes it as new. Its mean time to failure must be at least {target} h. What is the
    longest fixed interval between services? Use the exact mean, not the estimate for short
    intervals.""",
    title="The interval between services",
    unit="hours",
    solution="""A cycle has $q = (τ/a)^2$ and $θ = τ − τ^3/(3a^2)$, so $T = θ/q = a^2/τ − τ/3$,
    which falls as $τ$ grows. Setting $T = {target}$ gives $τ^2 + 3Tτ − 3a^2 = 0$, with the positive
    root $τ = (√(9T^2 + 12a^2) − 3T)/2 = ({root} − 3 × {target})/2$.""",
    a=steps(6000, 12000, 200),
    target=steps(15000, 36000, 500),
)
def service_interval(a: float, target: float) -> Numbers:
    root = sqrt(9 * target**2 + 12 * a**2)
    answer = (root - 3 * target) / 2
    return locals()


@problem(
    "servicing",
    """Without service, a blower lasts to the age $t$ with probability $(1 + t/a) exp(−t/a)$, where
    $a = {a}$ h. A service makes it as new. Each interval should be {tau} h, but by chance, and
    independently, some are {late} h instead. The mean time to failure must stay at {percent}% or
    more of that with no late intervals. What is the largest chance of a late interval that the
    contract may allow?""",
    title="A late crew",
    unit="per cent",
    solution="""Integrating the reliability gives $m(τ) = 2a − (2a + τ) exp(−τ/a)$. A punctual
    interval has $m = {m1}$ h and $F = {f1}$; a late one has $m = {m2}$ h and $F = {f2}$. The target
    is {percent}% of ${m1}/{f1}$, or $T = {target}$ h. If the chance of a late interval is $w$, then
    $T = θ/q$ with $θ = {m1} + {dm} w$ and $q = {f1} + {df} w$. So
    $w = ({m1} − {f1} T)/({df} T − {dm})$.""",
    a=steps(3000, 8000, 500),
    tau=steps(600, 1500, 100),
    late=steps(3000, 5000, 250),
    percent=steps(75, 95, 5),
)
def late_crew(a: float, tau: float, late: float, percent: float) -> Numbers:
    m1, m2 = (2 * a - (2 * a + t) * exp(-t / a) for t in (tau, late))
    f1, f2 = (1 - (1 + t / a) * exp(-t / a) for t in (tau, late))
    dm, df = m2 - m1, f2 - f1
    target = percent / 100 * m1 / f1
    answer = 100 * (m1 - f1 * target) / (df * target - dm)
    return locals()


@problem(
    "servicing",
    """Without service, the life of a sluice gate's drive is uniform between 0 and {a} years. It is
    serviced, and made as new, at fixed intervals of {tau} years. Its first failure, at the time
    $Z$, will cost {cost} thousand euros. Money earns interest, so that cost is worth
    ${cost} exp(−sZ)$ today, with $s = {s}$ per year. What sum, the mean of this, should be set
    aside today?""",
    title="A fund for the first failure",
    unit="thousand euros",
    solution="""The mean of $exp(−sZ)$ is the exact transform, $φ(s) = A/(1 − B)$. Cycles that end
    in failure give $A = (1 − exp(−sτ))/({a} s) = {failed}$. Those that end in service give
    $B = (1 − τ/{a}) exp(−sτ) = {serviced}$. So $φ = {transform}$, and the sum is
    ${cost} × {transform}$.""",
    a=steps(8, 20),
    tau=steps(2, 5, 0.5),
    cost=steps(50, 400, 10),
    s=steps(0.05, 0.12, 0.01),
)
def failure_fund(a: float, tau: float, cost: float, s: float) -> Numbers:
    failed = (1 - exp(-s * tau)) / (a * s)
    serviced = (1 - tau / a) * exp(-s * tau)
    transform = failed / (1 - serviced)
    answer = cost * transform
    return locals()


@problem(
    "partial-failure",
    """A ship's freezer has the rate {rate} per hour when intact. At present it is shut down at its
    first failure, and a cargo worth {cost} thousand euros is lost. With a new controller it could
    survive one partial failure, and run on at {times} times the rate; the engineer on watch would
    rightly carry on with probability {r}. What is the most that you should pay to hire the
    controller for a voyage of {period} h?""",
    title="A controller for a freezer",
    unit="thousand euros",
    solution="""Here $λ_0 T = {dose}$ and $K_λ = {times} − 1 = {k}$. The chance of arriving after
    exactly one partial failure is $P_1 = exp(−λ_0 T) (1 − exp(−K_λ λ_0 T))/K_λ = {p1}$. The
    controller raises the chance of saving the cargo from $P_0$ to $P_0 + rP_1$, so it is worth
    ${cost} × {r} × {p1}$.""",
    rate=steps(0.0001, 0.0004, 0.00005),
    cost=steps(100, 600, 20),
    times=steps(1.5, 4, 0.5),
    r=steps(0.7, 0.95, 0.05),
    period=steps(500, 1500, 100),
)
def freezer_controller(rate: float, cost: float, times: float, r: float, period: float) -> Numbers:
    dose, k = rate * period, times - 1
    p1 = exp(-dose) * (1 - exp(-k * dose)) / k
    answer = cost * r * p1
    return locals()


@problem(
    "partial-failure",
    """An aircraft's converter has the rate {rate} per million hours when intact, and is serviced
    every {period} h. It is being redesigned to survive one partial failure. This must cut the risk
    of a complete failure between services by a factor of at least {cut}. What is the largest rate
    $λ_1$ after the partial failure that the designer may allow? Use the exact reliability, and
    solve numerically.""",
    title="A damaged converter",
    unit="failures per million hours",
    solution="""With $λ_0 T = {dose}$, the risk at present is $1 − P_0 = {risk}$. Dividing it by
    {cut} leaves $1 − P = {allowed}$, so the gain must be $G = P/P_0 = 1 + {w}$. The gain falls as
    $K_λ$ grows. Solving $(1 − exp(−{dose} K_λ))/K_λ = {w}$ by bisection gives $K_λ = {k}$, and
    $λ_1 = (1 + K_λ) × {rate}$.""",
    rate=steps(30, 60, 5),
    period=steps(800, 2500, 50),
    cut=steps(4, 11, 0.5),
)
def damaged_converter(rate: float, period: float, cut: float) -> Numbers:
    dose = rate * period / 1e6
    risk = 1 - exp(-dose)
    allowed = risk / cut
    w = (1 - allowed) / (1 - risk) - 1
    k = brentq(lambda k: (1 - exp(-k * dose)) / k - w, 0.01, 1 / w)
    answer = (1 + k) * rate
    return locals()


@problem(
    "records-to-decision",
    """A trial began with {n} new pumps. Of these, {d1} failed in month 3, and {lost} were taken off
    the trial, still working, in month 6. Then {d2} failed in month 10, and {d3} in month 15. The
    rest still worked at month 18. A warranty pays {cost} euros, once, if a pump fails in its first
    12 months. By the Kaplan–Meier estimate, how much should be added to a pump's price to cover
    it?""",
    title="The price of a warranty",
    unit="euros",
    solution="""In month 3 there were {n} pumps under watch, and in month 10 there were
    ${n} − {d1} − {lost} = {watched}$. The failures of month 15 come after the warranty. So the
    estimate is $P(12) = (1 − {d1}/{n}) (1 − {d2}/{watched}) = {survives}$, and the warranty costs
    ${cost} × (1 − {survives})$ on average.""",
    n=steps(40, 90, 5),
    d1=steps(2, 4),
    lost=steps(8, 20),
    d2=steps(2, 6),
    d3=steps(2, 5),
    cost=steps(400, 1500, 50),
)
def warranty_price(n: float, d1: float, lost: float, d2: float, d3: float, cost: float) -> Numbers:
    watched = n - d1 - lost
    survives = (1 - d1 / n) * (1 - d2 / watched)
    answer = cost * (1 - survives)
    return locals()


@problem(
    "records-to-decision",
    """Three axle bearings failed, at {t1}, {t2} and {t3} thousand km. Another {n} have each run
    {age} thousand km without failing. Long experience says that the life is Weibull, of shape
    {beta}; only the scale is unknown. What is the B10 life under the most likely law? Say also
    whether any bearing has run that far, and if none has, what your estimate rests on.""",
    title="The B10 life of axle bearings",
    unit="thousand km",
    solution="""Write $H = at^β$. The log-likelihood is $D ln a − a Σt^β$ plus terms free of $a$,
    and peaks at $a = D/Σt^β$. The sum counts the survivors too:
    ${t1}^[{beta}] + {t2}^[{beta}] + {t3}^[{beta}] + {n} × {age}^[{beta}] = {total}$. So the scale
    is $η = ({total}/3)^[1/{beta}] = {eta}$, and the B10 life is ${eta} × (−ln 0.9)^[1/{beta}]$.
    The records reach {oldest} thousand km. A B10 life beyond that is an extrapolation: it rests on
    the assumed shape, which no bearing has tested at that distance.""",
    t1=steps(100, 190, 10),
    t2=steps(200, 290, 10),
    t3=steps(300, 400, 10),
    n=steps(4, 40),
    age=steps(200, 500, 10),
    beta=steps(1.5, 2.5, 0.1),
)
def axle_bearings(t1: float, t2: float, t3: float, n: float, age: float, beta: float) -> Numbers:
    total = t1**beta + t2**beta + t3**beta + n * age**beta
    eta = (total / 3) ** (1 / beta)
    answer = eta * (-log(0.9)) ** (1 / beta)
    oldest = max(t3, age)
    return locals()


@problem(
    "records-to-decision",
    """A depot watched {n} engines from new to the age of {age} months, with no overhaul. They had
    {failures} failures in all, each mended by a minimal repair that costs {cf} thousand euros. Take
    $H(t) = at^β$ with the known shape $β = {beta}$, and estimate $a$ by maximum likelihood. An
    overhaul makes an engine as new, and costs {cp} thousand euros. Which interval between overhauls
    costs least per month?""",
    title="When to overhaul an engine",
    unit="months",
    solution="""The log-likelihood is ${failures} ln a − {n} H({age})$ plus terms free of $a$. At
    its peak $H({age}) = {failures}/{n} = {seen}$. The cost $C = (c_p + c_f H(τ))/τ$ is least where
    $H(τ) = c_p/((β − 1) c_f) = {best}$. So $τ = {age} × ({best}/{seen})^[1/{beta}]$, an age that
    the records cover.""",
    n=steps(8, 15),
    age=steps(36, 96, 6),
    failures=steps(65, 120),
    cf=steps(6, 12),
    beta=steps(2, 3, 0.1),
    cp=steps(14, 24),
)
def engine_overhaul(
    n: float, age: float, failures: float, cf: float, beta: float, cp: float
) -> Numbers:
    seen = failures / n
    best = cp / ((beta - 1) * cf)
    answer = age * (best / seen) ** (1 / beta)
    return locals()


@problem(
    "records-to-decision",
    """A conveyor's belts have a Weibull life of scale {eta} days and shape {beta}. A planned
    replacement costs {cp} euros, and one after a failure costs {cf} euros. At what age should a
    belt be replaced, so that the cost per day is least? Solve numerically: the estimate for few
    failures is not close enough.""",
    title="The best age to replace a belt",
    unit="days",
    solution="""The cost per day is $C(τ) = (c_p + (c_f − c_p) q)/θ$, where $q = 1 − P(τ)$ and $θ$
    is the area under $P$ up to $τ$. Its derivative is zero where
    $λ(τ) θ − q = c_p/(c_f − c_p) = {ratio}$. The left side rises with $τ$, so there is one root. At
    it, $λ = {hazard}$ per day, $θ = {theta}$ days, $q = {q}$ and $C = {cost}$ euros a day.
    The estimate for few failures gives {rough} days.""",
    eta=steps(400, 1500, 20),
    beta=steps(2, 3, 0.1),
    cp=steps(1000, 1500, 100),
    cf=steps(3500, 5000, 250),
)
def belt_replacement(eta: float, beta: float, cp: float, cf: float) -> Numbers:
    ratio = cp / (cf - cp)

    def at(age: float) -> tuple[float, float, float]:
        cumulative = (age / eta) ** beta
        area = eta * gamma(1 + 1 / beta) * float(gammainc(1 / beta, cumulative))
        return beta * cumulative / age, area, 1 - exp(-cumulative)

    def excess(age: float) -> float:
        hazard, theta, q = at(age)
        return hazard * theta - q - ratio

    rough = eta * (ratio / (beta - 1)) ** (1 / beta)
    answer = brentq(excess, rough / 2, 3 * eta)
    hazard, theta, q = at(answer)
    cost = (cp + (cf - cp) * q) / theta
    return locals()


@problem(
    "records-to-decision",
    """A maker ran {n} power supplies for {hours} h each, mending every failure at once. There were
    {failures} failures in all, and the hazard is constant. The catalogue may promise only the lower
    end of the 95% confidence interval of the mean life: the shortest mean life whose log-likelihood
    is within 1.92 of the peak. What may it promise? Solve numerically: the formula for many
    failures is not close enough.""",
    title="An interval for a mean life",
    unit="hours",
    solution="""There were $D = {failures}$ failures in $W = {n} × {hours} = {watched}$ h, so the
    most likely mean life is $W/D = {mean}$ h. If the hazard is $exp(x)$ times its estimate, the
    log-likelihood $D ln λ − λW$ is lower by $D (exp(x) − 1 − x)$. That equals 1.92 at $x = {high}$
    and at $x = {low}$. So the interval runs from ${mean} exp(−{high})$ up to {longest} h. The
    formula for many failures, $x = 1.96/√D$, gives {rough} h for the lower end.""",
    n=steps(20, 80, 5),
    hours=steps(2000, 6000, 250),
    failures=steps(5, 16),
)
def promised_life(n: float, hours: float, failures: float) -> Numbers:
    watched = n * hours
    mean = watched / failures
    low, high = (brentq(lambda x: failures * (exp(x) - 1 - x) - 1.92, 0, end) for end in (-5, 5))
    answer, longest = mean * exp(-high), mean * exp(-low)
    rough = mean * exp(-1.96 / sqrt(failures))
    return locals()


@problem(
    "records-to-decision",
    """A wind farm has {n1} turbines aged {age1} years and {n2} aged {age2} years. A turbine's pitch
    drive has $H(t) = (t/{eta})^[{beta}]$, with $t$ in years. Each failure gets a minimal repair,
    which uses one kit. You must order now all the kits for the next {horizon} years. What is the
    smallest stock that suffices with a chance of {percent}%? Use the exact distribution.""",
    title="A stock of kits for an old fleet",
    unit="kits",
    solution="""Under minimal repair, a turbine of age $a$ has a Poisson number of failures, with
    the mean $H(a + {horizon}) − H(a)$. That is {young} for a younger turbine and {old} for an older
    one. Their sum is Poisson too, with the mean ${n1} × {young} + {n2} × {old} = {mean}$. A stock
    of {fewer} suffices with the chance {short}, and one of {answer} with {enough}. In relkit, call
    forecast with after="repair", and then its method spares.""",
    n1=steps(10, 80, 2),
    age1=steps(2, 6),
    n2=steps(10, 100, 2),
    age2=steps(10, 16),
    eta=steps(10, 14),
    beta=steps(1.6, 2.4, 0.1),
    horizon=steps(2, 5),
    percent=[90, 95, 98, 99],
)
def turbine_kits(
    n1: float,
    age1: float,
    n2: float,
    age2: float,
    eta: float,
    beta: float,
    horizon: float,
    percent: float,
) -> Numbers:
    young, old = (((age + horizon) / eta) ** beta - (age / eta) ** beta for age in (age1, age2))
    failures = forecast(Weibull(eta, beta), horizon, [age1, age2], [n1, n2], after="repair")
    answer = int(failures.spares(percent / 100))
    mean, fewer = failures.mean, answer - 1
    short, enough = failures.cdf(fewer), failures.cdf(answer)
    return locals()


PROBLEMS = sorted(
    (value for value in globals().values() if isinstance(value, Problem)),
    key=lambda each: CHAPTERS.index(each.chapter),
)
