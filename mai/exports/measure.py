"""How much room text takes, without the font at hand. Office does not fit what a program has written."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise


def ems(text: str) -> float:
    """About how wide the text is, in units of its font size. It errs on the wide side."""
    wide = [unicodedata.east_asian_width(character) in "WFA" for character in text]
    letters = sum(
        1 if is_wide else 0.36 if character in " .,:;()ilj" else 0.65
        for character, is_wide in zip(text, wide, strict=True)
    )
    # Word processors put a gap between Japanese and Latin characters.
    return letters + 0.25 * sum(before != after for before, after in pairwise(wide))


def longest_word(texts: Iterable[str]) -> float:
    """In ems. A column narrower than this would break a word, so its heading is turned on its side."""
    return max((ems(word) for text in texts for word in re.findall(r"[!-~]+", text)), default=0)


def line_count(text: str, width: float) -> int:
    """How many lines the text takes in `width` ems, breaking at spaces and between Japanese characters."""
    if ems(text) <= width:
        return 1
    lines, line = 1, ""
    for word in re.findall(r"[!-~]+ ?|.", text):
        if line and ems((line + word).rstrip(" ")) > width:
            lines, line = lines + 1, ""
        line += word
        while len(line) > 1 and ems(line.rstrip(" ")) > width:  # a word longer than the line
            lines, line = lines + 1, line[max(1, int(width)) :]
    return lines
