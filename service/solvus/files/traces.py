"""Detector traces: plain columns of time and signal, and what five kinds of instrument export."""

import io
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import numpy as np
import scipy

from solvus.domain.errors import SolvusError, quoted
from solvus.domain.numerics.arrays import Floats
from solvus.files.decoding import decode
from solvus.files.documents import packed_format
from solvus.files.numbers import (
    MISSING,
    Cell,
    decimal_mark,
    is_number,
    plain,
    read_numbers,
    text_of,
)
from solvus.files.options import Options, ambiguous, unreadable
from solvus.files.scaling import to_si
from solvus.files.sheets import Sheet, open_book, text_sheet
from solvus.files.spaced_text import titles_in
from solvus.files.table import Column
from solvus.files.titles import STATE, read_title
from solvus.files.vocabulary import in_english
from solvus.units.common import Unit, unit_named
from solvus.units.reading import find_unit

_MOST_SAMPLES, _MOST_CHANNELS = 1_000_000, 200
_TIME = re.compile(r"(?i)(?:r\.? ?|ret\w*\.? )?time|t\b")
_SECTION = re.compile(r"^\[(.*)\]$", re.MULTILINE)


@dataclass(frozen=True)
class Channel:
    name: str
    time: Floats
    """In seconds."""
    signal: Floats
    time_unit: str
    """As the file has it."""
    signal_unit: str | None = None
    wavelength: float | None = None


@dataclass(frozen=True)
class TraceFile:
    format: str
    channels: list[Channel]
    conditions: dict[str, float] = field(default_factory=dict)
    """The run's `temperature` and `pressure` in SI, where they stand beside its first sample."""


def read_traces(content: bytes, options: Options) -> TraceFile:
    if content.startswith(b"CDF"):
        return TraceFile("andi", [_andi(content, options)])
    if packed_format(content):
        book = open_book(content, options)
        sheet = next((it for it in book.sheets if not it.hidden), book.sheets[0])
        return replace(_columns(sheet, options), format=book.format)
    text = decode(content, options.encoding)[0]
    if re.search(r"^\[(?:LC |PDA Multi )?Chromatogram", text, re.MULTILINE):
        return TraceFile("shimadzu", _shimadzu(text, options))
    return _columns(text_sheet(text, options.delimiter, _MOST_SAMPLES), options)


def choose_channels(channels: list[Channel], wanted: str | None) -> list[Channel]:
    """By name or number. With neither, all of them, if they are wavelengths of one detector."""
    for number, channel in enumerate(channels, 1):
        if wanted in (channel.name, str(number)):
            return [channel]
    if wanted is None and (len(channels) == 1 or all(it.wavelength for it in channels)):
        return channels[:_MOST_CHANNELS]
    signals = [it for it in channels if not _is_condition(it.name)]
    if wanted is None and len(signals) == 1:
        return signals
    listed = ", ".join(quoted(channel.name) for channel in channels[:20])
    raise ambiguous(f"The file has the channels {listed}.", "channel", "1")


def _time_unit(options: Options, written: Unit | None) -> Unit:
    unit = find_unit(options.time_unit or "", "time") or written
    if unit is None or unit.measures != "time":
        raise ambiguous(
            "The file does not say whether its time is in seconds or minutes.", "time_unit", "UNIT"
        )
    return unit


def _wavelength(text: str) -> float | None:
    found = re.search(r"(?<![\d.])(\d{3}(?:\.\d+)?) ?nm", text) or re.fullmatch(
        r"(\d{3}(?:\.\d+)?)", text
    )
    return float(f"{found[1]}e-9") if found else None


def _is_sample(row: list[Cell]) -> bool:
    numbers = [it for it in row[: _MOST_CHANNELS + 2] if is_number(it)]
    return (
        len(numbers) >= 2
        and sum(len(text_of(it).lstrip("+-0123456789.,eE ")) < 5 for it in numbers) >= 2
    )


def _extent(rows: list[list[Cell]]) -> tuple[int, int]:
    """The rows of samples, between the file's head and any notes at its end."""
    for start, row in enumerate(rows[:2000]):
        following = rows[start + 1 : start + 9]
        # A header of wavelengths has numbers too, but none over the time.
        lead = next(i for i, it in enumerate((following or [row])[-1]) if it != "")
        is_like = following and any(map(is_number, row[lead : lead + 1])) == is_number(
            following[-1][lead]
        )
        if (
            is_like
            and _is_sample(row)
            and sum(map(_is_sample, following)) >= max(len(following) - 1, 2)
        ):
            return start, next(i for i in range(len(rows), start, -1) if _is_sample(rows[i - 1]))
    raise unreadable("No trace was found: it takes a column of time, and one of signal.")


def _columns(sheet: Sheet, options: Options) -> TraceFile:
    rows, lines = sheet.rows, sheet.lines
    filled = [i for i, row in enumerate(rows) if row.count("") < len(row)]
    start, end = _extent([rows[i] for i in filled])
    head = [[text_of(cell) for cell in rows[i]] for i in filled[:start]]
    about = {row[0]: row[1] for row in head if len(row) > 1}
    body = filled[start:end]
    cells = list(zip_longest(*(rows[i] for i in body), fillvalue=""))[: _MOST_CHANNELS + 2]
    titles = [*_titles(head, len(cells)), *[""] * len(cells)][: len(cells)]
    kind, written = "columns", None
    if head and "SampleName" in head[0]:
        kind, written = "waters", unit_named("min")
        if len(cells) == 2:
            titles = ["", dict(zip(*head[:2], strict=False)).get("Channel", "")]
    elif len(head) == 1 and not titles[0] and all(map(_wavelength, titles[1:])):
        kind, written = "agilent", unit_named("min")
    elif "Chromatogram Data:" in (row[0] for row in head):
        kind = "chromeleon"
    kept = [
        i
        for i, column in enumerate(cells)
        if any(map(is_number, column[:20])) and not titles[i].lower().startswith("step")
    ]
    once = [i for i in kept if is_number(cells[i][0]) and _is_blank(cells[i][1:])]
    kept = [i for i in kept if i not in once]
    # A condition may as well be written on every row.
    steady = [i for i in kept if _is_condition(titles[i]) and len(set(cells[i])) == 1]
    of_time = (i for i in kept if i not in steady and _TIME.match(in_english(titles[i][:100])))
    first = next(of_time, next(iter(kept), 0))
    words = re.findall(r"[a-zA-Z]+", in_english(plain(f"{titles[first][:100]} {cells[first][0]}")))
    written = written or next(
        (unit for it in words if (unit := find_unit(it)) and unit.measures == "time"), None
    )
    unit = _time_unit(options, written)
    mark = decimal_mark(it for column in cells for it in column[:500])

    def numbers(index: int) -> Floats:
        values = read_numbers(cells[index], options.decimal_mark, mark).values
        if np.isnan(values).any():
            row = int(np.argmax(np.isnan(values)))
            raise unreadable(
                f"Line {lines[body[row]]} has {quoted(cells[index][row])} where a number belongs."
            )
        return values

    if len({len(rows[i]) - rows[i].count("") for i in body}) > 1 and not head:
        raise ambiguous("The rows differ in their number of cells.", "delimiter", "semicolon")
    time = unit.conversion.to_si(numbers(first))
    channels: list[Channel] = []
    for index in (i for i in kept if i > first or (i < first and len(kept) == 2)):
        name = about.get("Channel", "") if kind == "chromeleon" else titles[index]
        in_brackets = re.search(r"[(\[](.*)[)\]]", titles[index])
        signal_unit = in_brackets and in_brackets[1][:20]
        label, signal = name[:200] or str(len(channels) + 1), numbers(index)
        channels.append(Channel(label, time, signal, unit.name, signal_unit, _wavelength(name)))
    if not channels:
        raise unreadable("The file has a column of time, but no signal after it.")
    conditions = [(titles[i], cells[i][0]) for i in once + steady]
    return TraceFile(kind, channels, _conditions(conditions, options, mark))


def _is_blank(cells: tuple[Cell, ...]) -> bool:
    return all(it == "" or MISSING.fullmatch(text_of(it)) for it in cells)


def _is_condition(title: str) -> bool:
    read = read_title(title)
    return read.role in STATE and bool(read.unit)


def _titles(head: list[list[str]], width: int) -> list[str]:
    """The last row above the numbers; with the one before, if it is a row of units."""
    has_units = bool(head) and len(head[-1]) > 1 and find_unit(head[-1][0]) is not None
    rows = head[-2:] if has_units else head[-1:]
    if rows and len(rows[0]) != width and _TIME.match(line := "  ".join(rows[0]).lstrip("# ")):
        rows = [titles_in(line, width) or rows[0], *rows[1:]]
    columns = zip_longest(*rows, fillvalue="")
    return [" ".join(it for it in parts if it != "-").strip() for parts in columns]


def _conditions(
    cells: list[tuple[str, Cell]], options: Options, mark: str | None
) -> dict[str, float]:
    """From titles and their one value. One whose unit is unclear is left to the request."""
    found: dict[str, float] = {}
    for written, cell in sorted(cells, key=lambda it: read_title(it[0]).remoteness):
        if (title := read_title(written)).role in STATE:
            with suppress(SolvusError):
                number = read_numbers([cell], options.decimal_mark, mark)
                value = to_si(Column("", written, title), number, options, is_exact=False).values[0]
                found = ({str(title.role): float(value)} if value > 0 else {}) | found
    return found


def _shimadzu(text: str, options: Options) -> list[Channel]:
    """Its sections of pressure and temperature are no detector's."""
    channels: list[Channel] = []
    parts = _SECTION.split(text)
    for title, section in zip(parts[1::2], parts[2::2], strict=True):
        if re.match(r"(?:LC |PDA Multi )?Chromatogram", title) and len(channels) < _MOST_CHANNELS:
            sheet = text_sheet(section, options.delimiter, _MOST_SAMPLES)
            about = {row[0]: row[1] for row in sheet.rows[:30] if len(row) > 1}
            own, *_ = _columns(sheet, options).channels
            multiplier = text_of(about.get("Intensity Multiplier", "1")).replace(",", ".")
            factor = read_numbers([multiplier], ".", None).values[0]
            name = title.partition("(")[2].rstrip(")") or title
            wavelength = _wavelength(str(about.get("Wavelength(nm)", "")))
            signal = own.signal * (factor if factor > 0 else 1)
            unit = str(about.get("Intensity Units", "")) or None
            channels.append(Channel(name[:200], own.time, signal, own.time_unit, unit, wavelength))
    if not channels:
        raise unreadable("This export holds no chromatogram.")
    return channels


def _andi(content: bytes, options: Options) -> Channel:
    """The netCDF of the Analytical Data Interchange, whose times are in seconds unless it says."""
    try:
        with scipy.io.netcdf_file(io.BytesIO(content), mmap=False) as file:
            variables = {
                name: np.array(it.data, dtype=np.float64)
                for name, it in file.variables.items()
                if it.data.dtype.kind in "fi"
            }
            about = {
                name: bytes(getattr(file, name, b"")).decode("latin-1").strip("\x00 ")
                for name in (
                    "retention_unit",
                    "detector_name",
                    "detector_unit",
                    "detector_method_comments",
                )
            }
        signal = variables["ordinate_values"].reshape(-1)
        time = variables.get("raw_data_retention")
        if time is None:
            time = variables.get("actual_delay_time", 0) + np.arange(len(signal)) * float(
                variables["actual_sampling_interval"]
            )
    except Exception:  # scipy's reader raises many kinds on a damaged file.
        raise unreadable("This netCDF file is damaged, or holds no chromatogram.") from None
    if time.shape != signal.shape or not np.isfinite([time, signal]).all():
        raise unreadable("This netCDF file has times or signals that are missing.")
    unit = _time_unit(
        options, unit_named("min" if "min" in about["retention_unit"].lower() else "s")
    )
    return Channel(
        about["detector_name"][:200] or "1",
        unit.conversion.to_si(time),
        signal,
        unit.name,
        about["detector_unit"][:20] or None,
        _wavelength(about["detector_method_comments"]),
    )
