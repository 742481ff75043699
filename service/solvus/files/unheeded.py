"""Options that fill a gap in a file give way to what the file itself says, with a warning."""

import re

import numpy as np

from solvus.domain.fluids.cosolvents import cosolvent_name
from solvus.domain.fluids.solvents import CO2_NAME, solvent_name
from solvus.domain.notices import Notice, WarningCode
from solvus.files.found import Columns
from solvus.files.options import Options
from solvus.store.columns import fractions_in

_SHARE = re.compile(r"(\d*\.?\d+)\s*([a-z]*)\s*%", re.IGNORECASE)


def unheeded_options(datasets: list[Columns], options: Options) -> list[Notice]:
    """Each must hold for some dataset. It need not for all: another table may have its own."""
    facts = {
        name: f"gives its own {name}"
        for name in ("temperature", "pressure")
        if (stated := getattr(options, name)) is not None
        and not any(np.isclose(it[name], stated).all() for it in datasets)
    }
    if options.solvent and not any(
        np.all(it.get("solvent", CO2_NAME) == solvent_name(options.solvent)) for it in datasets
    ):
        facts["solvent"] = "gives its own solvent"
    if options.cosolvent is not None and (fact := _against(options.cosolvent, datasets)):
        facts["cosolvent"] = fact
    return [
        Notice(
            WarningCode.OPTION_IGNORED,
            f"`{name}` is for a table that leaves this open, but the file {fact}, which was kept.",
            cause=f"The file {fact}.",
            option=name,
        )
        for name, fact in facts.items()
    ]


def _against(stated: str, datasets: list[Columns]) -> str | None:
    """What the file says against the stated cosolvent."""
    found = [(name, x) for it in datasets for name, x in fractions_in(it).items() if x.any()]
    in_file = f"has {', '.join(dict.fromkeys(name for name, _ in found)) or 'no cosolvent'}"
    if stated.lower() == "none":
        return in_file if found else None
    words = _SHARE.sub(" ", stated).split()
    # The name may stand among other words, as in "CO2 with 5 mol% of ethyl acetate".
    spans = (words[start : start + size] for start in range(len(words)) for size in range(1, 6))
    names = {cosolvent_name(" ".join(it).strip("(),")) for it in spans}
    if not (own := [fractions for name, fractions in found if name in names]):
        return in_file
    share = _SHARE.search(stated)
    if not share or share[2].lower() not in ("", "mol", "mole"):
        return None
    agrees = any(np.allclose(it[it > 0], float(share[1]) / 100) for it in own)
    return None if agrees else "gives its own fractions"
