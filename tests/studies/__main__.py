"""The seeded simulations behind the figures in docs/methods.md: `python -m tests.studies`."""

from mai.readers.dispatch import read_file
from mai.readers.formats.input_file import InputFile
from tests.benchmarks.workbooks import NDB
from tests.studies import flags, hidden

for planted in (0, 20):
    figures = flags.study(1000, planted)
    print(f"{planted} planted:", ", ".join(f"{name} {value:.3f}" for name, value in figures.items()))

for name, cutoff in (("001258737.xlsx", ">=51"), ("001258761.xlsx", ">=126"), ("001258735.xlsx", ">=160")):
    if not NDB.is_dir():
        raise SystemExit("The study of hidden cells needs ../shared/data/ndb.")
    table = read_file(InputFile.at(NDB / name)).tables[0]
    for rule in hidden.RULES:
        figures = hidden.study(table, cutoff, rule, copies=60)
        print(
            f"{table.item} {cutoff}, {rule}:",
            ", ".join(f"{key} {value:.4g}" for key, value in figures.items()),
        )
