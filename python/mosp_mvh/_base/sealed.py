"""The frame of the binary formats: a magic word, a version, a header, arrays, and a SHA-256."""

import hashlib
import os
import struct
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ..errors import FormatError
from .files import atomic_write

_CHECKSUM_SIZE = 32


@dataclass(frozen=True)
class Sealed:
    name: str
    magic: bytes
    version: int
    # Begins with the magic word and the version.
    header: struct.Struct
    # The bytes of the arrays, from the other fields of the header.
    size: Callable[..., int]

    def write(
        self, path: str | PathLike[str], fields: Iterable[Any], arrays: Iterable[NDArray[Any]]
    ) -> None:
        header, checksum = self.header.pack(self.magic, self.version, *fields), hashlib.sha256()
        little = (it.astype(it.dtype.newbyteorder("<"), copy=False).data for it in arrays)
        with atomic_write(path) as file:
            for part in (memoryview(header), *little):
                checksum.update(part)
                file.write(part)
            file.write(checksum.digest())

    def read(self, path: str | PathLike[str]) -> tuple[list[Any], bytes]:
        """The fields and the bytes of the arrays, once they are known to be whole."""

        def refuse(problem: str) -> FormatError:
            return FormatError.at(path, None, problem)

        with Path(path).open("rb") as file:
            header = file.read(self.header.size)
            if not header.startswith(self.magic):
                raise refuse(f"not a {self.name} file of mosp-mvh")
            if len(header) < self.header.size:
                raise refuse("the file is cut short")
            _, version, *fields = self.header.unpack(header)
            if version != self.version:
                raise refuse(
                    f"format version {version} is unknown: it is corrupt, or a newer release's"
                )
            size, body_size = os.fstat(file.fileno()).st_size, self.size(*fields)
            if size != (expected := len(header) + body_size + _CHECKSUM_SIZE):
                raise refuse(
                    f"the file is cut short or corrupt: {size} bytes in place of {expected}"
                )
            body, stored = file.read(body_size), file.read()
        checksum = hashlib.sha256(header)
        checksum.update(body)
        if checksum.digest() != stored:
            raise refuse("the file is corrupt: its checksum does not match")
        return fields, body
