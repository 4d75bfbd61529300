"""Measure each speed figure beside its baseline: `python -m tests.benchmarks [PART ...]`."""

import argparse
import os
import platform
from importlib import import_module

PARTS = ("workbooks", "analysis", "scaling", "tabulate", "redraw", "visitors")

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy has its bytecode, as the baselines do
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="|".join(PARTS))
print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| Work | Measured | Baseline | Ratio | Target | |\n|---|---|---|---|---|---|")
for part in parser.parse_args().parts or PARTS:
    import_module(f"tests.benchmarks.{part}").run()
