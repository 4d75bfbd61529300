"""Standardising for the mix of sexes among the examinees.

With w the pooled share of each sex in a band: P = Σ w·d/n, n* = 1/Σ(w²/n) and d* = P·n*. A binomial
count of d* in n* has about the variance of P, so the result is analysed like any other table.
"""

from dataclasses import replace

import numpy as np

from mai.domain.arrays import Flags, ratio
from mai.domain.counts import CountTable, Hidden


def has_both_sexes(table: CountTable) -> bool:
    return {"male", "female"} <= set(table.sexes)


def standardise_sexes(table: CountTable, reference: Flags) -> CountTable:
    """One layer of effective counts, at the mix of the `reference` areas.

    A band in which an area has nobody of one sex, or lacks a count, is left as it was counted.
    """
    layers = [table.sexes.index(sex) for sex in ("male", "female")]
    people, cases, crude = table.examinees[:, layers], table.cases[:, layers], table.for_sex("all")
    complete = ~np.isnan(people + cases).any(axis=1, keepdims=True)
    totals = np.sum(people, axis=0, where=complete & reference[:, None, None])
    mix = ratio(totals, totals.sum(axis=0))
    effective = ratio(1, ratio(mix**2, people).sum(axis=1, keepdims=True))
    known = complete & ~np.isnan(effective)
    scale = np.where(known, ratio(mix * effective, people), 1)  # what one person of each sex counts for
    hidden = table.hidden and Hidden(
        (table.hidden.cases[:, layers] * scale).sum(axis=1, keepdims=True),
        (table.hidden.examinees[:, layers] * scale).sum(axis=1, keepdims=True),
        np.einsum("asi,asij,asj->aij", scale, table.hidden.covariance[:, layers], scale)[:, None],
        (table.hidden.unfixed[:, layers] * scale).sum(axis=1, keepdims=True),
    )
    examinees = np.where(known, effective, crude.examinees)
    standardised = np.minimum((cases * scale).sum(axis=1, keepdims=True), examinees)  # against rounding
    # An impossible count must stay one, so that the area is still refused.
    sound = known & ((cases >= 0) & (cases <= people)).all(axis=1, keepdims=True)
    return replace(
        crude,
        examinees=np.where(sound, examinees, crude.examinees),
        cases=np.where(sound, standardised, crude.cases),
        hidden=hidden,
    )
