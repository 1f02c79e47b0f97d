"""Four small published tables of failure records, each with its credit in its first line.

The credits are those given by the software packages that carry these numbers; the original
publications were not consulted.
"""

from pathlib import Path

__all__ = ["EXAMPLES", "example_path"]

EXAMPLES = ("ball_bearings", "fans", "aarset", "valve_seats")


def example_path(name: str) -> Path:
    """The path of a file of real failure records that ships with the package.

    Parameters
    ----------
    name : str
        ``"ball_bearings"``, which age; ``"fans"``, which do not; ``"aarset"``, a bathtub;
        or ``"valve_seats"``, a repair history.

    Examples
    --------
    >>> from relkit import read_records
    >>> read_records(example_path("fans")).title
    'Diesel generator fans. Nelson (1982), Applied Life Data Analysis.'
    """
    if name not in EXAMPLES:
        raise ValueError(f"name must be one of {', '.join(EXAMPLES)}, not {name!r}")
    return Path(__file__).with_name(f"{name}.csv")
