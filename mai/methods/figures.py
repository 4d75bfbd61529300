"""Every per-area figure, declared once. Tables, exports, the command line and concealment read this.

To add one: its line here, its formula in area_figures.py, and its words in text/column.toml.
"""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypedDict, cast, get_type_hints

from numpy.typing import NDArray

from mai.domain.arrays import Flags, Floats

Style = Literal["text", "code", "count", "number", "percent", "p"]  # the unit, and with it the format


@dataclass(frozen=True)
class Figure:
    """In an area with a small count a figure is blank, as each would be one more equation for that count.

    `rounded_to` lets it stay, to so many decimals. Flags and text always stay. A `relative` figure is
    measured against the other areas, so that of every area is then cut to its `decimals`.
    """

    style: Style = "number"
    decimals: int = 1
    limit_of: str = ""
    shown_in: tuple[Literal["sheet", "command"], ...] = ("sheet", "command")
    rounded_to: int | None = None
    relative: bool = False


class Columns(TypedDict, total=False):
    """One array per figure, in the order of the areas. The order here is that of the sheets."""

    mai: Annotated[Floats, Figure(decimals=2, rounded_to=1)]
    mai_low: Annotated[Floats, Figure(limit_of="mai")]
    mai_high: Annotated[Floats, Figure(limit_of="mai")]
    adjusted_prevalence: Annotated[Floats, Figure("percent", rounded_to=3)]
    adjusted_low: Annotated[Floats, Figure(limit_of="adjusted_prevalence")]
    adjusted_high: Annotated[Floats, Figure(limit_of="adjusted_prevalence")]
    standardised_ratio: Annotated[Floats, Figure(relative=True)]
    ratio_low: Annotated[Floats, Figure(limit_of="standardised_ratio")]
    ratio_high: Annotated[Floats, Figure(limit_of="standardised_ratio")]
    standardised_rate: Annotated[Floats, Figure("percent")]
    rate_low: Annotated[Floats, Figure(limit_of="standardised_rate")]
    rate_high: Annotated[Floats, Figure(limit_of="standardised_rate")]
    examinees: Annotated[Floats, Figure("count")]
    cases: Annotated[Floats, Figure("count")]
    crude_prevalence: Annotated[Floats, Figure("percent")]
    crude_low: Annotated[Floats, Figure(limit_of="crude_prevalence")]
    crude_high: Annotated[Floats, Figure(limit_of="crude_prevalence")]
    yphl: Annotated[Floats, Figure(decimals=2)]
    yphl_low: Annotated[Floats, Figure(limit_of="yphl")]
    yphl_high: Annotated[Floats, Figure(limit_of="yphl")]
    yphl_120: Annotated[Floats, Figure(decimals=2)]
    yphl_120_low: Annotated[Floats, Figure(limit_of="yphl_120", shown_in=("sheet",))]
    yphl_120_high: Annotated[Floats, Figure(limit_of="yphl_120", shown_in=("sheet",))]
    shrunken_mai: Annotated[Floats, Figure(decimals=2, relative=True)]
    z_mai: Annotated[Floats, Figure(decimals=2, relative=True)]
    z_prevalence: Annotated[Floats, Figure(decimals=2, relative=True)]
    p_prevalence: Annotated[Floats, Figure("p", 4, relative=True)]
    published_group: Annotated[NDArray[Any], Figure("text", shown_in=("sheet",))]
    size_aware_group: Annotated[NDArray[Any], Figure("text", shown_in=("sheet",))]
    hidden_share: Annotated[Floats, Figure("percent")]
    mai_se: Annotated[Floats, Figure(shown_in=("command",))]
    mai_se0: Annotated[Floats, Figure(decimals=3, relative=True, shown_in=())]
    precision: Annotated[Floats, Figure(decimals=2, relative=True, shown_in=())]
    examinee_mean_age: Annotated[Floats, Figure(shown_in=())]
    group: Annotated[NDArray[Any], Figure("text", shown_in=("command",))]
    firm: Annotated[Flags, Figure("text", shown_in=("command",))]
    doubts: Annotated[NDArray[Any], Figure("text", shown_in=("command",))]  # joined by ";"
    high: Annotated[Flags, Figure("text", shown_in=())]
    assessed: Annotated[Flags, Figure("text", shown_in=())]
    concealed: Annotated[Flags, Figure("text", shown_in=())]  # only once small counts are hidden


FIGURES: dict[str, Figure] = {
    key: hint.__metadata__[0] for key, hint in get_type_hints(Columns, include_extras=True).items()
}


def limits_of(key: str) -> list[str]:
    return [each for each, figure in FIGURES.items() if figure.limit_of == key]


def by_key(columns: Columns) -> dict[str, NDArray[Any]]:
    """For code that treats every figure alike."""
    return cast(dict[str, NDArray[Any]], columns)
