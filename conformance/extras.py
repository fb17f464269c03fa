"""Says which extra brings a library that is not installed."""

from importlib.util import find_spec

from bitskip.picture.errors import BitskipError


class MissingExtra(BitskipError, ImportError):
    pass


def require_extra(extra: str, *modules: str) -> None:
    for module in modules:
        if not find_spec(module):
            raise MissingExtra(
                f"{module} is not installed; in Bitskip's folder, run: pip install '.[{extra}]'"
            )
