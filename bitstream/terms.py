"""`this.count + 1` is short for `lambda header: header["count"] + 1`."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any


def _combining(operation: Callable[[Any, Any], Any]) -> Any:
    def combine(term: Term, other: Any) -> Term:
        own = term.evaluate
        if isinstance(other, Term):
            return Term(lambda header: operation(own(header), other.evaluate(header)))
        return Term(lambda header: operation(own(header), other))

    return combine


class Term:
    def __init__(self, evaluate: Callable[[Any], Any]) -> None:
        self.evaluate = evaluate

    def __call__(self, header: Any) -> Any:
        return self.evaluate(header)

    def __getitem__(self, name: str) -> Any:
        return Term(operator.itemgetter(name)) if self is this else _combining(operator.getitem)(self, name)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self[name]

    __add__, __mul__, __mod__, __or__ = map(
        _combining, (operator.add, operator.mul, operator.mod, operator.or_)
    )
    __eq__, __ne__, __lt__, __ge__ = map(_combining, (operator.eq, operator.ne, operator.lt, operator.ge))

    def __neg__(self) -> Any:
        return 0 - self

    __rsub__ = _combining(lambda own, other: other - own)


this = Term(lambda header: header)
