import os
from pathlib import Path

import plotly.graph_objects as go
import pytest
from hypothesis import HealthCheck, settings

from mai.charts import base
from mai.cli import main

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def unavailable(reason):
    """Skip on a developer's machine; in CI nothing may be skipped."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder of real workbooks and reference values, which lies beside the repository."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        unavailable("../shared/data is absent")
    return folder


@pytest.fixture
def run_mai(capsys):
    """Run the command line in this process; gives (exit code, standard output, standard error)."""

    def run(*arguments):
        code = main(["--lang", "en", *map(str, arguments)])
        return (code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def validate_figures(monkeypatch):
    """The product skips Plotly's validation for speed, so every figure built in a test gets it."""
    build = base.figure

    def validated(*arguments, **options):
        figure = build(*arguments, **options)
        go.Figure(figure)
        return figure

    monkeypatch.setattr(base, "figure", validated)
