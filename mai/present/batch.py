"""An analysis under its English column names, unrounded, for the command line and the Python API."""

import numpy as np
import pandas as pd

from mai.methods.analysis import Analysis
from mai.methods.figures import FIGURES
from mai.text import Translator

# Programs may rely on these columns and on their order. A figure declared since comes after them.
_RELEASED = """area_code area_name examinees adjusted_prevalence yphl mai mai_low mai_high z_mai z_prevalence
p_prevalence group firm note prefecture cases crude_prevalence crude_low crude_high adjusted_low adjusted_high
yphl_low yphl_high yphl_120 mai_se shrunken_mai standardised_ratio ratio_low ratio_high standardised_rate
rate_low rate_high hidden_share invented"""


def batch_frame(analysis: Analysis, t: Translator, focus: str = "") -> pd.DataFrame:
    printed = [key for key, figure in FIGURES.items() if "command" in figure.shown_in]
    frame = analysis.table.copy()
    frame["firm"] = frame["firm"].astype("boolean").where(frame["group"] != "")
    frame["note"] = [
        t(analysis.reasons[code]) if code in analysis.reasons else "" for code in frame["area_code"]
    ]
    if analysis.hide_below:
        frame["note"] = frame["note"].where(
            ~frame["concealed"], t("sheet.concealed", count=analysis.hide_below)
        )
    for name in (key for key in printed if FIGURES[key].style == "count"):
        frame[name] = np.round(frame[name]).astype("Int64")
    frame["invented"] = analysis.counts.source.invented
    return frame.loc[analysis.rows_in(focus), list(dict.fromkeys([*_RELEASED.split(), *printed]))]
