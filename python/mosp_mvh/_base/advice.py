"""The way in for an object that was given to the wrong function."""

from os import PathLike

_ARRAYS = "give its edges to Graph(tails, heads, costs)"
_BY_PACKAGE = {
    "mosp_mvh": "it needs no converting",
    "networkx": "use from_networkx(G, objectives)",
    "igraph": "use from_igraph(g, objectives)",
    "scipy": "use from_scipy(matrices)",
    "xarray": "use from_raster",
    "rasterio": "use from_raster, or read_graph on its file",
    "numpy": f"{_ARRAYS}, or for a grid of cells use from_raster",
    **dict.fromkeys(
        ["pandas", "geopandas", "polars", "pyarrow"],
        "give a table with one edge a row to from_pandas(frame, source, target, objectives)",
    ),
    "dask": "compute() it, and use from_pandas",
    "duckdb": "use from_pandas on its df()",
}


def advice(thing: object) -> str:
    """Such as "a networkx DiGraph: use from_networkx(G, objectives)"."""
    kind = type(thing).__name__
    if isinstance(thing, str | PathLike):
        return f"a {kind}: for a file, use read_graph(path)"
    if kind == "LazyFrame":
        return "a LazyFrame: collect() it, and use from_pandas"
    for base in type(thing).__mro__:
        if (package := base.__module__.partition(".")[0]) in _BY_PACKAGE:
            return f"a {package} {kind}: {_BY_PACKAGE[package]}"
    return f"a {kind}: {_ARRAYS}, or see from_networkx, from_pandas and read_graph"
