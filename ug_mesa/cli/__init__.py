"""The `ug-mesa` command. Each subcommand is a module here that imports its heavy parts late."""

import errno
import io
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from ug_mesa.errors import InputError

COMMANDS = ("run", "sweep", "plot", "app", "paper", "theory", "compare")
BAD_INPUT, FAILURE, INTERRUPTED = 2, 1, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return import_module(f"{__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        """Turn what a user can cause into one line and an exit code."""
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda text, *_, **__: _tell(f"Warning: {text}")
                return super().invoke(ctx)
        except InputError as error:
            message, code = f"Error: {error}", BAD_INPUT
        except KeyboardInterrupt:
            message, code = "Interrupted.", INTERRUPTED
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise
            bad_path = isinstance(error, _BAD_PATH) or error.errno == errno.ENAMETOOLONG
            message, code = f"Error: {error}", BAD_INPUT if bad_path else FAILURE
        _tell(message)
        raise click.exceptions.Exit(code)


_BAD_PATH = FileNotFoundError | FileExistsError | NotADirectoryError | IsADirectoryError


def _tell(message: str) -> None:
    click.echo(message, err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ug-mesa")
def main() -> None:
    """The Ultimatum Game with imitation and a cost of living."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console need not know every letter
        sys.stdout.reconfigure(errors="backslashreplace")
