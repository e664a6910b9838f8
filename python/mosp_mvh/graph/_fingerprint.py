"""The hash by which stored results know their graph."""

import hashlib
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ._nodes import Indices, Nodes
from ._units import Units


def fingerprint(
    nodes: Nodes,
    ends: Sequence[Indices],
    directed: bool,
    zones: Sequence[int],
    units: Units,
    columns: Iterable[NDArray[np.uint64]],
) -> str:
    labels = nodes.labels
    counts = [len(labels), len(ends[0]), directed, len(zones)]
    digest = hashlib.sha256(np.array([*counts, *zones], "<i8").tobytes())
    digest.update(np.array(units.decimals, "<i8").tobytes())
    if labels.dtype == object:
        digest.update(ascii([_stable(label) for label in labels]).encode())
    else:
        digest.update(labels.astype("<i8", copy=False).data)
    for each in ends:
        digest.update(each.astype("<u4", copy=False).data)
    for column in columns:
        digest.update(column.astype("<u8", copy=False).data)
    for objective, rounding in sorted(units.roundings.items()):
        if rounding.unit != 1 or rounding.tolerance:
            digest.update(f"{objective} {rounding.unit.hex()} {rounding.tolerance}".encode())
    for objective, potentials in sorted(units.potentials.items()):
        digest.update(bytes([objective]) + potentials.astype("<i8", copy=False).tobytes())
    return digest.hexdigest()


def _stable(label: object) -> object:
    """A stand-in whose repr is the same in every process."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return tuple(map(_stable, label))
    if type(label) in (int, float, str, bytes):
        return label
    # A set's order and an object's address differ from one process to the next.
    text = repr(label)
    return type(label).__name__ if "{" in text or " at 0x" in text else text
