"""Health-check items: their keys, their spellings, what sort of thing each is, and their cut-offs."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from mai.domain.problems import Message

# The item of a table that names none.
UNNAMED_ITEM = "unnamed"

_SPELLINGS = {
    "ast": ("GOT(AST)", "AST(GOT)", "GOT"),
    "alt": ("GPT(ALT)", "ALT(GPT)", "GPT"),
    "ggt": ("γ-GT(γ-GTP)", "γ-GT", "γ-GTP", "γGT", "γGTP", "r-GTP", "ガンマGTP"),
    "sbp": ("収縮期血圧", "最高血圧"),
    "dbp": ("拡張期血圧", "最低血圧"),
    "ldl": ("LDLコレステロール", "LDL-C"),
    "hdl": ("HDLコレステロール", "HDL-C"),
    "tg": ("中性脂肪", "空腹時中性脂肪", "トリグリセリド"),
    "casual_tg": ("随時中性脂肪",),
    "total_cholesterol": ("総コレステロール",),
    "glucose": ("空腹時血糖", "fasting_glucose"),
    "casual_glucose": ("随時血糖",),
    "hba1c": ("HbA1c(NGSP)",),
    "bmi": (),
    "waist": ("腹囲",),
    "hemoglobin": ("ヘモグロビン", "血色素量", "血色素", "haemoglobin", "Hb"),
    "creatinine": ("血清クレアチニン", "クレアチニン", "Cr", "Cre"),
    "egfr": (),
    "liver": ("肝機能障害",),
    "alcoholic_liver": ("アルコール性肝障害",),
    "hypertension": ("高血圧",),
    "cholesterol": ("高コレステロール血症",),
    "diabetes": ("糖尿病",),
    "anemia": ("貧血", "anaemia"),
    "kidney": ("腎機能障害",),
}

# "history" is a past diagnosis; "other" is an opinion, an ability, or an item that is not known here.
Kind = Literal["measured", "medication", "habit", "history", "other"]


@dataclass(frozen=True)
class Item:
    """What is known of an item. A blank is something that it does not have, or that is not known."""

    kind: Kind = "other"
    unit: str = ""
    worse: Literal["high", "low", ""] = ""
    medication: str = ""  # the question that asks about its treatment
    usual: str = ""
    guidance: str = ""  # 保健指導判定値, in 標準的な健診・保健指導プログラム（令和6年度版）
    referral: str = ""  # 受診勧奨判定値, likewise
    worse_answers: str = ""  # a pattern that matches the whole of each unfavourable answer

    @property
    def treatment_hides_cases(self) -> bool:
        """People whose treatment works are counted as free of it."""
        return bool(self.medication)


def _answers(kind: Kind, worse: str, *keys: str) -> dict[str, Item]:
    return dict.fromkeys(keys, Item(kind, worse_answers=worse))


def _findings(medication: str, *keys: str) -> dict[str, Item]:
    return dict.fromkeys(keys, Item("measured", medication=medication))


_HBA1C = Item("measured", "%", "high", "q2", ">=6.5", ">=5.6", ">=6.5")
_ITEMS = {
    "ast": Item("measured", "U/L", "high", "", ">=31", ">=31", ">=51"),
    "alt": Item("measured", "U/L", "high", "", ">=31", ">=31", ">=51"),
    "ggt": Item("measured", "U/L", "high", "", ">=51", ">=51", ">=101"),
    "sbp": Item("measured", "mmHg", "high", "q1", ">=140", ">=130", ">=140"),
    "dbp": Item("measured", "mmHg", "high", "q1", ">=90", ">=85", ">=90"),
    "ldl": Item("measured", "mg/dL", "high", "q3", ">=140", ">=120", ">=140"),
    "hdl": Item("measured", "mg/dL", "low", "", "<40", "<40"),
    "tg": Item("measured", "mg/dL", "high", "q3", ">=150", ">=150", ">=300"),
    "casual_tg": Item("measured", "mg/dL", "high", "q3", "", ">=175", ">=300"),
    "total_cholesterol": Item("measured", "mg/dL", "high", "q3"),
    "glucose": Item("measured", "mg/dL", "high", "q2", ">=110", ">=100", ">=126"),
    "casual_glucose": Item("measured", "mg/dL", "high", "q2", "", ">=100", ">=126"),
    "hba1c": _HBA1C,
    "hba1c_ngsp": _HBA1C,
    "hba1c_jds": Item("measured", "%", "high", "q2"),
    "bmi": Item("measured", "kg/m²", "high", "", ">=25", ">=25"),
    "waist": Item("measured", "cm", "high", "", "male:>=85;female:>=90", "male:>=85;female:>=90"),
    "hemoglobin": Item(
        "measured",
        "g/dL",
        "low",
        usual="male:<=13.0;female:<=12.0",
        guidance="male:<=13.0;female:<=12.0",
        referral="male:<=12.0;female:<=11.0",
    ),
    "creatinine": Item("measured", "mg/dL", "high", "", ">=1.5"),
    "egfr": Item("measured", "mL/min/1.73m²", "low", "", "<60", "<60", "<45"),
    **_findings("", "liver", "alcoholic_liver", "anemia", "kidney"),
    **_findings("", "bp_or_medication", "glucose_or_medication", "lipids_or_medication"),
    **_findings("q1", "hypertension", "hypertension_1", "hypertension_3", "hypertension_4"),
    **_findings("q2", "diabetes", "diabetes_treatment"),
    **_findings("q3", "cholesterol", "cholesterol_1", "cholesterol_3"),
    **_answers("medication", "はい", "q1", "q2", "q3"),
    **_answers("history", "はい", "q4", "q5", "q6", "q7"),
    **_answers("habit", "はい", "q8", "q15", "q16_2008", "q17"),
    **_answers("habit", "はい.*|1", "q8_2024"),
    **_answers("habit", "いいえ", "q10", "q11", "q12", "q20"),
    **_answers("habit", "速い|はやい", "q14"),
    **_answers("habit", "毎日|1", "q16", "q18", "q18_2024"),
    **_answers("habit", "[235].*合.*|[345]", "q19", "q19_2024"),  # two 合 a day or more
    **_answers("other", "はい", "q9", "q13_2008"),
    **_answers("other", "[23]|.*かみにくい.*|.*かめない.*", "q13"),
    **_answers("other", "1|.*つもりはない.*", "q21"),
    **_answers("other", "いいえ", "q22"),
}
# The ministry's other examinations go by their Japanese titles, and have grades rather than limits.
_GRADED = re.compile("眼底検査|尿蛋白|尿糖|心電図")


def describe(item: str) -> Item:
    """What is known of the item with this key; of an office's own item, nothing."""
    return _ITEMS.get(item) or (Item("measured", worse="high") if _GRADED.match(item) else Item())


def _fold(label: str) -> str:
    return re.sub(r"[\s_.\-‐‑–—−]", "", unicodedata.normalize("NFKC", label)).casefold()


_KEYS = {_fold(spelling): key for key, spellings in _SPELLINGS.items() for spelling in (key, *spellings)}


def item_key(label: str) -> str:
    """The key of a known item, else the label itself. Whole names only: non-HDL is not HDL."""
    return _KEYS.get(_fold(label), label.strip())


def is_known(label: str) -> bool:
    return _fold(label) in _KEYS


def label(item: str) -> Message | str:
    """For naming an item inside a message."""
    return Message(f"item.{item}") if item in _SPELLINGS or item in _ITEMS else item
