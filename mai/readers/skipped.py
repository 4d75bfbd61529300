"""What a zip or folder holds besides tables, listed once."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from mai.domain.problems import Message, Problem
from mai.readers.formats.input_file import InputFile
from mai.readers.loaded_file import LoadedFile
from mai.text.folding import some_of

# The errors of a file that was never meant to be analysed. Any other error is a table's, and stays one.
_NO_TABLE = {
    "file.empty",
    "file.not_a_table",
    "file.wrong_format",
    "table.no_rows",
    "own.not_geojson",
    "ndb.means",
    "ndb.cga",
    "ndb.other_statistics",
}
_FAR_FROM_A_TABLE = 3  # missing, of area, age, examinees and cases
_MOST_NAMED = 30


def _is_no_table(loaded: LoadedFile) -> bool:
    def says_so(error: Message) -> bool:
        missing = dict(error.values).get("needs") if error.key == "table.columns_missing" else ()
        return error.key in _NO_TABLE or (isinstance(missing, tuple) and len(missing) >= _FAR_FROM_A_TABLE)

    errors = [problem.message for problem in loaded.problems if problem.severity == "error"]
    return bool(errors) and all(map(says_so, errors))


def fold_skipped(loaded: Sequence[LoadedFile], files: Sequence[InputFile]) -> list[LoadedFile]:
    """`loaded`, with one entry for each bundle in place of its members that are no tables."""
    bundle_of = {file.name: file.bundle for file in files}
    kept, skipped = [], defaultdict(list)
    for each in loaded:
        if bundle_of.get(each.file) and _is_no_table(each):
            skipped[bundle_of[each.file]].append(each.file)
        else:
            kept.append(each)
    sizes = Counter(file.bundle or file.name for file in files)
    for bundle, names in skipped.items():
        listed = some_of(names, _MOST_NAMED)
        if len(names) < sizes[bundle]:
            problem = Problem(Message("bundle.skipped", count=len(names), names=listed), "info", bundle)
            kept.append(LoadedFile(bundle, Message("bundle.layout"), problems=(problem,)))
        else:
            problem = Problem(Message("bundle.no_tables", names=listed), "error", bundle)
            kept.append(LoadedFile(bundle, problems=(problem,)))
    return kept
