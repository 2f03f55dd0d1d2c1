"""The `sidesway` command. Exit status: 0 done, 1 some case or column failed, 2 bad input, 130 interrupted."""

import atexit
import gc
import io
import logging
import os
import sys
import warnings
from typing import Annotated

import typer

import sidesway
from sidesway.cli import analyse, check, fit, review
from sidesway.cli.output import say
from sidesway.models.errors import InputError, InputWarning, SideswayError

MOST_WARNINGS = 50

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    *(analyse.run, analyse.search, analyse.trace, review.bins, review.export, review.report, review.list_),
    *(review.compare, fit.calibrate, analyse.reliability, analyse.study, analyse.validate, check.check),
):
    app.command(command.__name__.rstrip("_"))(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"sidesway {sidesway.__version__}")
        raise typer.Exit


@app.callback()
def _root(version: Annotated[bool, typer.Option("--version", callback=_print_version, is_eager=True)] = False) -> None:
    """Where is a column design method unsafe, and by how much?"""


def _show_warnings_plainly() -> None:
    seen: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) in seen:
            return
        seen.add(str(message))
        shown = len(seen)
        if shown <= MOST_WARNINGS + 1:
            say(f"warning: {message if shown <= MOST_WARNINGS else 'further warnings are not shown'}")

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            say(record.getMessage())

    logging.getLogger("sidesway").addHandler(Notes())
    warnings.showwarning = show
    warnings.simplefilter("always", InputWarning)


def main() -> None:
    # Loading the libraries makes many objects and no garbage. Collecting less often saves a fifth of that time.
    gc.set_threshold(100_000)
    # Nor is there anything to gain from collecting at the exit, which takes half a second after a large table.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    _show_warnings_plainly()
    try:
        app(prog_name="sidesway")
    except SideswayError as error:
        for problem in error.problems if isinstance(error, InputError) else [str(error)]:
            say(f"error: {problem}")
        sys.exit(2)
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        say(f"error: {error.filename or 'output'}: {error.strerror or error}")
        sys.exit(2)
    except SystemExit as ending:
        if ending.code == 130:
            say("Interrupted. Finished cases are stored, and the same command resumes.")
        raise
