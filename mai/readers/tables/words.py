"""The vocabulary, applied to text as it was written, so that what is left can name an item."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from mai.readers import vocabulary


@cache
def section(name: str) -> dict[str, re.Pattern[str]]:
    return {
        meaning: re.compile(words.pattern.replace(" ?", "[ _-]?"), re.IGNORECASE)
        for meaning, words in vocabulary.patterns(name).items()
    }


def pattern(name: str) -> re.Pattern[str]:
    """One meaning's words, as "tables.dash.hidden"."""
    table, _, meaning = name.rpartition(".")
    return section(table)[meaning]


def says(name: str, text: str) -> bool:
    return bool(pattern(name).search(text))


def is_just(name: str, text: str) -> bool:
    return bool(pattern(name).fullmatch(vocabulary.fold(text)))


@dataclass(frozen=True)
class Dialect:
    """A kind of table. In one of deaths, "examinees" are the population and "cases" the deaths."""

    name: Literal["health", "deaths"]
    words: str  # its file of the vocabulary

    @property
    def measures(self) -> dict[str, re.Pattern[str]]:
        return section(f"{self.words}.measure")

    @property
    def subjects(self) -> re.Pattern[str]:
        """Findings, or causes of death."""
        return pattern(f"{self.words}.subject.any")


HEALTH = Dialect("health", "counts")
DEATHS = Dialect("deaths", "deaths")
