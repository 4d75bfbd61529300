"""An analysis under its English column names, unrounded, for the command line and the Python API."""

import numpy as np
import pandas as pd

from mai.methods.analysis import Analysis
from mai.text import Translator

_FIRST = [
    *("area_code", "area_name", "examinees", "adjusted_prevalence", "yphl", "mai", "mai_low", "mai_high"),
    *("z_mai", "z_prevalence", "p_prevalence", "group", "firm", "note"),
]
_FURTHER = [
    *("prefecture", "cases", "crude_prevalence", "crude_low", "crude_high", "adjusted_low", "adjusted_high"),
    *("yphl_low", "yphl_high", "yphl_120", "mai_se", "shrunken_mai", "standardised_ratio", "ratio_low"),
    *("ratio_high", "standardised_rate", "rate_low", "rate_high", "hidden_share", "invented"),
]


def batch_frame(analysis: Analysis, t: Translator) -> pd.DataFrame:
    """These columns are public: add to them, never rename or remove."""
    frame = analysis.table.copy()
    frame["firm"] = frame["firm"].astype("boolean").where(frame["group"] != "")
    frame["note"] = [
        t(analysis.reasons[code]) if code in analysis.reasons else "" for code in frame["area_code"]
    ]
    if "concealed" in frame:
        frame["note"] = frame["note"].where(~frame["concealed"], t("sheet.concealed"))
    for name in ("examinees", "cases"):
        frame[name] = np.round(frame[name]).astype("Int64")
    frame["invented"] = analysis.counts.source.invented
    return frame[_FIRST + _FURTHER]
