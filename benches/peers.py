"""Times whole solve() calls against the search times that other solvers report, in turns."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path

import peer_programs
from common import Case, geometric_mean, header, read_cases, row, timed

import mosp_mvh as mosp


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--cases", type=Path, help="a CSV with the columns graph, start and goal")
    add("--kind", default="speed", help="the rows to take, if it has a column kind")
    add("--case", nargs=3, action="append", default=[], metavar=("GRAPH", "START", "GOAL"))
    for name, about in [
        ("tmda", "T-MDA and lazy NAMOA*dr, with {} for the number of objectives"),
        ("boa", "BOA*"),
        ("ltmoa", "LTMOA* with AVX-512"),
        ("apex", "A*pex, which is compared on its own at each --eps"),
    ]:
        add(f"--{name}", type=lambda text: Path(text).resolve(), metavar="PROGRAM", help=about)
    add("--eps", type=float, nargs="+", default=[0.01, 0.1])
    add("--rounds", type=int, default=3)
    add("--timeout", type=float, default=120, help="seconds for one run of a peer")
    add("--chart", type=Path, help="save the ratios as a picture")
    return parser.parse_args()


def at_level(level, function):
    os.environ["MOSP_MVH_SIMD"] = level
    try:
        return function()
    finally:
        del os.environ["MOSP_MVH_SIMD"]


def contest(case, ours, peers, args, exact):
    """The least seconds and the front size of each contestant that finishes."""
    seconds, sizes, peers = defaultdict(lambda: float("inf")), {}, dict(peers)
    assert case.graph  # read before the clock starts
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(args.rounds):
            for name, solve in ours.items():
                elapsed, front = timed(solve)
                seconds[name], sizes[name] = min(seconds[name], elapsed), len(front)
                if exact:
                    case.check(front)
            for name, run in list(peers.items()):
                best = min(seconds[other] for other in peers)
                try:
                    result = run(case, Path(folder), min(args.timeout, 1.5 * best + 1))
                except subprocess.SubprocessError:
                    result = None
                if result and exact and result[1] != len(front):
                    print(
                        f"{case}: {name} has {result[1]} solutions, not {len(front)}",
                        file=sys.stderr,
                    )
                elif result:
                    seconds[name], sizes[name] = min(seconds[name], result[0]), result[1]
                    continue
                if name not in sizes:
                    del peers[name]
    return {name: seconds[name] for name in sizes}, sizes


def compare_exact(cases, peers, args):
    best = mosp.simd_level()
    variants = {"auto": ("auto", best), "namoa-dr": ("namoa-dr", best)}
    other = "avx2" if best == "avx512" else "avx512"
    if at_level("avx512", mosp.simd_level) == "avx512":
        variants |= {f"{name}, {other}": (name, other) for name in list(variants)}
    header("Case", "Solutions", "Fastest peer", "Its seconds", "auto's seconds", *variants)
    ratios = {}
    for case in cases:
        ours = {
            name: partial(at_level, level, partial(case.solve, algorithm=algorithm))
            for name, (algorithm, level) in variants.items()
        }
        seconds, sizes = contest(case, ours, peers, args, exact=True)
        if (peer := min(seconds.keys() & peers, key=seconds.get, default=None)) is None:
            row(case, sizes["auto"], "none finished")
            continue
        ratios[str(case)] = [seconds[peer] / seconds[name] for name in variants]
        row(case, sizes["auto"], peer, seconds[peer], seconds["auto"], *ratios[str(case)])
    if ratios:
        ratios["Geometric mean"] = list(map(geometric_mean, zip(*ratios.values(), strict=True)))
        row("Geometric mean", *[""] * 4, *ratios["Geometric mean"])
        if args.chart:
            draw(ratios, list(variants), args.chart)


def compare_approximate(cases, eps, args):
    header(f"Case, eps {eps}", "Reference seconds", "Speed-up", "Its solutions", "Ours over its")
    speedups, shares = [], []
    for case in cases:
        ours = {"ours": partial(case.solve, algorithm="apex", eps=eps)}
        peers = {"peer": peer_programs.apex(args.apex, eps)}
        seconds, sizes = contest(case, ours, peers, args, exact=False)
        if "peer" not in sizes:
            row(case, "did not finish", "", "", "")
            continue
        speedups.append(seconds["peer"] / seconds["ours"])
        shares.append(sizes["ours"] / max(sizes["peer"], 1))
        row(case, seconds["peer"], speedups[-1], sizes["peer"], shares[-1])
    if speedups:
        row("Geometric mean", "", geometric_mean(speedups), "", geometric_mean(shares))


def draw(ratios, variants, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 1.4 + 0.3 * len(ratios)), layout="constrained")
    axes = figure.subplots()
    for i, name in enumerate(variants):
        colour = "#D55E00" if name.startswith("auto") else "#0072B2"
        style = {"color": colour, "mfc": "none" if "," in name else colour, "label": name}
        places = [y + (0.12 if i % 2 else -0.12) for y in range(len(ratios))]
        axes.plot([each[i] for each in ratios.values()], places, "o", **style)
    axes.set_yticks(range(len(ratios)), list(ratios), parse_math=False)
    axes.axhline(len(ratios) - 1.5, color="0.4", linewidth=0.8)
    axes.set(
        xscale="log", xlabel="times as fast as the fastest peer", ylim=(len(ratios) - 0.5, -0.5)
    )
    axes.set_xticks(ticks := [1, 2, 5, 10, 20, 50, 100], map(str, ticks))
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=len(variants), frameon=False)
    figure.savefig(path, dpi=110)


def main():
    args = arguments()
    cases = [Case(Path(path), int(start), int(goal)) for path, start, goal in args.case]
    if args.cases:
        cases += [case for case in read_cases(args.cases) if case.kind in (None, args.kind)]
    peers = {}
    if args.tmda:
        peers["T-MDA"] = peer_programs.targeted_mosp(args.tmda, "MDA")
        peers["lazy NAMOA*dr"] = peer_programs.targeted_mosp(args.tmda, "NAMOA")
    if args.boa:
        peers["BOA*"] = peer_programs.boa_family(args.boa, [2])
    if args.ltmoa:
        peers["LTMOA*"] = peer_programs.boa_family(args.ltmoa, [3, 4])
    if not cases or not (peers or args.apex):
        sys.exit("give at least one case and one peer: see --help")
    if peers:
        compare_exact(cases, peers, args)
    for eps in args.eps if args.apex else []:
        compare_approximate(cases, eps, args)


if __name__ == "__main__":
    main()
