"""Keeping text as text in a CSV file, which has no cell types."""

import re

_FORMULA_START = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NUMBER_OR_DATE = re.compile(r"0[0-9]*|[0-9]+(?:[-/E][0-9]+)+|[0-9]{12,}")


def inert(text: str) -> str:
    """An apostrophe stops a spreadsheet from running the text as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def excel_code(text: str) -> str:
    """="01" is the one spelling that Excel turns into neither a number nor a date."""
    return f'="{text}"' if _NUMBER_OR_DATE.fullmatch(text) else inert(text)
