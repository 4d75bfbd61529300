"""A reader's look at one file: it notes each decision here, and gets back the user's answer if there is one.

The caller makes the `Inquiry`, and so still has its layout when the reader raises.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from mai.domain.problems import InputError, Message
from mai.readers.answers import (
    HEADER,
    KIND,
    NO_SHEETS,
    Answers,
    header_rows,
    identity_of,
    memory_key,
    shape_of,
)
from mai.readers.formats.grid import Grid, column_letter
from mai.readers.layout import (
    IGNORE,
    Basis,
    Choices,
    Column,
    Decision,
    Layout,
    SheetColumns,
    UnansweredError,
)
from mai.readers.preview import headings_may_be_a_person

YES_NO: Choices = {"yes": Message("ask.yes"), "no": Message("ask.no")}


class Inquiry:
    def __init__(self, file: str = "", answers: Answers | None = None) -> None:
        self.file = file
        self.answers = answers or Answers()
        self._sheets: dict[str, SheetColumns] = {}
        self._decisions: dict[str, Decision] = {}

    @property
    def layout(self) -> Layout:
        return Layout(tuple(self._sheets.values()), tuple(self._decisions.values()))

    def header(self, grid: Grid) -> tuple[int, int] | None:
        """The heading rows (top from 0, depth), if the user has said which they are."""
        if (given := self._given(HEADER, grid.sheet)) is not None:
            rows = header_rows(given)
            if not rows or sum(rows) > len(grid.head):
                raise InputError(Message("ask.bad_header", answer=given), self.file, grid.sheet)
            return rows
        return self._recognised(grid)[0]

    def kind(self, grids: Sequence[Grid], guess: str, choices: Choices) -> str:
        """Which reader the file goes to, before any has looked at it."""
        remembered = (self._recognised(grid)[1].get(KIND) for grid in grids)
        answer = self._given(KIND, "", choices) or next((k for k in remembered if k in choices), None)
        return self._decide(Decision(KIND, Message("ask.kind"), guess, "stated", choices), answer)

    def columns(
        self,
        grid: Grid,
        header: tuple[int, int],
        headings: Sequence[str],
        roles: Sequence[str],
        offered: Choices,
        guessed: Collection[int] = (),
        personal: bool = False,
    ) -> tuple[Column, ...]:
        """Note each column's role, and get them back with the user's corrections.

        Call this before asking anything, and before refusing a sheet for a missing column.
        `guessed` are the columns whose heading does not state their role.
        """
        top, depth = header
        shape, identity = shape_of(grid.head[top : top + depth]), identity_of(self.file, grid)
        offered = {IGNORE: Message("role.ignore"), **offered}
        remembered = {**self.answers.remembered.get(shape, {}), **self.answers.remembered.get(identity, {})}
        if personal and headings_may_be_a_person(grid, top, depth):
            headings = [""] * len(headings)
        columns = []
        for at, (heading, role) in enumerate(zip(headings, roles, strict=True)):
            key = column_letter(at)
            answer = self._given(key, grid.sheet, offered)
            if answer is None and heading:
                answer = self._given(heading, grid.sheet, offered)
            if answer is None and remembered.get(key) in offered:
                answer = remembered[key]
            basis: Basis = "answered" if answer else "guessed" if at in guessed else "stated"
            columns.append(Column(heading, answer or role, basis))
        self._sheets[grid.sheet] = SheetColumns(
            grid.sheet,
            top,
            depth,
            tuple(columns),
            offered,
            shape,
            identity,
            personal,
            self.header(grid) == header,
        )
        return tuple(columns)

    def stated(
        self, key: str, topic: Message, value: str, choices: Choices | None = None, sheet: str = ""
    ) -> str:
        """What the file itself says. With `choices`, the user can overrule it."""
        # An answer about another file never outweighs what this one says.
        decision = Decision(key, topic, value, "stated", choices or {}, carries=False, sheet=sheet)
        return self._decide(decision, self._answer(decision) if choices else None)

    def assume(
        self, key: str, topic: Message, value: str, choices: Choices | None = None, sheet: str = ""
    ) -> str:
        """A guess too safe to ask about. It is shown, and with `choices` the user can overrule it."""
        decision = Decision(key, topic, value, "guessed", choices or {}, sheet=sheet)
        return self._decide(decision, self._answer(decision) if choices else None)

    def ask(
        self,
        key: str,
        question: Message,
        choices: Choices | None = None,
        default: str | None = None,
        sheet: str = "",
        row: int | None = None,
        carries: bool = True,
        about: str = "",
    ) -> str:
        """The user's answer, else the default. Raises `UnansweredError` where there is neither.

        A key is asked once in a file. Without `choices` the answer is typed, and the reader checks it.
        `carries` is false for what belongs to this file alone, such as its year or its town.
        With `about`, the wording that raised the question, an answer carries only to the same wording.
        """
        decision = Decision(
            key, question, default, "guessed", choices or {}, True, carries, sheet, row, about
        )
        return self._decide(decision, self._answer(decision))

    def doubt(
        self, key: str, finding: Message, sheet: str = "", row: int | None = None, mild: bool = False
    ) -> None:
        """A result failed a test of sense. Returns only if the user has said to use it all the same.

        What is `mild` is odd but possible, and is used unless the user objects.
        """
        question, default = Message("ask.use_anyway", finding=finding), "yes" if mild else None
        if self.ask(key, question, YES_NO, default, sheet, row, carries=False) == "no":
            raise InputError(finding, self.file, sheet, row)

    def _given(self, key: str, sheet: str, choices: Choices | None = None) -> str | None:
        if (entry := self.answers.given_key(key, self.file, sheet)) is None:
            return None
        answer = self.answers.given[entry]
        if choices and answer not in choices:
            if not self.answers.typed:
                return None
            message = Message("ask.bad_answer", key=key, answer=answer, choices=tuple(choices))
            raise InputError(message, self.file, sheet)
        return answer

    def _answer(self, decision: Decision) -> str | None:
        given = self._given(decision.key, decision.sheet, decision.choices)
        if given is not None:
            return given
        sheets = self._sheets.values()
        shapes = [sheet.shape for sheet in sheets if sheet.is_used] if sheets else [NO_SHEETS]
        for fingerprint in (*(sheet.identity for sheet in sheets), *(shapes if decision.carries else ())):
            answer = self.answers.remembered.get(fingerprint, {}).get(memory_key(decision))
            if answer is not None and (answer in decision.choices or not decision.choices):
                return answer
        return None

    def _recognised(self, grid: Grid) -> tuple[tuple[int, int] | None, Mapping[str, str]]:
        """Heading rows that the user once pointed out, wherever they now stand, and the answers with them."""
        for shape, answers in self.answers.remembered.items():
            if rows := header_rows(answers.get(HEADER, "")):
                for top in (rows[0], *range(len(grid.head))):
                    if shape_of(grid.head[top : top + rows[1]]) == shape:
                        return (top, rows[1]), answers
        return None, {}

    def _decide(self, decision: Decision, answer: str | None) -> str:
        if answer is not None:
            decision = replace(decision, value=answer, basis="answered")
        earlier = self._decisions.get(decision.key)
        if earlier is None or decision.value is None or (decision.is_open and not earlier.is_open):
            self._decisions[decision.key] = decision
        if decision.value is None:
            raise UnansweredError(decision, self.file)
        return decision.value


class Inquiries:
    """One inquiry for each file of a batch, all with the same answers."""

    def __init__(self, answers: Answers | None = None) -> None:
        self.answers = answers or Answers()
        self.by_file: dict[str, Inquiry] = {}

    def of(self, file: str) -> Inquiry:
        if file not in self.by_file:
            self.by_file[file] = Inquiry(file, self.answers)
        return self.by_file[file]

    @property
    def layouts(self) -> dict[str, Layout]:
        return {file: inquiry.layout for file, inquiry in self.by_file.items()}
