"""Finding a code for "not measured", such as 999, among results that could be real."""

from collections import Counter

import numpy as np

from mai.domain.problems import Message
from mai.readers.inquiry import Inquiry
from mai.readers.records.batches import Coded

# Each code, how often it must occur to be asked about, and how often to be taken for one meanwhile.
# 99 is an ordinary glucose or pressure, and 9.9 a possible HbA1c.
_CODES = {
    9.9: (5, None),
    9.99: (2, 2),
    99: (5, None),
    99.9: (5, 5),
    99.99: (2, 2),
    777: (3, 5),
    888: (3, 5),
    997: (3, 5),
    998: (3, 5),
    999: (1, 2),
    999.9: (1, 1),
}
_NEAR = 0.05
_TIMES_AS_COMMON = 4  # as the commonest value near it


class Nines:
    """How often one test has each value that is near a code."""

    def __init__(self) -> None:
        self._counts: Counter[float] = Counter()

    def add(self, results: Coded) -> None:
        values = np.round(results.distinct, 2)
        near = np.flatnonzero((np.abs(values[:, None] / list(_CODES) - 1) < _NEAR).any(axis=1))
        if len(near):
            counts = np.bincount(results.index, minlength=len(values))
            for value, count in zip(values[near].tolist(), counts[near].tolist(), strict=True):
                self._counts[value] += count

    def missing(self, test: str, inquiry: Inquiry, sheet: str) -> set[float]:
        """The piled-up values that stand for "not measured". Each pile is asked about."""
        found = set()
        choices = {"missing": Message("records.nines_missing"), "real": Message("records.nines_real")}
        for code, (to_ask, to_assume) in _CODES.items():
            count = self._counts[code]
            others = [
                n
                for value, n in self._counts.items()
                if value not in _CODES and abs(value / code - 1) < _NEAR
            ]
            if count >= to_ask and count > _TIMES_AS_COMMON * max(others, default=0):
                key = f"nines-{test}-{code:g}".replace("_", "-").replace(".", "-")
                question = Message(
                    "records.nines", test=Message(f"item.{test}"), code=f"{code:g}", count=count
                )
                default = "missing" if to_assume and count >= to_assume else "real"
                if inquiry.ask(key, question, choices, default, sheet) == "missing":
                    found.add(code)
        return found
