"""Bytes to text."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from vftaws_core import InputError, LimitError
from vftaws_core.tools.work import warn

from .disk import LARGEST_FILE, reading, unknown_format

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.:-]+)""", re.I)
_HEAD = 2**16  # bytes
_BINARY = re.compile(rb"[\0-\x08]|\A%PDF")
#: What other code pages look like when read as cp1252: rare signs, or a whole word of accented letters.
_NOT_WESTERN = re.compile(r"[^\0-\x7fÀ-ÿŒœŠšŽž\xa0°ºª´µ²³·§©®«»½€–—…‘’“”„™]|[^\0-\x7f]{4}|[a-z][²³][a-z]")


def read_text(path: Path, encoding: str | None = None) -> str:
    """The text of a file, in the encoding that it marks, or else the one that `encoding_of` finds."""
    with reading(path, "text"), path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(LARGEST_FILE // 8 + 1)
    if not path.is_file() and len(data) > LARGEST_FILE // 8:
        raise LimitError(f"{path} is a stream of more than {LARGEST_FILE // 8:,} bytes; save it as a file")
    return decoded(str(path), data, encoding)


def head_of(path: Path) -> str | None:
    """The first whole lines of an ordinary file of text, for a guess at its format. Nothing is noted."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        data = file.read(_HEAD)
    if not (marked := _marked_encoding(data)) and _BINARY.search(data[:1000]):
        return None
    text = data.decode(marked or "utf-8", errors="replace").lstrip("\ufeff")
    return text if len(data) < _HEAD else text.rpartition("\n")[0]


def decoded(source: str, data: bytes, encoding: str | None) -> str:
    if declared := _DECLARED_ENCODING.match(data):
        encoding = declared[1].decode()
    if marked := _marked_encoding(data):
        _require_valid(source, data, marked, lines=True)
    return data.decode(marked or encoding_of(source, data, encoding)).lstrip("\ufeff").rstrip("\x1a")


def encoding_of(source: str, data: bytes, named: str | None, lines: bool = True) -> str:
    """UTF-8, or else the code page that the user `named`, or else Windows-1252 if the text looks western.

    One name serves all the files of a command, so it does not apply to a file that is plainly UTF-8.
    """
    fault = _first_fault(data, "utf-8")
    if named is not None:
        if fault is None and not data.isascii() and not _joins_bytes(data, named):
            return "utf-8"
        _require_valid(source, data, named, lines)
        return named
    if fault is None:
        return "utf-8"
    if _BINARY.search(data[:1000]):
        raise unknown_format(
            source, "not text", "if it is a workbook or a GIS layer, give it its usual extension"
        )
    text = data.decode("cp1252", errors="replace")
    if _NOT_WESTERN.search(text) or re.search("[ÂÃ][\xa0-\xbf]", text):
        _require_valid(source, data, "UTF-8", lines)
    warn(
        f"{_place(source, data, fault, lines)}: not UTF-8, so it is read as Windows-1252; "
        "if names look wrong, pass --encoding"
    )
    return "cp1252"


def line_count(text: str) -> int:
    return max(text.count("\n"), text.count("\r"))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _first_fault(data: bytes, encoding: str) -> int | None:
    try:
        data.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not an encoding; write one like cp1250 or gbk") from None
    except UnicodeError as error:
        return min(getattr(error, "start", 0), len(data) - 1)
    return None


def _joins_bytes(data: bytes, encoding: str) -> bool:
    """Whether valid UTF-8 may be a few characters of a code page like GBK, which pairs bytes as UTF-8 can."""
    fits = _first_fault(data, encoding) is None and len(data.decode(encoding)) < len(data)
    return fits and max(data) < 0xE0


def _require_valid(source: str, data: bytes, encoding: str, lines: bool) -> None:
    if (fault := _first_fault(data, encoding)) is not None:
        raise InputError(
            f"{_place(source, data, fault, lines)}: the byte 0x{data[fault]:02X} is not {encoding} text; "
            "save the file as UTF-8, or name its code page, as in --encoding cp1251"
        )


def _place(source: str, data: bytes, offset: int, lines: bool) -> str:
    return f"{source}, line {len(data[: offset + 1].splitlines())}" if lines else source
