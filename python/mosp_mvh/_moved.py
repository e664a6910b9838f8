"""Module names that released programs import, and that stored pickles refer to."""

import sys

from ._base import limits
from .batch import _pools
from .front import _paths, _plot
from .graph import _nodes, _units

_MOVED = {
    "plot": _plot,
    "_costs": _units,
    "_limits": limits,
    "_nodes": _nodes,
    "_paths": _paths,
    "_pools": _pools,
}

for _name, _module in _MOVED.items():
    sys.modules[f"{__package__}.{_name}"] = _module
    setattr(sys.modules[__package__], _name, _module)
