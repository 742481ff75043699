"""Flags that fill a gap in a file must not contradict what the file itself says."""

from solvus.answers.base import Json
from solvus.cli.terminal import fail
from solvus.domain.notices import WarningCode


def check_stated(warnings: list[Json], options: Json) -> None:
    """An import only warns of such a flag. Before a fit, it was most likely meant to select."""
    for warning in (it for it in warnings if it["code"] == WarningCode.OPTION_IGNORED):
        flag, fact = warning["option"], warning["cause"]
        select = _selection(flag, options[flag])
        fail(
            f"--{flag} is for a table that leaves this open, but {fact[0].lower()}{fact[1:]} Leave "
            f"the flag out. To fit some of the rows, give --select {select}."
        )


def _selection(flag: str, stated: str) -> str:
    if flag in ("temperature", "pressure"):
        return f"{flag}:LOWEST..HIGHEST"
    if stated.lower() == "none":
        return f"{flag}:none"
    return f"{flag}:NAME" + " --select cosolvent_fraction:LOWEST..HIGHEST" * ("%" in stated)
