"""The options of ``relkit assess``, and running it."""

import argparse
import math
import sys
import warnings
from contextlib import suppress
from importlib.util import find_spec
from inspect import signature
from pathlib import Path

from relkit.assessment.choice import FAMILIES
from relkit.assessment.page import printable
from relkit.assessment.report import assess
from relkit.datasets import EXAMPLES, example_path
from relkit.records import read_records
from relkit.records.dates import ORDERS
from relkit.records.doubts import flag
from relkit.records.layout import ROLES

_FOR_READING = list(signature(read_records).parameters)[1:]
_FOR_ASSESSING = [name for name in list(signature(assess).parameters)[1:] if name != "by"]
_PICTURES = (".png", ".svg", ".pdf")


def _positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"must be a number above 0, like 2.5, not {text!r}")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``relkit assess``."""
    source = parser.add_mutually_exclusive_group(required=True)
    files = "CSV, TSV or xlsx; up to 10,000,000 rows or 1 GiB"
    source.add_argument("file", nargs="?", metavar="FILE", help=files)
    source.add_argument("--example", choices=EXAMPLES, help="use data that ship with relkit")
    add = parser.add_argument
    add("--horizon", type=_positive, metavar="AGE", help="default: the longest age observed")
    add("--ahead", type=_positive, metavar="TIME", help="forecast the working units' failures")
    add("--time-unit", metavar="NAME", help="such as years, if the file does not say")
    add("--planned-cost", type=_positive, metavar="COST", help="of a planned replacement")
    add("--failure-cost", type=_positive, metavar="COST", help="default: 5 times the planned cost")
    add("--discount-rate", type=float, default=0, metavar="R", help="continuous, per unit of age")
    add("--law", type=str.lower, choices=[name.lower() for name in FAMILIES], help="use this law")
    add("--json", action="store_true", help="print JSON instead of text")
    add("--plot", type=Path, metavar="OUT.png", help="draw the fit, Weibull paper and the cost")

    add = parser.add_argument_group("columns, by name or by number from 1").add_argument
    for role, meaning in ROLES.items():
        add(flag(role), metavar="COLUMN", help=meaning)
    add("--ignore", action="append", default=[], metavar="COLUMN", help="may be repeated")
    values = "a value of the flags that means a failure, or * for any; may be repeated"
    add("--failed-value", action="append", metavar="V", help=values)

    add = parser.add_argument_group("dates, such as 2020-12-31").add_argument
    add("--as-of", metavar="DATE", help="on which the units with no end were still working")
    add("--observed-from", metavar="DATE", help="on which the records began")
    add("--skip-undated", action="store_true", help="leave out the rows that lack a date")
    add("--date-order", choices=ORDERS, help="day or month first, if the dates do not show it")

    add = parser.add_argument_group("where the file is ambiguous").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251")

    add = parser.add_argument_group("repair histories").add_argument
    histories = "whether rows are failures of repaired machines; default: found from the file"
    add("--history", action=argparse.BooleanOptionalAction, help=histories)
    add("--repair-period", type=_positive, metavar="AGE", help="of the repairs that were made")
    add("--repair-depth", type=float, metavar="DEPTH", help="of those repairs, 0 to 1; default: 1")


def run(args: argparse.Namespace) -> int:
    """Print the assessment, or an error, and return the exit code."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # The page has them.
            text = _assessed(args)
    except (ValueError, ArithmeticError) as error:
        cause = "\n".join(map(printable, str(error).split("\n")))  # a line for each reading
    except OSError as error:
        cause = printable(f"{error.filename or args.file}: {error.strerror or error}")
    except MemoryError:
        cause = "there is not enough memory for these records; merge equal rows and count them"
    else:
        print(text)
        return 0
    print("relkit: error:", cause, file=sys.stderr)
    return 1


def _assessed(args: argparse.Namespace) -> str:
    path = example_path(args.example) if args.example else Path(args.file).expanduser()
    if args.plot:
        _check_plot(args.plot, path)
    records = read_records(path, **{name: getattr(args, name) for name in _FOR_READING})
    assessment = assess(records, **{name: getattr(args, name) for name in _FOR_ASSESSING})
    if args.plot:
        from relkit.assessment.plot import picture

        args.plot.write_bytes(picture(assessment, args.plot.suffix[1:].lower()))
    return assessment.to_json() if args.json else str(assessment)


def _check_plot(plot: Path, records: Path) -> None:
    if plot.exists() and records.exists() and plot.samefile(records):
        raise ValueError("--plot names the file of records, which would be overwritten")
    if plot.suffix.lower() not in _PICTURES:
        raise ValueError(f"--plot must end in one of {', '.join(_PICTURES)}, not {plot.name!r}")
    if not plot.parent.is_dir():
        raise ValueError(f"--plot: there is no folder {str(plot.parent)!r}")
    if find_spec("matplotlib") is None:
        raise ValueError("--plot needs Matplotlib: pip install matplotlib")
