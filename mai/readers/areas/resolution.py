"""A table's areas, with a question where its codes may be official or the office's own."""

from collections.abc import Sequence

from mai.domain.problems import Message
from mai.geo.resolve import Label, Resolution, resolve
from mai.readers import vocabulary
from mai.readers.inquiry import Inquiry

_NEARLY_ALL_PREFECTURES = 40
_SHOWN_CODES = 5


def resolve_areas(
    labels: Sequence[Label], heading: str, inquiry: Inquiry, sheet: str = "", medical: bool = False
) -> Resolution:
    """`heading` is that of the column of codes. District 1 is not Hokkaido, nor 1101 a ward of Sapporo."""
    found = resolve(labels, medical)
    codes = list(dict.fromkeys(label.code for label in labels if label.code))
    is_vouched = any(label.name or label.prefecture for label in labels if label.code)
    if medical or is_vouched or found.level == "other" or not codes or max(map(len, codes)) > 4:
        return found
    unit = vocabulary.mention("grouping.unit", heading)
    if found.level != "prefecture" or unit == "prefecture" or len(found.areas) >= _NEARLY_ALL_PREFECTURES:
        return resolve(labels, own_codes=True) if unit == "district" else found
    if unit is None:
        first = next(iter(found.areas.values()))
        choices = {
            "prefectures": Message("areas.short_codes_prefectures", example=f"{first.code} {first.name}"),
            "own": Message("areas.short_codes_own"),
        }
        # An office numbers its districts from 1; a choice of prefectures seldom runs so.
        numbers = {area.code for area in found.areas.values()}
        default = "own" if numbers == {f"{n + 1:02d}" for n in range(len(found.areas))} else "prefectures"
        question = Message("areas.short_codes", codes=tuple(codes[:_SHOWN_CODES]))
        if inquiry.ask("short-codes", question, choices, default, sheet) != "own":
            return found
    return resolve(labels, own_codes=True)
