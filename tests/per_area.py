"""The same formulas written plainly, one area at a time: an independent check, and the speed baseline."""

import numpy as np
import pandas as pd
from scipy import stats


def long_frame(table):
    one = table.for_sex("all")
    size = len(table.bands)
    return pd.DataFrame(
        {
            "area": np.repeat(table.areas.codes, size),
            "x": np.tile([band.mid for band in table.bands], len(table.areas)),
            "width": np.tile([band.width for band in table.bands], len(table.areas)),
            "n": one.examinees.ravel(),
            "d": one.cases.ravel(),
        }
    )


def _pooled(frame):
    sums = frame.groupby("x")[["d", "n"]].sum()
    return (sums["d"] / sums["n"]).to_numpy()


def _one_area(rows, pooled, reference_age):
    x, n = rows["x"].to_numpy(), rows["n"].to_numpy()
    c, p = rows["width"].to_numpy() / rows["width"].sum(), rows["d"].to_numpy() / n

    def se(prevalence):
        level = c @ prevalence
        m = c @ (x * prevalence) / level
        return np.sqrt(((2 * c * (x - m) / level) ** 2 * prevalence * (1 - prevalence) / n).sum())

    level = c @ p
    mai = reference_age - 2 * (c @ ((reference_age - x) * p)) / level
    return pd.Series(
        {
            "mai": mai,
            "mai_low": mai - 1.959964 * se(p),
            "mai_high": mai + 1.959964 * se(p),
            "mai_se0": se(pooled * level / (c @ pooled)),
            "z_prevalence": (level - c @ pooled) / np.sqrt((c**2 * pooled * (1 - pooled) / n).sum()),
            "pooled_mai": 2 * (c @ (x * pooled)) / (c @ pooled) - reference_age,
        }
    )


def analyse_per_area(frame, reference_age=75):
    expected = frame["n"] * np.tile(np.minimum(_pooled(frame), 1 - _pooled(frame)), frame["area"].nunique())
    frame = frame[(expected >= 5).groupby(frame["area"]).transform("all")]
    areas = frame.groupby("area", sort=False).apply(_one_area, _pooled(frame), reference_age)
    limit = stats.norm.isf(0.025)
    high = areas["z_prevalence"] > limit
    z = (areas["mai"] - areas["mai"].mean()) / areas["mai"].std()
    own = (areas["mai"] - areas["pooled_mai"]) / areas["mai_se0"]
    survives = pd.Series(False, areas.index)
    survives[high] = stats.false_discovery_control(2 * stats.norm.sf(own[high].abs())) <= 0.05

    w = areas["mai_se0"] ** -2
    q = (w * (areas["mai"] - np.average(areas["mai"], weights=w)) ** 2).sum()
    variance = 1 / w + max(0, (q - len(areas) + 1) / (w.sum() - (w**2).sum() / w.sum()))
    aware = (areas["mai"] - np.average(areas["mai"], weights=1 / variance)) / np.sqrt(variance)
    young, old = survives & (own < 0), survives & (own > 0)
    return areas.assign(
        published_group=np.select([high & (z < -limit), high & (z > limit)], ["HL", "HU"], ""),
        size_aware_group=np.select([young & (aware < -limit), old & (aware > limit)], ["HL", "HU"], ""),
        firm=(young & (z < -limit)) | (old & (z > limit)),
    )
