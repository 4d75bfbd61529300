"""The words of headings, titles and notes, kept as data in words/*.toml.

Section "common.label" is table `label` of common.toml. It maps each meaning to a list of regular expressions,
written against `fold`ed text; the first meaning that matches wins. A space in one is optional, and `<name>`
stands for entry `name` of the same file's table `parts`, or of common.toml's.
"""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from mai.readers import cells

_WORDS_DIR = Path(__file__).parent / "words"
_SEPARATORS = re.compile(r"[\s_・]+|(?<!\d)[.\-]|[.\-](?!\d)")
_LOOSE_SPACE = re.compile(r"(?<![a-z\d]) | (?![a-z\d])")
_ASIDES = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|【[^【】]*】|※.*|\*\d*$")
_PUNCTUATION = re.compile(r"[()\[\]【】「」:;,/*、。]|(?<!\S)の(?!\S)")
_NOT_INSIDE_A_WORD = r"(?:(?<![a-z])|(?![a-z]))"


@dataclass(frozen=True)
class Understood:
    meanings: dict[str, str]  # by section
    rest: str  # folded; whatever is here is a reason to ask


def fold(cell: cells.Cell) -> str:
    """Half-width and lower case. Spaces and _ - . ・ go, but for one space between English words."""
    spaced = " ".join(_SEPARATORS.sub(" ", cells.text(cell).casefold()).split())
    return _LOOSE_SPACE.sub("", spaced)


@cache
def _file(name: str) -> dict[str, dict[str, list[str]]]:
    return tomllib.loads((_WORDS_DIR / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def patterns(section: str) -> dict[str, re.Pattern[str]]:
    name, _, table = section.partition(".")
    parts = _file("common").get("parts", {}) | _file(name).get("parts", {})

    def either(words: list[str]) -> str:
        return "(?:" + re.sub(r"(?<!\?)<(\w+)>", lambda part: either(parts[part[1]]), "|".join(words)) + ")"

    return {
        meaning: re.compile(_NOT_INSIDE_A_WORD + either(words).replace(" ", " ?") + _NOT_INSIDE_A_WORD)
        for meaning, words in _file(name)[table].items()
    }


def meaning(section: str, cell: cells.Cell) -> str | None:
    """What the whole heading means, leaving aside brackets and footnote marks. See `asides` for those."""
    text = fold(cell)
    forms = {form for each in (text, _ASIDES.sub("", text)) for form in (each, each.replace(" ", ""))}
    return next((key for key, words in patterns(section).items() if any(map(words.fullmatch, forms))), None)


def asides(cell: cells.Cell) -> str:
    """The text that `meaning` leaves aside."""
    return " ".join(_ASIDES.findall(fold(cell)))


def mention(section: str, cell: cells.Cell) -> str | None:
    """The first meaning that is found anywhere in the text."""
    text = fold(cell)
    return next((key for key, words in patterns(section).items() if words.search(text)), None)


def understand(cell: cells.Cell, *sections: str) -> Understood:
    """Take one meaning of each section out of the text, in this order, and keep what is left."""
    text, meanings = fold(cell), {}
    for section in sections:
        for key, words in patterns(section).items():
            if words.search(text):
                meanings[section], text = key, words.sub(" ", text)
                break
    return Understood(meanings, " ".join(_PUNCTUATION.sub(" ", text).split()))
