"""The tables of an HTML page. Nothing that it links to is fetched, and no script is run."""

import re
from collections.abc import Iterator

from lxml import etree

from solvus.files.grids import (
    BREAK,
    Allowance,
    Found,
    Rows,
    in_lines,
    lowered,
    one_line,
    placed,
    raised,
    unstacked,
    with_captions,
)

_BLOCKS = ("p", "div", "h1", "h2", "h3", "h4", "h5", "h6", "caption", "figcaption", "li", "header")
_UNSEEN = ("script", "style", "head", "template", "annotation", "annotation-xml")
_BREAKS = ("br", "tr", "td", "th", *_BLOCKS)


def read_html(content: bytes, allowance: Allowance) -> list[Found]:
    """`content` is in UTF-8, whatever the page declares."""
    parser = etree.HTMLParser(
        encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True
    )
    root = etree.fromstring(content, parser)
    if root is None or any(it.level_name == "FATAL" for it in parser.error_log):
        raise ValueError("It broke off.")
    return with_captions(_content(root, allowance))


def _content(element: etree._Element, allowance: Allowance) -> Iterator[str | Rows]:
    has_table = element.find(".//table") is not None
    if element.tag == "table" and not has_table:
        yield from map(_line, element.iter("caption"))
        rows = [it for it in element.iter("tr") if not _is_unseen(it)]
        # A footer may be written before the body.
        rows.sort(key=lambda it: next(it.iterancestors("tfoot"), None) is not None)
        cells = ([_cell(it) for it in row.iter("td", "th")] for row in rows)
        yield unstacked(placed(cells, allowance), allowance)
    elif has_table or any(it.tag in _BLOCKS for it in element):
        yield one_line(element.text or "")
        for child in element:
            if not _is_unseen(child):
                yield from _content(child, allowance)
            yield one_line(child.tail or "")
    else:
        yield _line(element)


def _cell(cell: etree._Element) -> tuple[str, int, int]:
    height, width = (re.match(r" *(\d{1,9})", cell.get(it) or "") for it in ("rowspan", "colspan"))
    # A rowspan of 0 reaches to the table's end.
    return (
        in_lines(_text(cell)),
        (int(height[1]) or 10**9) if height else 1,
        max(int(width[1]), 1) if width else 1,
    )


def _is_unseen(element: etree._Element) -> bool:
    style = (element.get("style") or "").replace(" ", "")
    return element.tag in _UNSEEN or element.get("hidden") is not None or "display:none" in style


def _line(element: etree._Element) -> str:
    return one_line(_text(element))


def _text(element: etree._Element) -> str:
    if _is_unseen(element):
        return ""
    parts, style = [_text(it) for it in element], (element.get("style") or "").replace(" ", "")
    if element.tag in ("msup", "msub") and len(parts) == 2:
        return parts[0] + (raised if element.tag == "msup" else lowered)(parts[1])
    text = (element.text or "") + "".join(
        part + (it.tail or "") for part, it in zip(parts, element, strict=True)
    )
    if element.tag == "sup" or "vertical-align:super" in style:
        return raised(text)
    if element.tag == "sub" or "vertical-align:sub" in style:
        return lowered(text)
    return f"{BREAK}{text}{BREAK}" if element.tag in _BREAKS else text
