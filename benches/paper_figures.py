"""The paper's four figures and a summary, from the results.csv that paper.py writes."""

import numpy as np
import pandas as pd
from common import Table, geometric_mean
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

ALGORITHMS = {
    "l-namoa-dr-mvh": ("L-NAMOA*dr-mvh", "#D55E00", "o"),
    "namoa": ("NAMOA*", "#0072B2", "s"),
    "namoa-dr-mvh": ("NAMOA*dr-mvh", "#009E73", "^"),
}
LINES = {"A": "--", "C": "-", "compact": ":"}
QUERY = ["benchmark", "start", "goal"]
STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "0.92",
    "font.size": 9,
    "lines.markersize": 4.5,
}


def load(path):
    """The runs with an MVH, each beside the NAMOA*dr run of its query."""
    runs = pd.read_csv(path, dtype=dict.fromkeys(QUERY, str))
    runs["benchmark"] = runs.benchmark.str.replace("$", r"\$")
    baseline = runs[runs.mvh == "ideal"]
    runs = runs[runs.mvh != "ideal"].merge(baseline, on=QUERY, suffixes=("", "_dr"))
    return runs.assign(relative=runs.search_seconds / runs.search_seconds_dr)


def label_log_axis(axis, formatter):
    low, high = axis.get_view_interval()
    steps = (1,) if high > 100 * low else (1, 2, 5) if high > 4 * low else (1, 1.5, 2, 3, 4, 6, 8)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(formatter)
    axis.set_minor_formatter(NullFormatter())


def panels(runs, rows=1, sharey=False):
    """A figure with a column for each benchmark."""
    groups = runs.groupby("benchmark", sort=False)
    figure = Figure(figsize=(max(3 * len(groups), 7), 0.6 + 2.4 * rows), layout="constrained")
    columns = figure.subplots(rows, len(groups), squeeze=False, sharey=sharey).T
    for column, (name, _) in zip(columns, groups, strict=True):
        column[0].set_title(name)
    return figure, zip(columns, (group for _, group in groups), strict=True)


def by_size(axes, runs, values, **style):
    """One point for each eps, at the mean size of its MVHs."""
    each = runs.groupby("eps")
    axes.plot(each.heuristic_size.mean(), values(each), **style)
    axes.set(xscale="log", xlabel="MVH size (vectors)")
    label_log_axis(axes.xaxis, EngFormatter(sep=""))


def mvh_cost(runs):
    figure, columns = panels(runs[runs.algorithm == "l-namoa-dr-mvh"], rows=2)
    for (size, build), group in columns:
        for kind, each in group.groupby("mvh"):
            means = each.groupby("eps")[["heuristic_size", "build_seconds"]].mean()
            for axes, values in [(size, means.heuristic_size), (build, means.build_seconds)]:
                axes.plot(
                    values,
                    "o" + LINES[kind],
                    color="0.2",
                    label=f"({kind})-type" if len(kind) == 1 else kind,
                )
        size.set(ylabel="mean size (vectors)", xlabel="ε", ylim=0)
        size.yaxis.set_major_formatter(EngFormatter(sep=""))
        build.set(ylabel="mean build time (s)", xlabel="ε", ylim=0)
    return figure


def relative_runtime(runs):
    figure, columns = panels(runs, sharey=True)
    for (axes,), group in columns:
        for (algorithm, kind), each in group.groupby(["algorithm", "mvh"]):
            name, colour, marker = ALGORITHMS[algorithm]
            style = {"color": colour, "marker": marker, "linestyle": LINES[kind]}
            by_size(
                axes,
                each,
                lambda by: by.relative.agg(geometric_mean),
                label=f"{name} ({kind})",
                **style,
            )
        axes.axhline(1, color="0.3", linewidth=0.8)
        axes.set(yscale="log", ylabel="search time over NAMOA*dr's")
        label_log_axis(axes.yaxis, "{x:g}")
    return figure


def fallback(runs):
    figure, columns = panels(runs[(runs.algorithm == "l-namoa-dr-mvh") & (runs.mvh == "A")])
    for (axes,), group in columns:
        for checks, line in [("local", "-"), ("global", "--")]:
            shares = group.assign(share=100 * group.full_checks / group[f"{checks}_checks"])
            style = {"color": "#D55E00", "marker": "o", "linestyle": line}
            by_size(axes, shares, lambda by: by.share.mean(), label=f"of {checks} checks", **style)
        axes.set(ylabel="full checks η (%)", ylim=0)
    return figure


def per_query(runs):
    """Time with each algorithm's best MVH; counts with one MVH, the finest (C)-type."""
    measures = {
        "search_seconds": "search time (s)",
        "generated": "generated",
        "expanded": "expanded",
    }
    figure, columns = panels(runs, rows=3)
    for column, group in columns:
        best = group.loc[group.groupby([*QUERY, "algorithm"]).search_seconds.idxmin()]
        consistent = group[group.mvh == "C"]
        fixed = consistent[consistent.eps == consistent.eps.min()]
        for axes, (measure, title) in zip(column, measures.items(), strict=True):
            shown = best if measure == "search_seconds" else fixed
            for algorithm, each in shown.groupby("algorithm"):
                name, colour, marker = ALGORITHMS[algorithm]
                axes.plot(
                    each[f"{measure}_dr"],
                    each[measure],
                    marker,
                    color=colour,
                    mfc=colour if marker == "o" else "none",
                    markersize=3.5 if marker == "o" else 6,
                    label=name,
                )
            values = shown[[measure, f"{measure}_dr"]].to_numpy()
            ends = np.array([values[values > 0].min(initial=1e9) / 2, values.max(initial=1e-9) * 2])
            for factor, line in [(1, "-"), (10, "--"), (0.1, "--")]:
                axes.plot(ends, factor * ends, line, color="0.5", linewidth=0.8, zorder=1)
            axes.set(
                xscale="log",
                yscale="log",
                xlim=ends,
                ylim=ends,
                ylabel=title,
                xlabel=f"NAMOA*dr: {title}",
            )
    return figure


def summarise(runs):
    table = Table(
        "Benchmark",
        "Best speed-up of L-NAMOA*dr-mvh, (A)",
        "(C)",
        "Compact",
        "Greatest η",
        "NAMOA*dr-mvh generates, times",
        "Runs at a limit",
    )
    for name, group in runs.groupby("benchmark", sort=False):
        lazy = group[group.algorithm == "l-namoa-dr-mvh"]
        speedup = 1 / lazy.groupby(["mvh", "eps"]).relative.agg(geometric_mean)
        admissible = lazy[lazy.mvh == "A"]
        eta = (
            (admissible.full_checks / admissible.local_checks).groupby(admissible.eps).mean().max()
        )
        finest = group[(group.mvh == "C") & (group.eps == group[group.mvh == "C"].eps.min())]
        generated = finest.groupby("algorithm").generated.agg(geometric_mean)
        more = generated.get("namoa-dr-mvh", np.nan) / generated.get("l-namoa-dr-mvh", np.nan)
        best = speedup.groupby("mvh").max()
        table.row(
            name,
            *(best.get(kind, "") for kind in LINES),
            f"{eta:.1%}",
            more,
            int(group.stopped_by.notna().sum()),
        )


def draw_all(results, folder):
    runs = load(results)
    if runs.empty:
        raise SystemExit("no MVH was built within the time limit, so there is nothing to draw")
    summarise(runs)
    for draw in (mvh_cost, relative_runtime, fallback, per_query):
        with rc_context(STYLE):
            figure = draw(runs)
            handles, labels = figure.axes[0].get_legend_handles_labels()
            figure.legend(
                handles, labels, loc="outside upper center", ncols=3, frameon=False, handlelength=3
            )
            for ending in ("png", "pdf"):
                figure.savefig(folder / f"{draw.__name__.replace('_', '-')}.{ending}", dpi=120)
