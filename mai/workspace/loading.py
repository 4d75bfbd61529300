"""Opening files of every kind: zips and folders, saved work and saved answers included."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from mai.domain.problems import InputError, Message, Problem
from mai.domain.values import Table
from mai.readers.answers import Answers, learnt_from, merged, read_answers_file
from mai.readers.batch import holds_answers, kind_of
from mai.readers.dispatch import failure, read_together
from mai.readers.formats.ahead import read_ahead
from mai.readers.formats.bundles import unpack
from mai.readers.formats.input_file import InputFile
from mai.readers.layout import Layout
from mai.readers.loaded_file import LoadedFile
from mai.readers.questions import is_unanswered, problems_with_options, recalled
from mai.readers.records.criteria import Criteria
from mai.readers.skipped import fold_skipped
from mai.text.folding import folded
from mai.workspace.attempt import Attempt, attempt
from mai.workspace.saved import Saved, load
from mai.workspace.store import Choice, Workspace

Report = Callable[[Sequence[Problem]], None]
# The share that is done, and the file being read.
Progress = Callable[[float, str], None]


def _earlier_work(files: Iterable[InputFile]) -> Saved:
    """Every saved file and file of answers as one, with the settings of the last."""
    work = Saved(())
    for file in files:
        try:
            saved = (
                Saved((), answers=read_answers_file(file.data)) if holds_answers(file) else load(file.data)
            )
        except InputError as error:
            saved = Saved((failure(file.name, error.problem),))
        kept = saved if saved.choice or saved.criteria or saved.tools else work
        work = replace(kept, files=work.files + saved.files, answers=merged(work.answers, saved.answers))
    return work


def _batches(files: Sequence[InputFile]) -> list[list[InputFile]]:
    """Each file alone, but check-ups in XML together."""
    checkups = [file for file in files if kind_of(file) == "xml"]
    return [[file] for file in files if kind_of(file) != "xml"] + ([checkups] if checkups else [])


def as_loaded(tried: Attempt[LoadedFile]) -> LoadedFile:
    """The result or the error, with how it was read. A table keeps its bytes, to be corrected later."""
    layouts = tried.layouts.values()
    layout = Layout(
        tuple(sheet for each in layouts for sheet in each.sheets),
        tuple(decision for each in layouts for decision in each.decisions),
    )
    file = tried.files[0]
    if tried.result is None:
        assert tried.error
        return replace(failure(file.name, tried.error), read_as=layout, bundle=file.bundle)
    original = file.data if tried.kept().files else None
    return replace(tried.result, read_as=layout, original=original, bundle=file.bundle)


def open_files(
    given: Iterable[InputFile],
    answers: Answers | None = None,
    criteria: Criteria | None = None,
    progress: Progress | None = None,
    hold: Callable[[Attempt[LoadedFile]], None] | None = None,
    check: Callable[[list[InputFile]], None] | None = None,
) -> Saved:
    """What came of every file, with the settings saved among them and all the answers now known.

    A file that needs the user goes to `hold`; without that, its questions become warnings and errors.
    `check` sees the unpacked files before any is read.
    """
    files, answers = unpack(given), answers or Answers()
    if check:
        check(files)
    saved = {file for file in files if kind_of(file) == "saved" or holds_answers(file)}
    work = _earlier_work(file for file in files if file in saved)
    answers = replace(answers, remembered=merged(answers.remembered, work.answers))
    batches = _batches([file for file in files if file not in saved])
    attempts: dict[LoadedFile, Attempt[LoadedFile]] = {}
    for number, batch in enumerate(read_ahead(batches)):

        def report(share: float, done: int = number, name: str = batch[0].name) -> None:
            if progress:
                progress((done + share) / len(batches), name)

        report(0)
        tried = attempt(batch, partial(read_together, criteria=criteria, progress=report), answers)
        attempts[as_loaded(tried)] = tried
        for file in batch:
            file.release()

    found, remembered = [], answers.remembered
    for loaded in fold_skipped(list(attempts), files):
        if loaded not in attempts:
            found.append(loaded)
        elif hold and attempts[loaded].needs_user:
            hold(attempts[loaded])
        else:
            tried = attempts[loaded]
            asked = problems_with_options(tried.layouts, tried.error, several=len(files) > 1)
            notes = () if tried.error else (*recalled(tried.layouts, answers.remembered), *loaded.problems)
            found.append(replace(loaded, problems=(*asked, *notes)))
            remembered = merged(remembered, learnt_from(tried.layouts.values()))
    return replace(work, files=(*work.files, *found), answers=remembered)


def problems_about(workspace: Workspace, tables: Iterable[Table] | None) -> list[Problem]:
    """What was found in the files of these tables; with None, in the files that gave no table."""
    with_tables = {loaded.file for loaded in workspace.files if loaded.tables}
    wanted = {(table.item, table.year, table.areas.level) for table in tables or ()}
    chosen = {
        loaded.file
        for loaded in workspace.files
        if any((table.item, table.year, table.areas.level) in wanted for table in loaded.tables)
    }
    owner = {problem: loaded.file for loaded in workspace.files for problem in loaded.problems}
    return [
        problem
        for problem in workspace.problems
        if (file := owner.get(problem, problem.file)) in chosen
        or (tables is None and file not in with_tables)
    ]


def usable_workspace(opened: Saved, report: Report) -> Workspace:
    """Raises InputError if there is no table, or a file named by itself has a question without a default."""
    workspace = Workspace().adding(opened.files)
    errors = [problem for problem in workspace.problems if problem.severity == "error"]
    named = (problem for loaded in workspace.files if not loaded.bundle for problem in loaded.problems)
    if workspace.tables and not any(map(is_unanswered, named)):
        return workspace
    *others, last = sorted(folded(errors), key=is_unanswered) or [Problem(Message("workspace.no_tables"))]
    report(others)
    raise InputError(last.message, last.file, last.sheet, last.row)


def load_paths(paths: Sequence[Path], report: Report) -> tuple[Workspace, Choice | None]:
    """The files' workspace, and the choice saved with it."""
    opened = open_files(map(InputFile.at, paths))
    workspace = usable_workspace(opened, report)
    report(folded(workspace.problems))
    return workspace, opened.choice
