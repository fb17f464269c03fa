"""A function or object from a notebook or a script, on its way to a run's process."""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
from dataclasses import dataclass, field
from typing import Any

from bitskip.conformance.extras import require_extra
from bitskip.picture.errors import OptionError


@dataclass(frozen=True)
class Pickled:
    name: str
    data: bytes = field(repr=False)
    search_path: tuple[str, ...] = field(repr=False)  # for the modules that it imports

    @classmethod
    def of(cls, value: Any) -> Pickled:
        """With the code and globals of its own module as they are now, which may not be as in its file."""
        require_extra("study", "cloudpickle")
        import cloudpickle

        inner = getattr(value, "func", value)  # of a partial
        module = sys.modules.get(getattr(inner, "__module__", None) or "")
        if (
            not module
            or not _is_users(module)
            or module.__name__ in cloudpickle.list_registry_pickle_by_value()
        ):
            module = None
        try:
            if module:
                cloudpickle.register_pickle_by_value(module)
            data = cloudpickle.dumps(value)
        except Exception as error:
            raise OptionError(f"it cannot be sent to a run's process: {error}") from None
        finally:
            if module:
                cloudpickle.unregister_pickle_by_value(module)
        name = getattr(inner, "__name__", type(inner).__name__)
        return cls(name, data, tuple(map(os.path.abspath, sys.path)))

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    def load(self) -> Any:
        sys.path += [folder for folder in self.search_path if folder not in sys.path]
        return pickle.loads(self.data)

    def __str__(self) -> str:
        return f"<{self.name}>"


def _is_users(module: Any) -> bool:
    file = getattr(module, "__file__", None)
    package = module.__name__.partition(".")[0] if file else ""
    return (
        bool(file) and "-packages" not in str(file) and package not in (*sys.stdlib_module_names, "bitskip")
    )
