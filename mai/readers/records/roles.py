"""Which columns of a sheet of records are used, and for what."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from mai.domain.problems import InputError, Message
from mai.readers import vocabulary
from mai.readers.formats.grid import Grid, column_letter
from mai.readers.inquiry import Inquiry
from mai.readers.layout import IGNORE, Choices
from mai.readers.records.criteria import AgeAt
from mai.readers.records.headings import BOTH_PRESSURES, MEASURES, Heading, read_heading
from mai.readers.records.sheets import is_fkac167

_LABELS = (
    *("area_code", "area_name", "prefecture", "postal_code", "address", "insurer", "year", "exam_date"),
    *("sex", "age", "birth_date", "birth_era", "person"),
)
OFFERED: Choices = {
    **{role: Message(f"records.role_{role}") for role in (*_LABELS, BOTH_PRESSURES)},
    **{test: Message(f"item.{test}") for test in MEASURES if test != BOTH_PRESSURES},
}
_AREA_KINDS = ("town", "district", "insurer", "wider")
_READINGS = ("mean", "second")
_NONE = "none"


@dataclass(frozen=True)
class Column:
    at: int
    text: str
    heading: Heading

    @property
    def letter(self) -> str:
        return column_letter(self.at)

    @property
    def label(self) -> str:
        return f"{self.letter}: {self.text}"


# The columns of each role, best first. A test's further columns fill the blanks of its first.
Roles = dict[str, list[Column]]


def _rank(kind: str, order: Sequence[str]) -> int:
    return order.index(kind) if kind in order else len(order)


@dataclass(frozen=True)
class _Chooser:
    """Chooses among the columns that claim one role, and asks where their headings do not settle it."""

    inquiry: Inquiry
    grid: Grid
    row: int
    year: int | None
    age_at: AgeAt

    def _ask(self, role: str, question: str, columns: list[Column], default: str | None) -> list[Column]:
        choices: dict[str, Message | str] = {column.letter: column.label for column in columns}
        choices[_NONE] = Message("role.ignore")
        message = Message(
            question, test=OFFERED.get(role, ""), columns=tuple(column.label for column in columns)
        )
        key = f"column-{role.replace('_', '-')}"
        answer = self.inquiry.ask(key, message, choices, default, self.grid.sheet, self.row)
        return [column for column in columns if column.letter == answer]

    def _latest(self, role: str, columns: list[Column]) -> list[Column]:
        """Of a test's columns for several years, this year's."""
        years = {column.heading.year for column in columns}
        if len(years) == 1:
            return columns
        if self.year and years & {self.year, None}:
            return [column for column in columns if column.heading.year in (self.year, None)]
        latest = max(columns, key=lambda column: column.heading.year or 9999)
        return self._ask(role, "records.which_year_column", columns, latest.letter)

    def test(self, role: str, claims: list[Column], is_needed: bool) -> list[Column]:
        """`is_needed`: nothing can be counted without it."""
        flags = [column for column in claims if column.heading.is_flag]
        named = [column for column in claims if column not in flags and column.heading.unclear != "name"]
        if not named:
            vague = [column for column in claims if column not in flags]
            return vague and self._ask(role, "records.is_it_test", vague, None if is_needed else _NONE)
        columns = sorted(
            self._latest(role, named),
            key=lambda c: (
                bool(c.heading.unclear),
                c.heading.scale == "jds",
                _rank(c.heading.kind, _READINGS),
            ),
        )
        if not is_fkac167(self.grid):  # whose headings repeat, and have qualifiers of their own
            if len({vocabulary.fold(column.text) for column in columns}) < len(columns):
                columns = self._ask(role, "records.which_column", columns, None)
            elif any(column.heading.unclear for column in columns):
                question = "records.which_column" if columns[1:] else "records.is_it_test"
                columns = self._ask(role, question, columns, columns[0].letter)
        return columns and columns + flags

    def _one_area(self, columns: list[Column]) -> list[Column]:
        """Where people live, rather than where they were examined."""
        homes = [column for column in columns if vocabulary.mention("checkups.home", column.text)]
        if len(homes or columns) < 2:
            return homes or columns
        return self._ask(columns[0].heading.role, "records.which_area_column", columns, columns[0].letter)

    def area(self, roles: Roles) -> Roles:
        """A code and a name of one kind: a municipality rather than the health centre that it belongs to."""
        by_kind: Roles = defaultdict(list)
        for column in roles.get("area_name", []) + roles.get("area_code", []):
            by_kind[column.heading.kind].append(column)
        kinds = sorted(by_kind, key=lambda kind: _rank(kind, _AREA_KINDS))
        rivals = [column for kind in kinds[:2] for column in by_kind[kind]]
        chosen = by_kind[kinds[0]] if kinds else []
        if "district" in kinds[:2] and kinds[1:2] not in ([], ["wider"]):
            is_local = any(vocabulary.mention("checkups.local", column.text) for column in rivals)
            if not is_local and sorted(c.heading.role for c in rivals) == ["area_code", "area_name"]:
                chosen = rivals  # area_code beside municipality
            else:
                firsts = [by_kind[kind][0] for kind in kinds]
                answer = self._ask("area", "records.which_area_column", firsts, firsts[0].letter)
                chosen = by_kind[answer[0].heading.kind] if answer else []
        if chosen and chosen[0].heading.kind == "insurer":
            chosen += [replace(c, heading=Heading("area_code")) for c in roles.pop("insurer", [])]
        return {
            role: self._one_area([column for column in chosen if column.heading.role == role])
            for role in ("area_code", "area_name")
        }

    def label(self, role: str, claims: list[Column]) -> list[Column]:
        if role == "person":  # a household's number only tells apart people who have numbers of their own
            own = [column for column in claims if column.heading.kind != "household"][:1]
            return own and own + [column for column in claims if column.heading.kind == "household"]
        order = (self.age_at, "any", "fiscal-year", "exam", "band")
        return [min(claims, key=lambda column: _rank(column.heading.kind, order))]


def _require(roles: Roles, row: int) -> None:
    present = {
        "sex": "sex" in roles,
        "age": roles.keys() & {"age", "birth_date"},
        "tests": roles.keys() & set(MEASURES),
    }
    if needs := tuple(Message(f"records.needs_{name}") for name, found in present.items() if not found):
        raise InputError(Message("table.columns_missing", needs=needs), row=row)


def _choose(claims: Roles, chooser: _Chooser, tests: Collection[str]) -> Roles:
    is_needed = all(c.heading.unclear == "name" for test in MEASURES for c in claims.get(test, []))
    roles = chooser.area(claims)
    for role, columns in claims.items():
        if role in tests:
            roles[role] = chooser.test(role, columns, is_needed)
        elif role not in (*roles, *MEASURES):
            roles[role] = chooser.label(role, columns)
    return roles


def choose_roles(
    grid: Grid,
    header: tuple[int, int],
    texts: Sequence[str],
    inquiry: Inquiry,
    tests: Collection[str],
    year: int | None,
    age_at: AgeAt,
) -> Roles:
    """Only `tests` are of use. `year` is the sheet's own. Empty if the user has left the sheet out."""
    columns = [Column(at, text, read_heading(text)) for at, text in enumerate(texts)]
    unclear = {column.at for column in columns if column.heading.unclear}

    def note(roles: Sequence[str]) -> Sequence[tuple[str, bool]]:
        noted = inquiry.columns(grid, header, texts, roles, OFFERED, unclear, personal=True)
        return [(column.role, column.basis == "answered") for column in noted]

    claims: Roles = defaultdict(list)
    answered: Roles = defaultdict(list)
    noted = note([column.heading.role for column in columns])
    for column, (role, is_answer) in zip(columns, noted, strict=True):
        if role != IGNORE:
            heading = column.heading if role == column.heading.role else Heading(role)
            (answered if is_answer else claims)[role].append(replace(column, heading=heading))
    row = sum(header)
    if noted and all(role == IGNORE for role, _ in noted) and any(is_answer for _, is_answer in noted):
        return {}
    _require(claims | answered, row)
    if twice := next((role for role in _LABELS if role != "person" and answered.get(role, [])[1:]), None):
        raise InputError(Message("records.role_twice", role=OFFERED[twice]), row=row)

    overruled = set(answered)
    if overruled & {"area_code", "area_name", "postal_code", "address", "insurer"}:
        overruled |= {"area_code", "area_name"}
    open_claims = {role: its for role, its in claims.items() if role not in overruled}
    chosen = _choose(open_claims, _Chooser(inquiry, grid, row, year, age_at), tests) | answered
    roles = {role: its for role, its in chosen.items() if its and (role in tests or role not in MEASURES)}
    used = {column.at: role for role, its in roles.items() for column in its}
    note([used.get(at, IGNORE) for at in range(len(texts))])
    return roles
