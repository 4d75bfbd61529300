"""A table ready to show or export: data, headings and number styles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mai.methods.figures import FIGURES, Style, limits_of
from mai.text import Translator

if TYPE_CHECKING:  # a command that prints no sheet is spared a fifth of its time
    import pandas as pd

Notes = Sequence[tuple[str, str]]  # (subject, statement): settings, sources and method


@dataclass(frozen=True)
class Column:
    """A "percent" column holds proportions; it is scaled, and its heading gains the sign, when shown."""

    key: str
    heading: str
    style: Style = "text"
    decimals: int = 1
    brief: str = ""  # for the screen, where the column beside it says the rest

    @property
    def is_text(self) -> bool:
        return self.style in ("text", "code")

    @property
    def places(self) -> int:
        return {"count": 0, "p": 4}.get(self.style, self.decimals)

    def full_heading(self, t: Translator) -> str:
        return t("common.percent_heading", heading=self.heading) if self.style == "percent" else self.heading


@dataclass(frozen=True, eq=False)
class Sheet:
    title: str
    frame: pd.DataFrame
    columns: Sequence[Column]
    invented: bool = False

    @classmethod
    def of_rows(
        cls, title: str, rows: Sequence[Any], columns: Sequence[Column], invented: bool = False
    ) -> Self:
        """From tuples in the columns' order, or dicts by their keys; a key that a dict lacks is a blank."""
        import pandas as pd

        return cls(title, pd.DataFrame(rows, columns=[column.key for column in columns]), columns, invented)

    def shown(self) -> pd.DataFrame:
        """The listed columns under their keys, in the units of their headings."""
        import pandas as pd

        values: dict[str, object] = {}
        for column in self.columns:
            series = self.frame[column.key]
            if column.is_text:
                values[column.key] = series.fillna("").astype(str).to_numpy()
            else:
                values[column.key] = series.to_numpy(float, na_value=np.nan) * (
                    100 if column.style == "percent" else 1
                )
        return pd.DataFrame(values)


def with_limits(column: Column, stem: str, t: Translator, short: str = "") -> list[Column]:
    """The column, then its 95% limits, whose keys are `stem` + low and high."""
    of = short or column.heading
    return [column] + [
        replace(column, key=stem + side, heading=t(f"column.{side}", of=of), brief=t(f"column.bare_{side}"))
        for side in ("low", "high")
    ]


def headed(t: Translator, *keys: str, **blanks: int) -> list[Column]:
    """Columns by key. A declared figure has its own format and brings its limits; the rest are text."""
    columns = []
    for key in keys:
        if key not in FIGURES:
            columns.append(named(t, key, "code" if key in ("area_code", "age_band") else "text"))
            continue
        column = Column(key, t(f"column.{key}", **blanks), FIGURES[key].style, FIGURES[key].decimals)
        limits, short = limits_of(key), "MAI" if key == "mai" else ""
        columns += with_limits(column, limits[0].removesuffix("low"), t, short) if limits else [column]
    return columns


def named(t: Translator, key: str, style: Style = "text", decimals: int = 1) -> Column:
    """A column headed from the catalogues: "mai" is column.mai; "risk.table" is keyed "table"."""
    return Column(key.rpartition(".")[2], t(key if "." in key else f"column.{key}"), style, decimals)
