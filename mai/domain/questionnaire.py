"""The standard questionnaire (標準的な質問票), whose numbers have been reused for other questions.

A question's key is q and its number, as asked from FY2018 to FY2023. Another question under that number
has the year in which it began (q16_2008) or, if it is not known here, its wording (q16:…).
"""

import re

# Words that each question has kept through small changes of phrasing.
_WORDS = {
    "q1": "血圧",
    "q2": "血糖|インスリン",
    "q3": "コレステロール|脂質",
    "q4": "脳卒中",
    "q5": "心臓病",
    "q6": "腎",
    "q7": "貧血",
    "q8": "たばこ|タバコ|煙草|喫煙",
    "q9": "20歳",
    "q10": "30分|運動習慣",
    "q11": "歩行又は|歩行または|身体活動",
    "q12": "歩く速度|歩行速度",
    "q13": "かんで|噛んで|咀嚼",
    "q13_2008": "体重の?増減",
    "q14": "食べる速[度さ]",
    "q15": "就寝前",
    "q16": "朝昼夕|甘い飲み物",
    "q16_2008": "夕食後",
    "q17": "朝食",
    "q18": "(酒|アルコール).*頻度",
    "q19": "飲酒量",
    "q20": "休養",
    "q21": "改善し.{0,4}と思",
    "q22": "機会があれば|利用し|希望",
    "q22_2024": "受けたこと",
}
# In FY2024 these kept their words, but gained answers: (how many they had, the new key).
_MORE_ANSWERS = {"q8": (2, "q8_2024"), "q18": (3, "q18_2024"), "q19": (4, "q19_2024")}
_REPLACED = {
    "q13": (2018, "q13_2008", "q13"),
    "q16": (2018, "q16_2008", "q16"),
    "q22": (2024, "q22", "q22_2024"),
}


def numbered(item: str) -> str:
    """The key that says only a question's number: q16 for q16_2008. Any other item is left as it is."""
    match = re.fullmatch(r"(q\d+)(?:_\d{4}|:.+)", item)
    return match[1] if match else item


def question_key(number: str, wording: str, answers: int, year: int | None) -> str:
    """The wording decides. The year does so only where there is no wording."""
    key, wording = f"q{number}", "".join(wording.split()).rstrip("。?")
    if not wording and key in _REPLACED and year:
        since, before, after = _REPLACED[key]
        return after if year >= since else before
    if wording and key.isalnum():
        known = (
            each for each, words in _WORDS.items() if numbered(each) == key and re.search(words, wording)
        )
        key = next(known, f"{key}:{wording}")
    had, revised = _MORE_ANSWERS.get(key, (answers, key))
    return revised if answers > had else key
