"""Health-check items: their keys, their usual spellings and their default cut-offs."""

import re
import unicodedata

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

DEFAULT_CUTOFFS = {
    "ast": ">=31",
    "alt": ">=31",
    "ggt": ">=51",
    "sbp": ">=140",
    "dbp": ">=90",
    "ldl": ">=140",
    "hdl": "<40",
    "tg": ">=150",
    "glucose": ">=110",
    "hba1c": ">=6.5",
    "bmi": ">=25",
    "waist": "male:>=85;female:>=90",
    "hemoglobin": "male:<=13.0;female:<=12.0",
    "creatinine": ">=1.5",
    "egfr": "<60",
}
DEFAULT_ANSWERS = ("はい", "毎日")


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
    return Message(f"item.{item}") if item in _SPELLINGS else item
