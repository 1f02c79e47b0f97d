"""Simulated files with unfamiliar or meaningless headers: traps, and clean ones."""

import datetime

import numpy as np

# Clean files whose ages, flags or entry only a name can tell.
TOLD_BY_NAME = {"censored", "status", "late entry", "unknown ages", "legend"}


def sample(seed, size=40):
    """Whole hours, of Weibull lives cut short at random."""
    rng = np.random.default_rng(seed)
    life, seen = 1000 * rng.weibull(2.5, size), rng.uniform(300, 1600, size)
    return rng, np.ceil(np.minimum(life, seen)).astype(int), life <= seen


def table(**columns):
    rows = [[name.replace("_", " ") for name in columns], *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def truth(time, failed, count=1, entry=0, last_ok=None):
    """A reading, reduced to numbers that any misreading would change."""
    time, failed = np.asarray(time, float), np.asarray(failed, bool)
    count = np.broadcast_to(count, time.shape)
    width = 0 if last_ok is None else count @ (time - last_ok)
    return [count.sum(), count @ failed, count @ (time - entry), width]


def day(number, form="%Y-%m-%d"):
    return (datetime.date(2012, 1, 1) + datetime.timedelta(int(number))).strftime(form)


def clean_files(seed, size=40):
    """Files whose extra columns are harmless, each with its right reading."""
    rng, t, f = sample(seed, size)
    flag, right, all_failed = f.astype(int), truth(t, f), truth(t, np.ones(size))

    def pick(*values):
        return rng.choice(values, size)

    def whole(low, high):
        return rng.integers(low, high, size)

    remarks = pick("", "", "checked", "see log", "ok", "noisy at start", "not cleaned")
    extras = {
        "serial": dict(S_N=[f"SN{n}" for n in rng.permutation(size) * 7 + 100]),
        "numeric serial": dict(Tag=rng.choice(900_000, size, replace=False) + 100_000),
        "four-digit tag": dict(Kennung=rng.choice(4000, size, replace=False) + 1000),
        "row numbers": dict(Lfd=np.arange(size) + 1),
        "row numbers from 0": dict(z=np.arange(size)),
        "shuffled row numbers": dict(q=rng.permutation(size) + 1),
        "row numbers with gaps": dict(Pos=np.cumsum(whole(1, 4))),
        "remarks": dict(Remarks=remarks),
        "free text": dict(Bemerkung=[f"job {n} by day shift" for n in whole(1, 9999)]),
        "costs": dict(Cost=whole(100, 900)),
        "unnamed costs": dict(Kosten=whole(100, 900)),
        "prices": dict(x7=np.round(rng.uniform(5, 90, size), 2)),
        "sites": dict(Site=pick("North", "South")),
        "unnamed sites": dict(Werk=pick("Ulm", "Kiel", "Jena")),
        "lettered sites": dict(w=pick("A", "B")),
        "numbered sites": dict(Halle=whole(1, 5)),
        "sizes": dict(DN=pick(100, 150, 200, 300)),
        "temperatures": dict(Temp=whole(20, 90)),
        "year made": dict(Baujahr=whole(1995, 2015)),
        "date logged": dict(Logged=[day(n) for n in whole(0, 999)]),
        "constant": dict(Fleet=["X"] * size, Rev=[1] * size),
        "another unit": dict(Tage=np.round(t / 24, 1)),
    }
    for name, columns in extras.items():
        yield f"{name}, with flags", table(hours=t, failed=flag, **columns), right
        yield f"{name}, all failed", table(**columns, hours=t), all_failed
    modes = np.where(f, pick("seal", "bearing"), "")
    for name, columns in {
        "cost of failures": dict(Aufwand=np.where(f, whole(100, 900), 0)),
        "cost, or blank": dict(Aufwand=np.where(f, whole(100, 900).astype(str), "")),
        "downtime": dict(Downtime=np.where(f, whole(1, 9), 0)),
        "mode beside flags": dict(Befund=modes),
        "remarks on failures": dict(Bemerkung=np.where(f, pick("", "swapped", "leak"), "")),
        "yes and no beside flags": dict(lined=pick("Y", "N"), coated=whole(0, 2)),
        "earlier repairs": dict(Vorher=rng.poisson(1, size)),
    }.items():
        yield name, table(hours=t, failed=flag, **columns), right
    order = np.lexsort([t, ~f])
    columns = dict(k=np.arange(size) + 1, hours=t[order], failed=flag[order], Kosten=whole(50, 900))
    yield "sorted, failures first", table(**columns, Halle=whole(1, 4)), right
    yield "censored", table(hours=t, censored=1 - flag), right
    yield "status", table(hours=t, status=flag), right
    yield "causes, all failed", table(hours=t, cause=pick("seal", "bearing", "shaft")), all_failed
    entry = (t * rng.uniform(0, 0.9, size)).astype(int) * whole(0, 2)
    yield "late entry", table(start=entry, hours=t, failed=flag), truth(t, f, entry=entry)
    yield "unknown ages", table(Nr=np.arange(size), Landings=t, failed=flag), right
    yield "words in any column", table(a=t, b=np.where(f, "failed", "suspended")), right
    yield "legend", table(hours=t, **{"k (1=censored; 2=failed)": flag + 1}), right


def trap_files(seed, size=40):
    """Each with its right reading, and the column to be named unless it is read rightly."""
    rng, t, f = sample(seed, size)
    flag, right = f.astype(int), truth(t, f)
    modes = rng.choice(["Lager", "Dichtung", "Welle"], size)
    for name, column, cells in [
        ("censor runs backwards", "CENSOR", flag),
        ("flags of no name", "x2", flag),
        ("flags 1 and 2", "d", flag + 1),
        ("named flags 1 and 2", "event", flag + 1),
        ("foreign flags", "Zustand", np.where(f, "defekt", "läuft")),
        ("foreign yes and no", "Ausfall", np.where(f, "ja", "nein")),
        ("a cross for a failure", "v", np.where(f, "x", "")),
        ("suspensions among modes", "Befund", np.where(f, modes, "suspended")),
        ("in service among modes", "zz", np.where(f, modes, "in service")),
        ("a phrase among modes", "zz", np.where(f, modes, "no fault found")),
        ("OK among modes", "zz", np.where(f, modes, "OK")),
        ("none among modes", "damage", np.where(f, modes, "none")),
        ("blank among modes", "Ursache", np.where(f, modes, "")),
        ("a dash among modes", "c3", np.where(f, modes, "-")),
        ("code 0 among modes", "c3", np.where(f, rng.integers(1, 4, size), 0)),
        ("foreign word among modes", "Zustand", np.where(f, modes, "läuft")),
        ("planned removals", "Why", np.where(f, modes, "preventive")),
        ("a date for failures", "Wann", [day(n) if k else "" for n, k in zip(t, f, strict=True)]),
        ("a sentence in remarks", "Notes", np.where(f, modes, "still running at end of test")),
        ("kinds of work", "type", np.where(f, "corrective", "preventive")),
        ("kinds of work in short", "type", np.where(f, "CM", "PM")),
        ("T and F for running", "running", np.where(f, "F", "T")),
        ("yes and no for in service", "In service status", np.where(f, "N", "Y")),
        ("two codes with one stem", "order type", np.where(f, "ZM01", "ZM02")),
        ("suspensions in remarks", "Notes", np.where(f, "", "still running")),
    ]:
        yield name, table(hours=t, **{column: cells}), right, column

    notes = [
        f"leak, job {n}" if k else f"still running at {n} h" for n, k in zip(t, f, strict=True)
    ]
    yield "survivors in free text", table(hours=t, Notes=notes), None, "Notes"
    repairs = rng.integers(1, 13, size)
    yield "hours of the repair", table(zz=t, failed=flag, hours=repairs), right, "zz"
    text = table(hours=t, failed=[1] * size, mode=np.where(f, modes, "preventive"))
    yield "planned removals flagged as failures", text, right, "mode"

    early = f & (t < 650)
    text = table(hours=t, cause=np.where(early, modes, "on wing"))
    yield "unknown word among causes", text, truth(t, early), "cause"

    stopped, failed = np.minimum(t, 700), t < 700
    for name, columns, column in [
        ("stopped test, codes", dict(k=np.where(failed, modes, "Ende")), "k"),
        ("stopped test, status backwards", dict(status=1 - failed), "status"),
        ("stopped test, censored backwards", dict(censored=1 * failed), "censored"),
        ("stopped test, no flags", {}, "hours"),
    ]:
        yield name, table(hours=stopped, **columns), truth(stopped, failed), column

    batches = np.where(f, rng.integers(1, 3, size), rng.integers(5, 60, size))
    for column in ("Anzahl", "w", "units", "weight", "No._of_pumps", "lot_size", "No."):
        text = table(hours=t, failed=flag, **{column: batches})
        yield f"counts as {column}", text, truth(t, f, batches), column.replace("_", " ")
    ages, tally = np.arange(1, 9) * 100, np.array([2, 5, 11, 19, 14, 8, 3, 1])
    yield "a histogram", table(hours=ages, zz=tally), truth(ages, [1] * 8, tally), "zz"
    tally = np.array([12, 35, 61, 119, 94, 48, 23, 9])
    yield "a large histogram", table(hours=ages, zz=tally), truth(ages, [1] * 8, tally), "zz"
    months, left = np.arange(1, 9), np.array([3, 0, 2, 5, 1, 7, 4, 30])
    text = table(mois=months, pannes=tally // 9, retraits=left)
    by_month = truth(np.r_[months, months], [1] * 8 + [0] * 8, np.r_[tally // 9, left])
    yield "a life table by months from 1", text, by_month, "mois"
    some = np.array([0, 0, 1, 0, 1, 1, 0, 1])
    both = np.r_[ages, ages], [1] * 8 + [0] * 8, np.r_[some, 10 - some]
    inspected = truth(*both, last_ok=np.r_[0 * ages, ages])
    yield "at most one failed of ten", table(hours=ages, zz=[10] * 8, failed=some), inspected, "zz"

    low = t // 200 * 200
    up, seen = np.where(f, low + 200, t), np.where(f, low, t)
    between, blank = truth(up, f, last_ok=seen), np.where(f, up.astype(str), "")
    yield "lower end unused", table(vor=seen, hours=up, failed=flag), between, "vor"
    yield "upper end unused", table(hours=seen, bis=blank, failed=flag), between, "bis"
    yield "upper end, no flags", table(hours=seen, bis=blank), between, "bis"
    yield "two ends of no name", table(p=seen, q=np.where(f, up, np.inf)), between, "p"
    yield "from and to", table(From=seen, To=blank), between, "From"
    yield "lower end as entry", table(begin=low * f, hours=up, failed=flag), between, "begin"
    yield "last good", table(last_good_h=seen, hours=blank), between, "last good h"
    entry = (t * rng.uniform(0, 0.8, size)).astype(int)
    yield "entry unused", table(hours=t, failed=flag, e=entry), truth(t, f, entry=entry), "e"

    built, years = rng.integers(1950, 1980, size), t // 40 + 1
    in_years = truth(years, f)
    yield "years as time", table(gebaut=built, time=built + years, failed=flag), in_years, "time"
    yield "years as entry", table(start=built, exit=built + years, failed=flag), in_years, "exit"
    began = rng.integers(0, 900, size)
    text = table(von=began + 41000, time=began + t + 41000, failed=flag)
    yield "Excel's days as time", text, right, "time"
    for form in ("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%Y"):
        start, end = ([day(n, form) for n in days] for days in (began, began + t))
        yield f"dates {form}", table(d1=start, d2=end, failed=flag), right, "d1"
    start, end = [day(n) for n in began], np.array([day(n) for n in began + t])
    for name, filler in [("the day of the export", day(4000)), ("a far date", "2099-12-31")]:
        text = table(installed=start, ended=np.where(f, end, filler))
        yield f"{name} for no end", text, None, "ended"
    yield "nines for no end", table(lower=seen, upper=np.where(f, up, 99999)), between, "upper"
    units = rng.choice(["h", "days"], size)
    yield "mixed units", table(time=t, failed=flag, u=units), None, "u"

    other = np.arange(size) % 2
    scaled = t * (1 + 4 * other)
    yield "groups", table(hours=scaled, failed=flag, g=np.array(["Ulm", "Kiel"])[other]), None, "g"
    for column in ("duty_mode", "condition", "repair_shop", "machine"):
        text = table(hours=scaled, failed=flag, **{column: np.array(["wet", "dry"])[other]})
        yield f"groups as {column}", text, None, column.replace("_", " ")
    yield "numbered groups", table(hours=scaled, failed=flag, v=200 + 30 * other), None, "v"

    machine = np.repeat([f"M{n}" for n in range(size // 5)], 5)
    ends = np.arange(size) % 5 == 4
    rising = np.cumsum(t.reshape(-1, 5), axis=1).ravel()
    yield (
        "machines of no name",
        table(Anlage=machine, hours=rising, failed=1 - ends),
        None,
        "Anlage",
    )
    ditto = np.where(np.arange(size) % 5, "", machine)
    yield "machines named once", table(Anlage=ditto, hours=rising, failed=1 - ends), None, "Anlage"
    site, number = np.arange(size) * 2 // size, np.arange(size) % (size // 2) // 5
    text = table(site=site, unit=number, hours=rising, failed=1 - ends)
    yield "machines numbered at each site", text, None, "unit"
    stops, lengths = 20 * np.arange(size) + began % 9, 1 + t % 4
    start, end = ([day(n) for n in days] for days in (stops, stops + lengths))
    yield "lengths of outages", table(start=start, end=end, hours=24 * lengths), None, "hours"
    gaps = np.where(ends, 2000, t)
    yield "gaps", table(asset=machine, hours=gaps, failed=1 - ends), None, "asset"
