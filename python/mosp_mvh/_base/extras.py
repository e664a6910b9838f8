"""Optional dependencies, imported on use."""

import importlib
from types import ModuleType


def require(module: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = "dask[distributed]" if extra == "dask" else module.partition(".")[0]
        raise ImportError(
            f'this needs the "{extra}" extra, mosp-mvh[{extra}]: pip install "{package}"'
        ) from error
