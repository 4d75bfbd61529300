"""Hide the cells of complete tables as the ministry does, and compare the estimates with the truth."""

from dataclasses import replace

import numpy as np

from mai.methods.analysis import analyse
from mai.methods.hidden_cells import count_cases
from tests.builders import numbered_areas

RULES = ("whole row", "next smallest", "next smallest, and large cells")


def hide(people, rule, random):
    """The cells and subtotals as published, from complete counts [area, value band, age]."""
    small = people < 10
    alone = small.sum(axis=-1, keepdims=True) == 1
    next_smallest = people == np.where(small, np.inf, people).min(axis=-1, keepdims=True)
    hidden = small | (alone if rule == "whole row" else alone & next_smallest)
    if rule.endswith("large cells"):  # as when a neighbouring area's cell needs protecting
        hidden |= (random.random(people.shape[:2]) < 0.1)[..., None] & (random.random(people.shape) < 0.4)
    subtotals = people.sum(axis=-1)
    return np.where(hidden, np.nan, people), np.where(subtotals < 10, np.nan, subtotals)


def study(complete, cutoff, rule, copies=20, seed=1):
    """Each area of a complete table is the truth for `copies` small ones, of about 6,000 examinees."""
    random = np.random.default_rng(seed)
    truth = np.tile(analyse(count_cases(complete, cutoff)).columns["mai"], copies)
    totals = np.tile(sum(people.sum(axis=(1, 2)) for people in complete.people.values()), copies)
    shrink = (random.lognormal(np.log(6000), 0.7, len(totals)) / totals)[:, None, None]
    drawn = {
        sex: random.poisson(np.tile(p, (copies, 1, 1)) * shrink).astype(float)
        for sex, p in complete.people.items()
    }
    published = {sex: hide(people, rule, random) for sex, people in drawn.items()}

    def analysed(people, subtotals):
        table = replace(complete, areas=numbered_areas(len(totals)), people=people, subtotals=subtotals)
        return analyse(count_cases(table, cutoff)).columns

    whole = analysed(drawn, {sex: people.sum(axis=-1) for sex, people in drawn.items()})
    estimated = analysed(*({sex: pair[part] for sex, pair in published.items()} for part in (0, 1)))
    affected = estimated["assessed"] & whole["assessed"] & (estimated["hidden_share"] > 0)
    covered = (estimated["mai_low"] < truth) & (truth < estimated["mai_high"])
    return {
        "areas": int(affected.sum()),
        "coverage": float(covered[affected].mean()),
        "error": float(np.abs(estimated["mai"] - whole["mai"])[affected].mean()),
    }
