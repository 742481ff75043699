"""The tables of a LaTeX source. No macro is expanded, and no file that it names is opened."""

import re
import unicodedata
from collections.abc import Iterator

from solvus.files.grids import (
    Allowance,
    Found,
    Merged,
    Rows,
    lowered,
    one_line,
    padded,
    raised,
    unmerge,
)

_TABULAR = r"(?:tabular[x*y]?|longtable|array|tblr|NiceTabular)"
_MARKS = re.compile(
    rf"\\(begin|end)\{{({_TABULAR}|table\*?|tablenotes)\}}|\\caption(?:of\{{table\}})?\*?"
)
_SEPARATORS = re.compile(
    rf"\\(?:begin|end)\{{{_TABULAR}\}}|\\\\\*?(?:\[[\d.-]+\w\w\])?|\\tabularnewline|\\.|[&{{}}]"
)
_TOKEN = re.compile(r"\\[a-zA-Z]+\*?|\\.|[{}^_]|[^\\{}^_]+")
_SPAN = re.compile(r"\\multi(column|row)\s*(?:\[\w\])?\{?\s*(-?\d{1,9})")
_DEEPEST = 30

# For each command: which of its arguments are text (t), and which are not (-).
_ARGUMENTS = {
    **dict.fromkeys(("multicolumn", "multirow"), "--t"),
    **dict.fromkeys(("SI", "qty", "href"), "tt"),
    **dict.fromkeys(("textcolor", "parbox", "raisebox", "rotatebox"), "-t"),
    **dict.fromkeys(("rule", "setlength", "renewcommand", "begin"), "--"),
    **dict.fromkeys(
        (
            "cline",
            "cmidrule",
            "hhline",
            "label",
            "cite",
            "citep",
            "citet",
            "ref",
            "footnote",
            "tnote",
            "phantom",
            "hphantom",
            "vphantom",
            "hspace",
            "vspace",
            "rowcolor",
            "cellcolor",
            "color",
            "noalign",
            "sisetup",
            "input",
            "include",
            "includegraphics",
            "end",
        ),
        "-",
    ),
    "specialrule": "---",
}
# Those of style and of rules, which print nothing themselves.
_SILENT = re.compile(
    r"(?:text|math)(?:rm|it|bf|sf|tt|sc|normal|up)?|\w*(?:rule|line|space|size|series|shape|head|foot)"
    r"|[bm]box|bm|boldsymbol|emph|rm|it|bf|small|centering|left|right|ensuremath|operatorname|ce|si|unit"
    r"|num|tablenum|makecell|shortstack|bar|overline|item|footnotemark|strut|[!/-]|[()]"
)
_SIGNS = {
    **{"times": "\xd7", "cdot": "·", "pm": "±", "circ": "°", "degree": "°", "textdegree": "°"},
    **{
        "rho": "\u03c1",
        "varrho": "\u03c1",
        "eta": "\u03b7",
        "mu": "\u03bc",
        "sigma": "\u03c3",
        "textmu": "\u03bc",
    },
    **{
        "alpha": "\u03b1",
        "beta": "\u03b2",
        "gamma": "\u03b3",
        "delta": "\u03b4",
        "theta": "\u03b8",
    },
    **{
        "dagger": "†",
        "dag": "†",
        "ddagger": "‡",
        "ast": "*",
        "backslash": "\\",
        "textbackslash": "\\",
    },
    **{"le": "≤", "leq": "≤", "textless": "<", "ln": "ln ", "log": "log ", "lg": "lg "},
    **dict.fromkeys((",", ";", ":", " ", "\\", "\n", "quad", "newline"), " "),
    # The units of siunitx.
    **{"kelvin": "K", "celsius": "°C", "degreeCelsius": "°C", "pascal": "Pa", "percent": "%"},
    **{"mega": "M", "kilo": "k", "centi": "c", "deci": "d", "milli": "m", "micro": "u", "per": "/"},
    **{"gram": "g", "kilogram": "kg", "mole": "mol", "second": "s", "minute": "min"},
    **{"metre": "m", "meter": "m", "litre": "L", "liter": "L", "squared": "2", "cubed": "3"},
}
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "~": "\u0303", "^": "\u0302"}


def is_latex(text: str) -> bool:
    return bool(re.search(rf"\\begin\{{{_TABULAR}\}}", text))


def read_latex(source: str, allowance: Allowance) -> list[Found]:
    """A sheet for each table, with the caption and the notes of the float that holds it."""
    source = re.sub(r"(\\.)|%.*", lambda it: it[1] or "", source)
    sheets: list[Found] = []
    notes: Rows = []
    first, at = 0, 0
    while mark := _MARKS.search(source, at):
        at = mark.end()
        if not mark[1]:
            caption, at = _argument(source, at)
            notes.append([_plain(caption)])
        elif mark[2].startswith("table") and mark[2] != "tablenotes":
            for _, _, rows in sheets[first:] if mark[1] == "end" else []:
                rows[:0] = notes
            first, notes = len(sheets), []
        elif mark[1] == "begin" and mark[2] != "tablenotes":
            for _ in range(1 + (mark[2][-1] in "x*y" and mark[2] != "array")):
                _, at = _argument(source, at)
            cells, at = _split(source, at, allowance)
            sheets.append((f"Table {len(sheets) + 1}", False, _grid(cells, allowance)))
        elif mark[1] == "begin" and sheets:
            items = source[at : at + 5000].partition("\\end")[0].split("\\item")
            sheets[-1][2].extend([_plain(it)] for it in items)
    for _, _, rows in sheets[first:] if len(sheets) == first + 1 else []:
        rows[:0] = notes
    return sheets


def _argument(source: str, at: int) -> tuple[str, int]:
    """The next group in braces, after any in brackets, and where it ends."""
    start = re.compile(r"\s*(?:\[[^\]]{0,200}\]\s*|\([lr]{0,2}\))*").match(source, at)
    at, depth = start.end() if start else at, 0
    if source[at : at + 1] != "{":
        bare = re.compile(r"\\[a-zA-Z]+|.?").match(source, at)
        return (bare[0], bare.end()) if bare else ("", at)
    for brace in re.compile(r"\\.|[{}]").finditer(source, at):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if not depth:
            return source[at + 1 : brace.start()], brace.end()
    raise ValueError("A brace is not closed.")


def _split(source: str, at: int, allowance: Allowance) -> tuple[list[list[str]], int]:
    """The source of each cell, and where the table ends."""
    rows: list[list[str]] = [[]]
    depth = 0
    for mark in _SEPARATORS.finditer(source, at):
        text = mark[0]
        depth += text.startswith(("{", "\\begin")) - text.startswith(("}", "\\end"))
        ends_row = text.startswith(("\\\\", "\\tabularnewline"))
        if depth < 0 or (depth == 0 and (text == "&" or ends_row)):
            rows[-1].append(source[at : mark.start()])
            at = mark.end()
            allowance.spend(ends_row, 1)
            if depth < 0:
                if text == "}":
                    break
                return rows, at
            rows += [[]] * ends_row
    raise ValueError("A table is not closed.")


def _grid(cells: list[list[str]], allowance: Allowance) -> Rows:
    rows: Rows = []
    ranges = []
    for top, sources in enumerate(cells):
        row: list[str | float] = []
        for source in sources:
            spans = {kind: int(count) for kind, count in _SPAN.findall(source)}
            height, width = spans.get("row", 1), max(spans.get("column", 1), 1)
            text, start = _plain(source), top + min(height + 1, 0)
            allowance.spend(0, width - 1)
            if 0 <= start < top and len(row) < len(rows[start]):
                rows[start][len(row)] = text  # With a negative height, it reaches upwards.
            if spans:
                ranges.append(Merged(start, len(row), abs(height), width))
            row += [text, *[""] * (width - 1)]
        rows.append(row)
    return unmerge(padded(rows, allowance), ranges, allowance)


def _plain(source: str) -> str:
    if not re.search(r"[\\{^_$~]|--", source):
        return source.strip()
    text = "".join(_printed(source[:5000], 0)).replace("^°", "°").replace("--", "-")
    text = re.sub(r"\b(?:(cubic)|square) ?(\w+)", lambda it: it[2] + "23"[bool(it[1])], text)
    return one_line(unicodedata.normalize("NFC", text))


def _printed(source: str, depth: int) -> Iterator[str]:
    """A command that is not known prints its name, so that a number beside it is not misread."""
    if depth > _DEEPEST:
        raise ValueError("Its braces are nested too deeply.")

    at = 0

    def argument() -> str:
        nonlocal at
        inner, at = _argument(source, at)
        return "".join(_printed(inner, depth + 1))

    while token := _TOKEN.search(source, at):
        at, name = token.end(), token[0][1:].rstrip("*")
        if token[0].rstrip("*") in ("^", "_", r"\textsuperscript", r"\textsubscript"):
            yield (raised if token[0] == "^" or "super" in name else lowered)(argument())
        elif token[0][0] != "\\":
            yield re.sub("[{}$]", "", token[0]).replace("~", " ")
        elif name in _ARGUMENTS:
            texts = [(kind, argument()) for kind in _ARGUMENTS[name]]
            yield " ".join(text for kind, text in texts if kind == "t")
        elif name in ("diagbox", "backslashbox"):
            yield f"{argument()} \\ {argument()}"
        elif name in _ACCENTS:
            yield argument() + _ACCENTS[name]
        elif (
            name in _SIGNS
            or not _SILENT.fullmatch(name)
            or (name == "bar" and source[at : at + 1] != "{")
        ):
            yield _SIGNS.get(name, name)
        elif options := re.compile(r"\[[^\]]*\]").match(source, at):
            at = (
                options.end()
                if re.search("rule|space|num|si|unit|makecell|stack|mark|head", name)
                else at
            )
