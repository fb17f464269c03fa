"""Reads the command line. A command is a function, and each of its parameters is annotated with a `Flag`."""

import argparse
import inspect
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from typing import Any, NoReturn, get_args, get_origin

from bitskip import __version__
from bitskip.commands.flags import Flag

COMMANDS = ("demo", "encode", "decode", "verify", "compare", "convert", "inspect", "study", "fuzz")
DESCRIPTION = """A video codec laboratory: H.264, with or without Adaptive Bit Skip (ABS), and HEVC.
Start with: bitskip demo"""
WIDTH = 110


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str | None) -> None:
        formatter = partial(argparse.RawDescriptionHelpFormatter, max_help_position=36, width=WIDTH)
        self.flags: dict[str, bool] = {"-h": False, "--help": False}  # whether each takes a value
        super().__init__(prog, f"{prog} {usage}", description, formatter_class=formatter, allow_abbrev=False)

    def format_help(self) -> str:
        return super().format_help().replace("usage:", "Usage:", 1)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"Usage: {self.usage}\nTry '{self.prog} -h' for help.\n\nError: {message}\n")

    def refuse(self, kind: str, word: str, known: Iterable[str]) -> NoReturn:
        from difflib import get_close_matches

        alike = " or ".join(get_close_matches(word, list(known)))
        self.error(f"there is no {kind} {word}" + (f"; did you mean {alike}?" if alike else ""))

    def values_of(self, words: Iterable[str]) -> dict[str, Any]:
        """Those that are given. Flags may stand anywhere, and a flag's value may start with a dash."""
        flags: list[str] = []
        others: list[str] = []
        rest = iter(words)
        for word in rest:
            if word == "--":
                others += rest
            elif word == "-" or not word.startswith("-"):
                others.append(word)
            elif (name := word.partition("=")[0] if word[1] == "-" else word[:2]) not in self.flags:
                self.refuse("flag", name, self.flags)
            elif self.flags[name] and word == name and (value := next(rest, None)) is not None:
                flags.append(f"{word}={value}")
            else:
                flags.append(word)
        return vars(self.parse_args([*flags, *(["--"] if others else []), *others]))

    def add(self, parameter: inspect.Parameter) -> None:
        annotation, flag = get_args(parameter.annotation)
        kind = next(iter(get_args(annotation)), annotation)  # of `kind | None`
        is_list = get_origin(kind) is list
        settings: dict[str, Any] = {"help": flag.help.replace("%", "%%"), "default": argparse.SUPPRESS}
        if kind is not bool:
            settings |= {"metavar": flag.metavar, "type": partial(_converted, str if is_list else kind, flag)}
        if flag.is_positional:
            if is_list:
                settings |= {"nargs": "*", "default": []}
            self.add_argument(parameter.name, **settings)
            return
        if kind is bool:
            settings["action"] = argparse.BooleanOptionalAction if flag.is_negatable else "store_true"
        elif is_list:
            settings["action"] = "append"
        is_required = parameter.default is parameter.empty
        action = self.add_argument(
            *flag.names_for(parameter.name), dest=parameter.name, required=is_required, **settings
        )
        self.flags |= dict.fromkeys(action.option_strings, kind is not bool)


def _converted(kind: Callable[[str], Any], flag: Flag, text: str) -> Any:
    try:
        value = kind(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a {'whole ' * (kind is int)}number") from None
    if flag.least is not None and value < flag.least:
        raise argparse.ArgumentTypeError(f"{value} is below {flag.least}")
    if flag.most is not None and value > flag.most:
        raise argparse.ArgumentTypeError(f"{value} is above {flag.most}")
    return value


def function_of(name: str) -> Callable[..., None]:
    return getattr(import_module(f"bitskip.commands.{name}"), name)


def parser_of(name: str) -> Parser:
    function = function_of(name)
    parameters = inspect.signature(function).parameters.values()
    parser = Parser(f"bitskip {name}", " ".join([*_needed(parameters), "[FLAGS]"]), inspect.getdoc(function))
    for parameter in parameters:
        parser.add(parameter)
    return parser


def _needed(parameters: Iterable[inspect.Parameter]) -> Iterator[str]:
    for parameter in parameters:
        flag = get_args(parameter.annotation)[1]
        if flag.is_positional:
            yield flag.metavar
        elif parameter.default is parameter.empty:
            yield f"{flag.names[0]} {flag.metavar}"


def command_in(words: list[str]) -> Callable[[], None]:
    """Ready to be called. Help and wrong usage end the process here."""
    if words and words[0] in COMMANDS:
        return partial(function_of(words[0]), **parser_of(words[0]).values_of(words[1:]))
    summaries = (f"  {name:9}{str(function_of(name).__doc__).splitlines()[0]}" for name in COMMANDS)
    parser = Parser("bitskip", "COMMAND ...", "\n".join([DESCRIPTION, "\ncommands:", *summaries]))
    parser.add_argument("--version", action="version", version=f"bitskip {__version__}")
    parser.flags["--version"] = False
    if words and not words[0].startswith("-"):
        parser.refuse("command", words[0], COMMANDS)
    parser.values_of(words[:1])
    parser.print_help(sys.stderr)
    parser.exit(2)
