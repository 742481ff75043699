"""From bytes to text, in whichever encoding the file was saved."""

import codecs
import re

from charset_normalizer import from_bytes

from solvus.domain.notices import Notice, WarningCode
from solvus.files.options import ambiguous, unreadable
from solvus.files.vocabulary import foreign_words

# The longer marks first: UTF-32's begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "big5", "cp850", "mac_roman"]
_SCRIPTS = (
    "cp1252",
    "cp1251",
    "gbk",
    "cp932",
    "big5",
    "euc_jp",
    "cp866",
    "koi8_r",
    "cp850",
    "mac_roman",
)
ENCODINGS = (
    "utf-8",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "cp1252",
    "cp1254",
    "cp1257",
    *_CODE_PAGES,
)
_SYMBOLS = re.compile("[\xa0°±²³µ·¹º\xd7\u2013\u2014\u2018-\u201d\u2103\u03bc]")
# Western words have few accents in a row. Other scripts, read as Western, are nothing else.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[^\x00-\x7fÀ-ÿŒœŠšŽž€©®™§]")
_BEYOND_ASCII = re.compile(rb"[^\s\d,;]*[\x80-\xff][^\s,;]*")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode(content: bytes, stated: str | None) -> tuple[str, str, list[Notice]]:
    """The text with plain line ends, its encoding, and a notice if that was a guess."""
    encoding = stated or _marked(content)
    notices: list[Notice] = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if not encoding and (known := _by_vocabulary(content)):
            return *decode(content, known)[:2], [_guessed(known)]
        # Text that is UTF-8 elsewhere is damaged here, not in a code page.
        others = len(re.findall("[^\x00-\x7f]", content.decode("utf-8", "ignore")))
        if encoding or others > 2 * content.decode("utf-8", "replace").count("\ufffd"):
            line = content[: error.start].count(b"\n") + 1
            cause = f"Line {line} is not valid {encoding or 'UTF-8'} text."
            raise ambiguous(cause, "encoding", "cp1252") from None
        text, encoding, notices = _in_a_code_page(content)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise _binary()
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding or "utf-8", notices


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for encoding, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > 0.7 * len(zeros):
            return encoding
    return None


def _by_vocabulary(content: bytes) -> str | None:
    """A header is too short for statistics, but in its own code page it has words that we know."""
    start = b" ".join(_BEYOND_ASCII.findall(content[:20_000])[:100])
    counts = {it: foreign_words(start.decode(it, "replace")) for it in ("utf-8", *_SCRIPTS)}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] > counts["utf-8"] else None


def _in_a_code_page(content: bytes) -> tuple[str, str, list[Notice]]:
    if b"\x00" in content.rstrip(b"\x00"):
        raise _binary()
    encoding = "cp1252"
    unusual = _SYMBOLS.sub(" ", content.decode(encoding, "replace"))
    if unusual.isascii():
        return content.decode(encoding), encoding, []
    if _NOT_WESTERN.search(unusual):
        # The words alone, as the digits around them would drown the evidence.
        words = _BEYOND_ASCII.findall(content[:100_000])
        best = from_bytes(b" ".join(words[:500]), cp_isolation=_CODE_PAGES).best()
        # A degree sign alone is too little for statistics, and in its own code page it is one.
        by_symbols = (
            it for it in _CODE_PAGES if _SYMBOLS.sub("", content.decode(it, "replace")).isascii()
        )
        encoding = next(by_symbols, best.encoding if best else "ascii")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        raise ambiguous(
            "The file is not UTF-8, and its code page is unclear.", "encoding", "cp1251"
        ) from None
    return text, encoding, [_guessed(encoding)]


def _guessed(encoding: str) -> Notice:
    detail = f"The file was read as {encoding}. If names look wrong, give its `encoding`."
    return Notice(WarningCode.ENCODING_GUESSED, detail)


def _binary() -> Exception:
    return unreadable("This is neither text nor a known format. Save it as CSV, xlsx, xls or ods.")
