"""The one place where files are opened: compression, encoding, line ends and size limits."""

import bz2
import codecs
import contextlib
import gzip
import lzma
import os
import re
import warnings
import zlib
from collections.abc import Callable, Generator, Iterator
from itertools import chain, islice, starmap
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .. import _core
from ..errors import FormatError, InputError, InputWarning

File = str | PathLike[str]

MAX_LINE_BYTES = 1 << 20
MAX_FILE_BYTES = 16 << 30
# Small enough to stay in the cache, and for the allocator to use the same memory again.
_CHUNK = 1 << 16
# Graphs compress some 5 to 30 times. The ratio stops a bomb long before the size limit would.
MAX_EXPANSION = 200
_EXPANSION_GRACE = 64 << 20
# A header is looked for among this many lines.
HEAD = 200

COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    ".gz": (b"\x1f\x8b", gzip.open),
    ".bz2": (b"BZh", bz2.open),
    ".xz": (b"\xfd7zXZ\0", lzma.open),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NAME_ENCODING = 'name its encoding, as in encoding="cp1251" (--encoding on the command line)'


def check_decimal(decimal: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise InputError(f'decimal must be "." or ",", not {decimal!r}')


def decompressed(path: File) -> Generator[bytes, None, None]:
    if not isinstance(path, str | PathLike):
        raise InputError(f"a file must be given as a str or a Path, not {type(path).__name__}")
    too_large = FormatError.at(path, None, f"larger than the limit of {MAX_FILE_BYTES >> 30} GiB")
    with Path(path).open("rb") as raw:
        if os.fstat(raw.fileno()).st_size > MAX_FILE_BYTES:
            raise too_large
        head = raw.peek(8)
        if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            problem = "this is a zip archive or a workbook: unpack it, or save the sheet as CSV"
            raise FormatError.at(path, None, problem)
        opened = (unpack(raw) for magic, unpack in COMPRESSIONS.values() if head.startswith(magic))
        size = 0
        with next(opened, raw) as stream:
            while True:
                try:
                    chunk = stream.read(_CHUNK)
                except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                    if stream is raw:
                        raise
                    problem = f"the compressed data is cut short or corrupt ({error})"
                    raise FormatError.at(path, None, problem) from None
                size += len(chunk)
                if not chunk:
                    return
                if size > MAX_FILE_BYTES:
                    raise too_large
                if size > _EXPANSION_GRACE and raw.seekable() and size > MAX_EXPANSION * raw.tell():
                    problem = (
                        f"its decompressed size is over the limit of {MAX_EXPANSION} times its "
                        "own: if it really is a graph, decompress it first"
                    )
                    raise FormatError.at(path, None, problem)
                yield chunk


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: the digits and separators have a zero byte on one side.
    even, odd = head[:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) > len(head[:400]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _transcoded(path: File, encoding: str | None) -> Iterator[bytes]:
    """UTF-8 where the encoding is marked or named. Otherwise the bytes as they are."""
    chunks = decompressed(path)
    head = next(chunks, b"")
    encoding = _marked_encoding(head) or encoding
    if encoding is None:
        yield from chain([head], chunks)
        return
    try:
        b" ".decode(encoding, "ignore")  # also refuses codecs that are not for text, such as hex
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}") from None
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    for chunk in chain([head], chunks, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk).encode()
        except UnicodeError as error:
            line += chunk[: getattr(error, "start", 0)].count(b"\n")
            raise FormatError.at(path, line, f"not valid {encoding}: {_NAME_ENCODING}") from None
        line += text.count(b"\n")
        yield text.removeprefix(codecs.BOM_UTF8) if chunk is head else text


def read_chunks(path: File, encoding: str | None) -> Iterator[tuple[int, bytes]]:
    """Runs of whole lines, which end in lone newlines, each with the number of its first."""
    rest, line, after_return = b"", 1, False
    for chunk in _transcoded(path, encoding):
        chunk, after_return = chunk.removeprefix(b"\n" * after_return), chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = _core.with_plain_newlines(chunk)
        if (at := chunk.find(b"\0")) >= 0:
            problem = "a zero byte: this is not a text file, or it is corrupt"
            raise FormatError.at(path, line + chunk.count(b"\n", 0, at), problem)
        end = chunk.rfind(b"\n") + 1
        if len(rest) + (chunk.find(b"\n") if end else len(chunk)) > MAX_LINE_BYTES:
            raise FormatError.at(
                path, line, f"the line is over the limit of {MAX_LINE_BYTES} bytes"
            )
        if end:
            yield line, rest + memoryview(chunk)[:end]
            # Several times as fast as bytes.count.
            newlines = np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n"))
            rest, line = b"", line + int(newlines)
        rest += chunk[end:]
    if rest := rest.rstrip(b"\x1a"):  # the end-of-file mark of DOS
        yield line, rest + b"\n"


# What Western text does not hold, but other code pages do when they are read as Windows-1252:
# long or free-standing runs of accented letters, and symbols next to letters.
_FOREIGN = re.compile(
    r"[À-ÿŠšŽžŒœŸ]{3}|(?<![A-Za-z])[À-ÿ]{2}(?![A-Za-z])|[^\x00-\x7f]{4}"
    r"|[ƒ„…†‡ˆ‰‹›˜¡¢£¤¥¦¨¬¯±³¶¸¹¼½¾][A-Za-zÀ-ÿ]|[A-Za-zÀ-ÿ][ƒ†‡ˆ‰‹›˜¡¢£¤¥¦¨¬¯±¶¸¹¼½¾¿]"
)


def _decoded(path: File, encoding: str | None, names_matter: bool) -> Generator[str, None, None]:
    """Unmarked text that is not UTF-8 is read as Windows-1252, with a warning, if it looks Western.

    Otherwise it is refused, unless no `names_matter` and it can only be in a comment.
    """
    warned = False

    def western(number: int, raw: bytes) -> str:
        nonlocal warned
        with contextlib.suppress(UnicodeDecodeError):
            return raw.decode()
        line = raw.decode("cp1252", "replace")
        if names_matter and ("\ufffd" in line or _FOREIGN.search(line)):
            problem = f"the text is neither UTF-8 nor Western European: {_NAME_ENCODING}"
            raise FormatError.at(path, number, problem)
        if names_matter and not warned:
            warned = True
            message = (
                f"{path}, line {number}: not UTF-8, so read as Windows-1252: "
                f"{line.strip()[:60]!r}. If that is wrong, {_NAME_ENCODING}"
            )
            warnings.warn(message, InputWarning, stacklevel=2)
        return line

    for first, chunk in read_chunks(path, encoding):
        try:
            text = chunk.decode()
        except UnicodeDecodeError:
            text = None
        yield text or "".join(starmap(western, enumerate(chunk.splitlines(True), first)))


class Text(contextlib.AbstractContextManager["Text"]):
    """An open file, whose first lines can be looked at before it is read once. It may be a pipe."""

    def __init__(self, path: File, encoding: str | None, *, names_matter: bool = True) -> None:
        self.path = path
        self._chunks = _decoded(path, encoding, names_matter)
        self._seen: list[str] = []

    def __exit__(self, *_: object) -> None:
        self._chunks.close()

    def _from_the_top(self, *, keep: bool) -> Iterator[str]:
        yield from self._seen[:]
        for chunk in self._chunks:
            if keep:
                self._seen.append(chunk)
            yield chunk

    def lines(self) -> Iterator[str]:
        """From the top, with their newline. Those that are taken stay in memory."""
        for chunk in self._from_the_top(keep=True):
            yield from map(re.Match.group, re.finditer(".*\n", chunk))

    def head(self) -> list[str]:
        return list(islice(self.lines(), HEAD))

    def after(self, skipped: int) -> Iterator[str]:
        """All but the first lines, as runs of whole lines."""
        for chunk in self._from_the_top(keep=False):
            *dropped, rest = chunk.split("\n", skipped)
            skipped -= len(dropped)
            yield rest


@contextlib.contextmanager
def locating(path: File, columns: list[str] | None = None) -> Iterator[None]:
    """Adds the file, and the column's name, to a fault that the engine's readers raise."""
    try:
        yield
    except InputError as error:
        if type(error) is InputError and str(error).startswith(f"{path}, line "):
            raise FormatError(str(error)) from None
        raise
    except MemoryError:
        raise MemoryError(f"{path}: there is not enough memory to read it") from None
    except ValueError as error:
        if len(error.args) not in (2, 3):
            raise
        line, problem, *column = error.args
        where = f"column {columns[column[0]]!r}: " if columns and column else ""
        raise FormatError.at(path, line, where + problem) from None
