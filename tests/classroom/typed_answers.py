"""What students type, and what they should be told, by `check` and by the page alike."""

from relkit_book.selfcheck import Answer

OTHER, BARE, UNREAD, TENS = "not in the unit", "no unit", "not a number", "power of ten"
# For each value and unit: a part of the reply, and the texts that get it, between bars.
_TYPED = {
    (9000.0, "hours"): {
        "✓": "9000 h|9000h|9 000 Hours|9,000 hrs.|9\u202f000\xa0ч|9'000|9k|9 thousand hours|9000."
        "|T = 9000 h|MTTF≈9000|about 9000 hours|9×10³ h|9*10**3|9 x 10^{3}|9.000,0|9000 (h)",
        OTHER: "9000 years|9000 km|9000 per hour|9000/h|9000 h⁻¹|9000 min|1.027 years|900000%"
        "|9000 h²|9000 hours a year|9000 furlongs|9000 M|9000 euros|9000 failures|9000 intervals",
        TENS: "9|900 h|9e6|9000 thousand hours|9.000",
        "years and hours": "1.027|1.03 h",
        "days and hours": "375",
        UNREAD: "9000 h 5 min|90 00|9000+1|<9000|years = 9000|hours|9000/0|9,0,0",
    },
    (290.86, "h"): {"✓": "291 hours|290,9 h|290", "sign": "−291 h|- 291"},
    (0.06155, "per year"): {
        "✓": "0.0616/year|0,0616 per year|0.0616 a year|0.0616 yr^-1|0.0616 year⁻¹|0.0616 1/yr"
        "|6.16% per year|0.0616 failures per year|61.6 per 1000 years|λ = 6.16e-2 в год",
        OTHER: "0.0616 years|0.0616 per hour|0.0616/month|0.0616 per year²|0.0616 per",
        "hours and years": "7.03e-6",
        "months and years": "0.00513",
    },
    (230.79, "thousand km"): {
        "✓": "231 000 km|231,000 km|231 thousand km|231|231k km|0.231 million km|231 тыс. км"
        "|2.31e5 kilometres|231 thousand",
        TENS: "231 km|231 000|231,000|231 million km",
        OTHER: "231 miles|231 thousand hours|231 per km",
    },
    (0.14786, "fraction"): {
        "✓": "≈0.148|~ 0,15| .148 |14.8 percent|14,8 %|14.8 per cent|15%|1,5×10⁻¹|1.5e-1|4/27"
        "|P = 0.148",
        "or per cent": "15|0.15%",
        BARE: "0.148 years|0.148 per year|0.15 or so|0.148‰",
        UNREAD: "0.1.5|0, 15|1 5|,|0.1 0.148|1½",
        "Hint.": "0.1|1e999",
    },
    (12.8, "per cent"): {"✓": "12.8|12.8%|12,8 percent", "or per cent": "0.128", OTHER: "12.8 h"},
    (38.12, "pumps a year"): {
        "✓": "38 pumps a year|38 pumps|38/year|38.1 pump per yr",
        OTHER: "38 valves a year|38 years|38 pumps a month",
    },
    (1.7, "per million km"): {
        "✓": "1.7 per million km|1.7e-6/km|0.0017 per 1000 km|1.7 per 10⁶ km|1.7 per 1 000 000 km",
        TENS: "1.7 per km|1.7 million",
        OTHER: "1.7 million km|1.7 km",
    },
    (196.3, "thousand euros a year"): {"✓": "€196,300 a year|196 300 EUR/yr", OTHER: "$196k"},
    (42.5, "thousand euros"): {"✓": "42.5|€42,500|42 500 euros|€42.5k", TENS: "42.5 euros|€42.5"},
    (0.004, "per year²"): {"✓": "0.004/year^2|0.004 per yr²", OTHER: "0.004 per year"},
    (4.5, "m²"): {"✓": "4.5 m^2", OTHER: "4.5 m"},
    (2.5, "litres per 100 km"): {
        "✓": "2,5 litres per 100 km",
        OTHER: "2.5 litres|2.5 litres per km|2.5 gallons",
    },
    (16, ""): {
        "✓": "16|16.0|n = 16|16 intervals",
        "whole number": "15.95|16.01|3,5",
        "Hint.": "15|17|160",
        BARE: "16 hours",
    },
    (float("inf"), "years"): {"✓": "inf|∞|Infinity years", "Hint.": "1e300", "sign": "-inf"},
}
CASES = [
    (value, unit, text, reply)
    for (value, unit), replies in _TYPED.items()
    for reply, texts in replies.items()
    for text in texts.split("|")
]


def one_box(value, unit):
    return Answer(value, "Hint.", asks=[("Intervals, in hours or years", unit)])


SEVERAL = Answer(
    (290.0, 0.25, 3),
    "Hint.",
    {"Too short.": (100, 0.25, 3), "Both halved.": (100, 0.125, 3)},
    asks=[("T_{1}", "h"), ("Risk", "fraction"), ("Spares", "")],
)
SEVERAL_CASES = [
    (["290 h", "25%", "3 spares"], "✓ Right."),
    (["", " ", ""], "Not answered yet."),
    (["290", "", ""], "✗ Not yet. “T_1” is right. “Risk” is blank. “Spares” is blank."),
    (["290", "0.4", "3"], "✗ Not yet. “T_1” is right. “Risk” is wrong. Hint. “Spares” is right."),
    (
        ["100", "0.125", "3"],
        "✗ Not yet. “T_1” is wrong. “Risk” is wrong. Both halved. “Spares” is right.",
    ),
    (
        ["100", "-0.25", "3.2"],
        "✗ Not yet. “T_1” is wrong. Too short. “Risk” is wrong. Check the sign. "
        "“Spares” is wrong. The answer is a whole number.",
    ),
]


def spellings(answer):
    """Ways to fill in the boxes of any answer, each with whether it is right."""
    units = [unit.replace("fraction", "") for _, unit in answer._asks]
    numbers = [f"{value:.10g}" for value in answer._values]
    for style in ("{} {}", "≈ {} {}"):
        yield [style.format(*pair) for pair in zip(numbers, units, strict=True)], True
    yield [f"{n.replace('.', ',')} {unit}" for n, unit in zip(numbers, units, strict=True)], True
    for place, unit in enumerate(units):
        others = ["furlongs", f"{unit} per furlong", "weeks" if "week" not in unit else "km"]
        others.append(unit.replace("per ", "") if unit.startswith("per ") else f"per {unit}")
        for other in others:
            yield [*numbers[:place], f"{numbers[place]} {other}", *numbers[place + 1 :]], False
