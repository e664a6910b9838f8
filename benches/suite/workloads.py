"""The queries that the suite times: each takes some tens of milliseconds."""

from mosp_mvh import generators

_QUERIES = {
    "grid-2": lambda: (generators.grid(70, objectives=2), 0, 4899),
    "grid-4": lambda: (generators.grid(15, objectives=4), 0, 224),
    "netmaker-3": lambda: (generators.netmaker(4000), 0, 2000),
    "road-3": lambda: (generators.road(10_000), 0, 9999),
    "arm-8": lambda: (generators.arm(), 0, 1),
}
NAMES = list(_QUERIES)


def query(name):
    return _QUERIES[name]()
