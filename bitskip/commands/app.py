"""Builds the Typer application from the commands that a run needs."""

from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from bitskip import __version__


def make_app(commands: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_bitskip,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name in commands:
        app.command(name)(getattr(import_module(f"bitskip.commands.{name}"), name))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"bitskip {__version__}")
        raise typer.Exit


def _bitskip(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """A video codec laboratory: H.264, with or without Adaptive Bit Skip (ABS), and HEVC intra.

    Start with: bitskip demo
    """
