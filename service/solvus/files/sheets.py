"""A file as sheets of cells, whatever it was saved as."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from solvus.domain.errors import quoted
from solvus.domain.notices import Notice
from solvus.files.decoding import decode
from solvus.files.documents import has_percent_cells, is_html, packed_format, read_sheets
from solvus.files.latex_tables import is_latex
from solvus.files.numbers import Cell, is_bare_number, is_number
from solvus.files.options import DELIMITERS, Options, ambiguous, too_many_rows, unreadable
from solvus.files.spaced_text import split_spaced
from solvus.limits import DEFAULT_LIMITS, LIMITS

# For each row allowed: notes and blank lines are no rows, and not every column is read.
_LINES_A_ROW, _CELLS_A_ROW = 3, 30
_RULE = re.compile(r"[\s|:+=_-]*[=_-]{3}[\s|:+=_-]*|```\w*\s*")


@dataclass
class Sheet:
    name: str | None
    rows: list[list[Cell]]
    lines: list[int]
    """Of each row in the file, from 1."""
    delimiter: str | None = None
    hidden: bool = False
    has_percent_cells: bool = False
    is_transposed: bool = False


@dataclass
class Book:
    format: str
    sheets: list[Sheet]
    encoding: str | None = None
    notices: list[Notice] = field(default_factory=list)


def open_book(content: bytes, options: Options) -> Book:
    if not content.strip():
        raise unreadable("The file is empty.")
    book = Book(packed_format(content) or "text", [])
    if book.format == "text":
        text, book.encoding, book.notices = decode(content, options.encoding)
        if not (is_html(content) or is_latex(text)):
            book.sheets = [text_sheet(text, options.delimiter)]
            return book
        book.format, content = "html" if is_html(content) else "latex", text.encode()
    percent = book.format in ("xlsx", "ods") and has_percent_cells(content)
    sheets = [
        Sheet(
            name,
            rows,
            list(range(1, len(rows) + 1)),
            hidden=hidden and not options.sheet,
            has_percent_cells=percent,
        )
        for name, hidden, rows in read_sheets(
            book.format, content, _most(_LINES_A_ROW), _most(_CELLS_A_ROW)
        )
    ]
    book.sheets = [_split_if_pasted(it) for it in sheets if options.sheet in (None, it.name)]
    if book.sheets:
        return book
    raise ambiguous(f"There is no sheet {quoted(options.sheet)}.", "sheet", str(sheets[0].name))


def _split_if_pasted(sheet: Sheet) -> Sheet:
    """A CSV file that was opened with the wrong separator has each line in one cell."""
    if not sheet.rows or any(len(row) > 1 for row in sheet.rows):
        return sheet
    split = text_sheet("\n".join(str(row[0]) if row else "" for row in sheet.rows), None)
    split.name, split.hidden = sheet.name, sheet.hidden
    return split


def _most(for_each_row: int) -> int:
    return for_each_row * max(LIMITS.get().max_dataset_rows, DEFAULT_LIMITS.max_dataset_rows)


def text_sheet(text: str, stated: str | None, most_lines: int | None = None) -> Sheet:
    if text.count("\n") > (most_lines or _most(_LINES_A_ROW)):
        raise too_many_rows()
    if (
        text.lstrip()[:1] in ("{", "[", "<")
        and text.rstrip()[-1:] in "}]>"
        and not _sample_score(text, "\t")[0]
    ) and not re.match(r"\s*\[[^\]\n{\[]*\]", text):
        raise unreadable("This is JSON or markup, not a table. JSON goes to POST /datasets.")
    delimiter = DELIMITERS.get(stated or "")
    if announced := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = delimiter or announced[1], text[announced.end() - 1 :]
    if "---" in text or "```" in text or "===" in text:
        text = "\n".join("" if _RULE.fullmatch(line[:2000]) else line for line in text.split("\n"))
    delimiter = delimiter or _likeliest_delimiter(text)
    if delimiter == "|":
        text = _without_markdown(text)
    if text.count(delimiter) > _most(_CELLS_A_ROW) and delimiter != " ":
        raise unreadable(
            f"The table has over {_most(_CELLS_A_ROW):,} cells. Remove the columns not needed."
        )
    if delimiter == " ":
        rows = [split_spaced(line) for line in text.split("\n")]
        return Sheet(None, rows, list(range(1, len(rows) + 1)), delimiter)
    sheet, reader, line = Sheet(None, [], [], delimiter), _reader(text, delimiter), 1
    try:
        for row in reader:
            if reader.line_num > line + 20:
                raise csv.Error
            sheet.rows.append([cell.strip() for cell in row])
            sheet.lines.append(line)
            line = reader.line_num + 1
        if text.count('"') % 2 and "\n" in "".join(map(str, sheet.rows[-1][-1:])):
            line = sheet.lines[-1]
            raise csv.Error
    except csv.Error:
        raise unreadable(f"Line {line} opens a quotation mark that is not closed.") from None
    return sheet


def _without_markdown(text: str) -> str:
    text = re.sub(r"(?m)^[ |]*:?-+:?(?: *\|[ :-]*)+$", "", text)
    text = re.sub(r"<sup>([^<>]{1,9})</sup>", r"^\1", text)
    text = re.sub(r"</?(?:sub|[bi]|em)>|\$", "", text).replace("\\times", "x").replace("<br>", " ")
    return re.sub(r"(?<![\w*])(\*\*?)(\w[^*|\n]{0,80})\1(?!\w)", r"\2", text)


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")


def _likeliest_delimiter(text: str) -> str:
    """The one that gives the most rows of clean numbers. Spaces win only by far."""
    scores = {it: _sample_score(text, it) for it in DELIMITERS.values()}
    most = max(rows for rows, _ in scores.values())
    if not most:
        return max(scores, key=text.count)
    return min(scores, key=lambda it: (scores[it][0] <= most / 2, round(scores[it][1], 1)))


def _sample_score(text: str, delimiter: str) -> tuple[int, float]:
    """How many rows have two numbers, and the share of their cells that are torn numbers."""
    sample = "\n".join(line[:2000] for line in islice(io.StringIO(text[:400_000]), 400))
    if delimiter == " ":
        rows = [split_spaced(line) for line in sample.split("\n")]
    else:
        rows = [
            [it.strip(' "') for it in line.split(delimiter)]
            for line in re.sub(r'"[^"\n]*"', _shielded(delimiter), sample).split("\n")
        ]
    counts: Counter[str] = Counter()
    for row in rows:
        if sum(map(is_number, row)) >= 2:
            counts["rows"] += 1
            counts["cells"] += len(row)
            counts["torn"] += sum(
                not is_bare_number(it)
                and bool(re.fullmatch(r"[\d\s.,;|eE+-]*\d[\d\s.,;|eE+-]*", str(it)))
                for it in row
            )
    return counts["rows"], counts["torn"] / max(counts["cells"], 1)


def _shielded(delimiter: str) -> Callable[[re.Match[str]], str]:
    """Within quotation marks, a delimiter is no delimiter."""
    return lambda quotation: quotation[0].replace(delimiter, ".")
