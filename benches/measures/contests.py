"""Whole solve() calls on one thread, against the times that the peers report.

Queries with no route are left out, and so for a budget are those with fewer than three solutions.
"""

from functools import partial

import cases
import cover
import graphs
import peer_programs as programs
from bench import Variant
from common import Table, geometric_mean, mean_cell, ratio
from peer_contests import FAILURES, Contest, Standings, as_peer, hold, remark, time_ours
from peer_inputs import Inputs
from peer_programs import Question

from .answers import judge

ANYTIME_EPS = 0.1


def _peers(bench, **makers):
    paths = vars(bench.args)
    peers = [peer for flag, make in makers.items() if paths[flag] for peer in make(paths[flag])]
    return [as_peer(bench, variant) for variant in bench.variants] + peers


def _inputs(bench, case):
    return Inputs(graphs.load(case.source), bench.args.cache)


def _with_fronts(bench, group, inputs):
    """Each case that has a route, with its question and its exact front."""
    for case in group:
        bench.check_same(case, front := bench.run(case, time_limit=None))
        if len(front) and not front.stopped and case.start != case.goal:
            yield case, Question(*inputs.index([case.start, case.goal]).tolist()), front


def _compare(bench, groups, peers, pose, cut=False, whole=False):
    """`pose` makes a contest, or None, from a case, its question and its front."""
    table = Standings(peers, whole)
    for group in groups:
        inputs = _inputs(bench, group[0])
        posed = (pose(*each) for each in _with_fronts(bench, group, inputs))
        if contests := list(filter(None, posed)):
            hold(bench, inputs, contests, peers, cut)
            table.add(contests)
    table.means()
    return table


def _whole_front(case, question, front, **options):
    return Contest(case, options, question, lambda answer: answer in (len(front), front.rows))


def _exact_peers(bench):
    makers = {"boa": programs.boa, "ltmoa": programs.ltmoa, "tmda": programs.targeted_mosp}
    return _peers(bench, ahmadi=programs.ahmadi, mohs=programs.ltmoa_r, **makers)


def exact(bench):
    """Exact fronts, a row a query. Another solver must find as many solutions as we do."""
    for suite in bench.suites("speed"):
        groups = ([case] for case in suite)
        table = _compare(bench, groups, _exact_peers(bench), _whole_front, cut=True)
    ratios = {name: row[-1] for name, _, *row in table.rows if row and row[-1]}
    if bench.args.chart and ratios:
        _draw(ratios | {"Geometric mean": geometric_mean(ratios.values())}, bench.args.chart)


def everyday(bench):
    """Exact fronts between random pairs, a row a graph."""
    _compare(bench, cases.by_graph(bench.cases("everyday")), _exact_peers(bench), _whole_front)


def prepared(bench):
    """The same on a prepared graph that was saved and loaded. Preparing uses every core."""
    groups = cases.by_graph(bench.cases("everyday"))
    table = Table("Graph", "Preparing, s", "Its peak MB", "File MB", "Loading, s")
    for group in groups:
        table.row(group[0].name, *bench.ours("prepare", group[0].source))
    unprepared = as_peer(bench, Variant("Unprepared", bench.ours, {"prepared": False}))
    peers = [unprepared]
    for variant in bench.variants:
        if variant.version("can_prepare"):
            peers.append(as_peer(bench, variant))
        else:
            print(f"\n{variant.name} has no prepare, and is left out.")
    _compare(bench, groups, peers, partial(_whole_front, prepared=True))


def memory(bench):
    """The peak memory of an exact front, and that of each of our own variants divided by it."""
    table = Table("Case", "Solutions", "Ours, MB", *(f"{it.name} ×" for it in bench.variants))
    for case in bench.cases("hard"):
        ours = bench.run(case, weigh=True)
        others = [bench.run(case, it.version, weigh=True, **it.options) for it in bench.variants]
        bench.check_same(case, ours, *others)
        table.row(case, len(ours), ours.peak, *(ratio(it.peak, ours.peak) for it in others))
    table.means()


def hierarchy(bench):
    """prepare against Zhang's contraction hierarchy, each on one thread.

    Its build time includes reading and writing text. Its query time includes its heuristic.
    """
    args = bench.args
    if not (args.ch_build and args.ch_query):
        print("\nSkipped: it needs --ch-build and --ch-query.")
        return
    table = Table("Graph", "Our build, s", "Its build, s", "Build ×", "Our query, ms", "Query ×")
    for group in cases.by_graph(bench.cases("everyday")):
        if (inputs := _inputs(bench, group[0])).objectives != 2:
            continue
        ours = bench.ours("prepare", group[0].source, workers=1)[0]
        contests = [_whole_front(*x, prepared=True) for x in _with_fronts(bench, group, inputs)]
        theirs, questions = None, [contest.question for contest in contests]
        try:
            theirs = programs.build_hierarchy(args.ch_build, inputs, args.build_timeout)
            for _ in range(args.rounds):
                time_ours(bench, contests)
                replies = programs.query_hierarchy(args.ch_query, inputs, questions, args.timeout)
                for contest, reply in zip(contests, replies, strict=True):
                    contest.record("Zhang's hierarchy", *reply)
        except FAILURES as error:
            remark(group[0].name, "Zhang's hierarchy", f"failed: {error}")
        ratios = [contest.over_ours("Zhang's hierarchy") for contest in contests]
        query = geometric_mean(ratio(1000 * contest.ours, 1) for contest in contests)
        cells = group[0].name, ours, theirs, ratio(theirs, ours), query
        table.row(*cells, geometric_mean(ratios), shown=(*cells, mean_cell(ratios)))
    table.means()


def budget(bench):
    """The least first cost, with a budget on the second that leaves about half the front."""

    def pose(case, question, front):
        if len(front) < 3:
            return None
        most, middle, least = (front.rows[i][1] for i in (0, len(front) // 2, -1))
        percent = min(max(round(100 * (middle - least) / (most - least)), 1), 99)
        bound = least + percent * (most - least) // 100  # as the peers compute it
        best = next(row for row in front.rows if row[1] <= bound)
        options = {"minimize": [1, 0], "max_costs": [None, bound]}
        ours = bench.run(case, **options)
        bench.check(ours.stopped or ours.rows == [best], case, f"minimize gave {ours.rows}")
        question = question._replace(percent=percent, budget=bound)
        return Contest(case, options, question, lambda answer: answer in (best[0], [best]))

    makers = {"mohs": programs.wc_apex, "pathwyse": programs.pathwyse, "cspy": programs.cspy}
    peers = _peers(bench, ahmadi=programs.ahmadi_budget, **makers)
    _compare(bench, cases.by_graph(bench.cases("two-objective")), peers, pose, whole=True)


def anytime(bench):
    """The time until the whole front is proven covered within 0.1."""

    def pose(case, question, front):
        def covers(routes):
            return cover.true_factor(routes, front.costs) <= ANYTIME_EPS + 1e-9

        options = {"anytime": True, "eps": ANYTIME_EPS}
        judge(bench, case, front, bench.run(case, **options), ANYTIME_EPS)
        return Contest(case, options, question._replace(eps=ANYTIME_EPS), covers)

    peers = _peers(bench, mohs=programs.anytime_apex)
    _compare(bench, ([case] for case in bench.cases("hard")), peers, pose)


def apex(bench):
    """algorithm="apex" against the reference A*pex, whose time leaves out its heuristic.

    It prints only the size of its answer, which is shown and cannot be checked.
    """
    peers = programs.apex(bench.args.apex) if bench.args.apex else []
    for eps in bench.args.eps:
        table = Table(f"Case, eps {eps}", "Ours, s", "A*pex ×", "Its solutions", "Ours over its ×")
        for case in bench.cases("speed"):
            inputs, options = _inputs(bench, case), {"algorithm": "apex", "eps": eps}
            question = Question(*inputs.index([case.start, case.goal]).tolist(), eps=eps)
            hold(bench, inputs, [contest := Contest(case, options, question, bool)], peers)
            ours, size = len(bench.run(case, **options)), contest.answers.get("A*pex")
            table.row(case, contest.ours, contest.over_ours("A*pex"), size, ratio(ours, size))
        table.means()


def _draw(ratios, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 1.2 + 0.3 * len(ratios)), layout="constrained")
    axes = figure.subplots()
    axes.plot(list(ratios.values()), range(len(ratios)), "o", color="#D55E00")
    axes.set_yticks(range(len(ratios)), list(ratios), parse_math=False)
    axes.axhline(len(ratios) - 1.5, color="0.4", linewidth=0.8)
    label = "times as fast as the fastest peer, one thread against one"
    axes.set(xscale="log", xlabel=label, ylim=(len(ratios) - 0.5, -0.5))
    axes.set_xticks(ticks := [1, 2, 5, 10, 20, 50, 100], map(str, ticks))
    axes.grid(color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)
