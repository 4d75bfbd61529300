"""The `mai` command: alone it starts the dashboard; subcommands do the pages' work in batch."""

import argparse
import gc
import io
import locale
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path

from mai.domain.problems import InputError
from mai.resources import APP_DIR
from mai.text import LANGUAGES, Translator, language_of
from mai.workspace.start_files import hand_over

COMMANDS = {
    "analyze": "mai.commands.analyze",
    "priorities": "mai.commands.priorities",
    "onset": "mai.commands.onset",
    "regress": "mai.commands.regress",
    "simulate": "mai.tools.simulator.command",
    "tabulate": "mai.commands.tabulate",
    "mortality": "mai.tools.mortality.command",
    "survey": "mai.tools.survey.command",
}
_BAD_INPUT = 2


def _translator(arguments: Sequence[str]) -> Translator:
    parser = argparse.ArgumentParser(prog="mai", add_help=False, allow_abbrev=False)
    parser.add_argument("--lang", choices=LANGUAGES)
    system = os.environ.get("LC_ALL") or os.environ.get("LANG") or locale.getlocale()[0]
    return Translator(parser.parse_known_args(arguments)[0].lang or language_of(system))


def _parser(arguments: Sequence[str], t: Translator) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="mai", description=t("cli.about"), allow_abbrev=False)
    parser.add_argument("--lang", choices=LANGUAGES, help=t("cli.lang"))
    parser.set_defaults(port=None, no_browser=False, paths=[])
    commands = parser.add_subparsers(dest="command")
    opening = commands.add_parser("open", help=t("workspace.open"), allow_abbrev=False)
    opening.add_argument("paths", nargs="+", type=Path, metavar="PATH")
    opening.add_argument("--lang", choices=LANGUAGES, help=t("cli.lang"))
    for starter in (parser, opening):  # without a default, these may stand before or after `open`
        starter.add_argument("--port", type=int, default=argparse.SUPPRESS, help=t("cli.port"))
        starter.add_argument(
            "--no-browser", action="store_true", default=argparse.SUPPRESS, help=t("cli.no_browser")
        )
    for name in COMMANDS:
        command = commands.add_parser(name, help=t(f"cli.{name}"), allow_abbrev=False)
        command.add_argument("--lang", choices=LANGUAGES, help=t("cli.lang"))
        if name in arguments:  # import only the command in use: the others' libraries are slow to load
            import_module(COMMANDS[name]).add_arguments(command, t)
    return parser


def _start_dashboard(args: argparse.Namespace) -> int:
    hand_over(args.paths)
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(APP_DIR / "dashboard.py")]
    if args.port:
        command += ["--server.port", str(args.port)]
    if args.no_browser:
        command += ["--server.headless", "true"]
    if os.name == "posix":  # hand the process over, so that a signal reaches the server
        os.execv(sys.executable, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 0


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """What is imported inside this lasts as long as the process, so the collector need never scan it."""
    gc.disable()
    yield
    gc.freeze()
    gc.set_threshold(20_000)
    gc.enable()


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    t = _translator(arguments)
    if argv is None:  # no matrix here is large enough to share out, and idle threads spin for a while
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with _collecting_seldom() if argv is None else nullcontext():  # a caller's process is left as it is
        args = _parser(arguments, t).parse_args(arguments)
    try:
        if args.command in (None, "open"):
            return _start_dashboard(args)
        import_module(COMMANDS[args.command]).run(args, t)
        sys.stdout.flush()
    except InputError as error:
        print(t.problem(error.problem), file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:  # `mai analyze … | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if argv is None:
        gc.freeze()  # spares a last collection as the process ends
    return 0
