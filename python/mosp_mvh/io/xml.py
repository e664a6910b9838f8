"""Opens an XML file within limits."""

import contextlib
from xml.etree import ElementTree
from xml.parsers import expat

from ..errors import FormatError, InputError
from .text import File, decompressed

# The whole document is held as a tree, at some twenty times its size.
MAX_BYTES = 1 << 30


class _Begun(Exception):
    """The root element is reached, so no more entities can be declared."""


def _document(path: File) -> bytes:
    """Refuses entities, by which a small file can expand without end or take in another file."""
    data = bytearray()
    for chunk in decompressed(path):
        data += chunk
        if len(data) > MAX_BYTES:
            raise FormatError.at(path, None, f"over the limit of {MAX_BYTES >> 30} GiB for GraphML")
    parser = expat.ParserCreate()

    def declared(name: str, *_: object) -> None:
        problem = (
            f"it declares the entity {name[:40]!r}, and entities are refused: GraphML needs none"
        )
        raise FormatError.at(path, parser.CurrentLineNumber, problem)

    def begun(*_: object) -> None:
        raise _Begun

    parser.EntityDeclHandler, parser.StartElementHandler = declared, begun
    with contextlib.suppress(_Begun):
        parser.Parse(data, True)
    return bytes(data)


def read_xml(path: File) -> ElementTree.Element:
    try:
        return ElementTree.fromstring(_document(path))
    except InputError:
        raise
    except (ElementTree.ParseError, expat.ExpatError, LookupError, ValueError) as error:
        raise FormatError.at(path, None, f"the XML is malformed or cut short ({error})") from None
