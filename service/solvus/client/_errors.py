"""What the client raises, and what it warns of."""

import inspect
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class FieldProblem:
    loc: tuple[str | int, ...]
    detail: str


class SolvusError(Exception):
    """A request that did not succeed. Branch on `code`, and show `detail` to people.

    Beside the service's codes there are two of the client's: `no_answer`, and `unexpected_answer`
    for one that is not Solvus's, such as a proxy's error page.
    """

    def __init__(self, problem: Mapping[str, Any], idempotency_key: str | None = None) -> None:
        super().__init__(problem, idempotency_key)
        self.problem = dict(problem)
        """All that the service said, such as the `option` that settles an ambiguous file."""
        self.code: str = problem["code"]
        self.detail: str = problem["detail"]
        self.status: int | None = problem.get("status")
        self.fields = [
            FieldProblem(tuple(it["loc"]), it["detail"]) for it in problem.get("fields", ())
        ]
        self.request_id: str | None = problem.get("request_id")
        self.idempotency_key = idempotency_key
        """Send the same request with it, and a write that did get through is not made twice."""

    def __str__(self) -> str:
        request = f", request {self.request_id}" if self.request_id else ""
        return f"{self.detail} [{self.code}{request}]"


class SolvusWarning(UserWarning):
    """One of an answer's `warnings`, or the points that failed with one `code`."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code, self.detail = code, detail

    def __str__(self) -> str:
        return f"{self.code}: {self.detail}"


def warn_caller(code: str, detail: str) -> None:
    """At the first line outside this package, since Python shows a warning once for each line."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(SolvusWarning(code, detail), stacklevel=level)
