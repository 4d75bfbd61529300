"""The seeded simulations behind the figures in docs/methods.md: `python -m tests.studies`."""

from mai.readers.dispatch import read_file
from mai.readers.formats.input_file import InputFile
from tests.benchmarks.workbooks import DATA
from tests.studies import flags, hidden, panels


def report(subject, figures):
    print(f"{subject}:", ", ".join(f"{name} {value:.4g}" for name, value in figures.items()), flush=True)


for planted in (0, 20):
    report(f"{planted} planted", flags.study(1000, planted))
for spread in (0, 0.6):
    for years in (1, 3, 5):
        report(f"{years} pooled years, spread {spread}", panels.pooling(200, years, spread))
report("False alarms per nation", panels.false_alarms(200))
for size in (2200, 20_000, 500_000):
    report(f"Onset, {size} examinees", panels.onset(2000, size))
report("Onset, incidence rising", panels.onset(2000, 20_000, "active"))

for name, cutoff in (("001258737.xlsx", ">=51"), ("001258761.xlsx", ">=126"), ("001258735.xlsx", ">=160")):
    if not DATA.is_dir():
        raise SystemExit("The study of hidden cells needs ../shared/data/ndb.")
    table = read_file(InputFile.at(DATA / "ndb" / name)).tables[0]
    for rule in hidden.RULES:
        report(f"{table.item} {cutoff}, {rule}", hidden.study(table, cutoff, rule, copies=60))
