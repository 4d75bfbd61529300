"""The areas of counted people, with the town asked for where the records do not give it."""

from collections.abc import Mapping, Sequence

from mai.domain.areas import Areas
from mai.domain.problems import InputError, Message, Problem
from mai.geo.by_code import check_digit
from mai.geo.gazetteer import places, towns_named
from mai.geo.mergers import ended
from mai.geo.resolve import Area, Label
from mai.readers import cells
from mai.readers.areas.resolution import resolve_areas
from mai.readers.inquiry import Inquiry
from mai.readers.layout import UnansweredError
from mai.readers.records.counting import Counted
from mai.readers.records.fields import Insurer

# For one tally: each of its areas as it will be looked up. One that is absent is left out.
Labels = dict[Label | Insurer, Label]
WHOLE_FILE = "area"  # the key of the question
TOWN_QUESTIONS = ("records.file_town", "records.insurer_town")


def _town(answer: str) -> Label:
    """From a code of five digits or six, or from a name that no other town has."""
    text = cells.text(answer)
    if len(text) == 6 and text.isdecimal() and check_digit(text[:5]) == text[5]:
        text = text[:5]
    code = text.zfill(5) if len(text) == 4 and text.isdecimal() else text
    if code in ended():
        return Label(code)
    found = [places()[code]] if code in places() else towns_named(text)
    if len(found) != 1:
        raise InputError(Message("records.not_a_town", answer=answer))
    return Label(found[0].code, found[0].name)


def town_of_file(inquiry: Inquiry, sheet: str) -> Label:
    return _town(inquiry.ask(WHOLE_FILE, Message("records.file_town"), sheet=sheet, carries=False))


def _town_of_insurer(number: str, inquiry: Inquiry, sheet: str) -> Label:
    question = Message("records.insurer_town", number=number)
    return _town(inquiry.ask(f"{WHOLE_FILE}-{number}", question, sheet=sheet))


def towns_of(counted: Counted, inquiry: Inquiry) -> tuple[Labels, list[Problem]]:
    records, people = counted.records, counted.tally.people_by_area()
    labels: Labels = {area: area for area in people if isinstance(area, Label)}
    insurers = [area for area in people if isinstance(area, Insurer)]
    most_are_placed = 2 * sum(people[area] for area in labels) >= sum(people.values())

    def is_given(key: str) -> bool:
        return inquiry.answers.given_key(key, records.file, records.sheet) is not None

    unanswered, unplaced, together = [], [], 0
    for insurer in insurers:
        has_own_answer = is_given(f"{WHOLE_FILE}-{insurer.number}")
        try:
            if is_given(WHOLE_FILE) and not has_own_answer:
                labels[insurer] = town_of_file(inquiry, records.sheet)
                together += bool(insurer.number)
            elif most_are_placed and not has_own_answer:
                unplaced.append(insurer)
            elif insurer.number:
                labels[insurer] = _town_of_insurer(insurer.number, inquiry, records.sheet)
            else:
                labels[insurer] = town_of_file(inquiry, records.sheet)
        except UnansweredError as error:  # go on, so that all are asked at once
            unanswered.append(error)
    if unanswered:
        raise unanswered[0]

    problems = []
    if unplaced:
        first = min(counted.tally.areas.first_records[insurer] for insurer in unplaced)
        problems.append(
            records.problem(Message("records.no_town"), sum(map(people.__getitem__, unplaced)), first)
        )
    if together > 1:
        message = Message("records.insurers_together", count=together)
        problems.append(Problem(message, "warning", records.file, records.sheet))
    return labels, problems


def place(
    labels: Sequence[Label], heading: str, inquiry: Inquiry
) -> tuple[Areas, Mapping[Label, str], Mapping[Label, Message]]:
    """Every person is somebody new: a ward beside its city is added to it, and no label is a total."""
    found = resolve_areas(labels, heading, inquiry)
    areas, warnings = dict(found.areas), dict(found.warnings)
    by_name = {area.name: area for area in found.areas.values()}
    for label in [label for label in labels if label not in areas]:
        name = label.name or label.code
        city = by_name.get(str(dict(warnings[label].values).get("city")))
        areas[label] = city or Area(label.code or name, name, "")
        warnings[label] = Message("records.ward_added" if city else "areas.unmatched", name=name)
    distinct = sorted({area.code: area for area in areas.values()}.values())
    codes = {label: area.code for label, area in areas.items()}
    return Areas(found.level, *zip(*distinct, strict=True)), codes, warnings
