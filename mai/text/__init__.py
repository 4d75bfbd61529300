"""The Japanese and English catalogues.

Key `map.title` is entry `title` of `map.toml`. An entry has `ja` and `en`, and may have `en_one`
for when its `count` is 1. Entries are plain text, never markup, with `str.format` blanks.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from mai.domain.problems import Message, Problem, Value

Language = Literal["ja", "en"]
LANGUAGES: tuple[Language, ...] = ("ja", "en")
CATALOGUE_DIR = Path(__file__).parent


@cache
def catalogue(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((CATALOGUE_DIR / f"{name}.toml").read_text(encoding="utf-8"))


def language_of(locale: str | None) -> Language:
    return "ja" if (locale or "").lower().startswith("ja") else "en"


@dataclass(frozen=True)
class Translator:
    """`t("map.title")`, `t("map.count", count=3)` or `t(message)`."""

    language: Language

    def __call__(self, key: str | Message, /, **values: Value) -> str:
        if isinstance(key, Message):
            return self(key.key, **dict(key.values))
        template = self.template(key, singular=values.get("count") == 1)
        return template.format_map({blank: self._fill(value) for blank, value in values.items()})

    def template(self, key: str, singular: bool = False) -> str:
        name, _, entry = key.partition(".")
        forms = catalogue(name)[entry]
        return (singular and forms.get(f"{self.language}_one")) or forms[self.language]

    def _fill(self, value: Value) -> str | int | float:
        if isinstance(value, Message):
            return self(value)
        if isinstance(value, tuple):
            return self("common.list_separator").join(str(self._fill(part)) for part in value)
        return value

    def sentences(self, *parts: str) -> str:
        return ("" if self.language == "ja" else " ").join(part for part in parts if part)

    def problem(self, problem: Problem) -> str:
        """The cause, after its file, sheet and row."""
        place = [problem.file] if problem.file else []
        if problem.sheet:
            place.append(self("common.place_sheet", sheet=problem.sheet))
        if problem.row is not None:
            place.append(self("common.place_row", row=problem.row))
        if not place:
            return self(problem.message)
        return self("common.at_place", place=tuple(place), cause=problem.message)
