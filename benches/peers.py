"""Times whole solve() calls on one thread against the times that other solvers report.

A ratio is a peer's time over ours. A peer's time counts only if its answer is right. A dash is a
peer that does not apply, was wrong, or was cut off: standard error says which. Queries with no
route are left out, and so for a budget are those with fewer than three solutions.
"""

import sys
from contextlib import closing
from functools import partial
from operator import eq
from pathlib import Path

import cases
import cover
import peer_programs as programs
from bench import Bench
from common import Table, geometric_mean, mean_cell, ratio
from measures.answers import ANYTIME_EPS, judge
from peer_contests import FAILURES, Contest, Standings, hold, inputs_for, remark, time_ours
from peer_programs import Question

PROGRAMS = {
    "tmda": "maristanyPedro/targetedMosp, with {} for the number of objectives",
    "boa": "boa, of jorgebaier/BOAstar",
    "ltmoa": "LTMOA* with AVX-512, of carlos-hu70/moavectorizated",
    "ahmadi": "roadhog, of nalek0/WCSPP_solving",
    "ch-build": "contraction, of HanZhang39/Bi-Objective-Contraction-Hierarchy",
    "ch-query": "ch_solver, of the same",
    "mohs": "mohs, of HanZhang39/MultiObjectiveSearch",
    "apex": "HanZhang39/A-pex",
    "pathwyse": "pathwyse/pathwyse",
    "cspy": "a Python that has cspy",
}


def _peers(bench, **makers):
    paths = vars(bench.args)
    peers = [peer for flag, make in makers.items() if paths[flag] for peer in make(paths[flag])]
    if not peers:
        sys.exit(f"this task needs one of --{', --'.join(makers)}")
    return peers


def _with_fronts(bench, group, inputs):
    """Each case that has a route, with its question and its exact front."""
    for case, front in zip(group, bench.run(group, bench.new, time_limit=None), strict=True):
        bench.check_same(case, front)
        if len(front) and not front.stopped and case.start != case.goal:
            yield case, Question(*inputs.index([case.start, case.goal]).tolist()), front


def _compare(bench, groups, peers, pose, cut=False, whole=False):
    """`pose` makes a contest, or None, from a case, its question and its front."""
    table = Standings(peers, whole)
    for group in groups:
        inputs = inputs_for(bench, group[0])
        if any(inputs.objectives in peer.objectives for peer in peers):
            posed = (pose(*each) for each in _with_fronts(bench, group, inputs))
            if contests := list(filter(None, posed)):
                hold(bench, inputs, contests, peers, cut)
                table.add(contests)
    table.means()
    return table


def _whole_front(case, question, front, **options):
    return Contest(case, options, question, partial(eq, len(front)))


def exact(bench):
    """Hard exact queries. A peer must find as many solutions as we do."""
    makers = {"boa": programs.boa, "ltmoa": programs.ltmoa, "tmda": programs.targeted_mosp}
    peers, groups = _peers(bench, ahmadi=programs.ahmadi, **makers), bench.cases("speed")
    table = _compare(bench, ([case] for case in groups), peers, _whole_front, cut=True)
    ratios = {name: last for name, *_, last in table.rows if last}
    if bench.args.chart and ratios:
        _draw(ratios | {"Geometric mean": geometric_mean(ratios.values())}, bench.args.chart)


def everyday(bench):
    """Random pairs on roads of two objectives, with no preparation."""
    peers = _peers(bench, ahmadi=programs.ahmadi, boa=programs.boa)
    _compare(bench, cases.by_graph(bench.cases("everyday")), peers, _whole_front)


def hierarchy(bench):
    """prepare against Zhang's contraction hierarchy, each on one thread.

    Its build time includes reading and writing text. Its query time includes its heuristic.
    """
    bench.need("prepare")
    args = bench.args
    if not (args.ch_build and args.ch_query):
        sys.exit("this task needs --ch-build and --ch-query")
    table = Table("Graph", "Our build, s", "Its build, s", "Build ×", "Our query, ms", "Query ×")
    for group in cases.by_graph(bench.cases("everyday")):
        if (inputs := inputs_for(bench, group[0])).objectives != 2:
            continue
        ours = bench.new("prepare", group[0].source, workers=1)[0]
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
    bench.need("minimize")

    def pose(case, question, front):
        if len(front) < 3:
            return None
        most, middle, least = (front.rows[i][1] for i in (0, len(front) // 2, -1))
        percent = min(max(round(100 * (middle - least) / (most - least)), 1), 99)
        bound = least + percent * (most - least) // 100  # as the peers compute it
        best = next(row for row in front.rows if row[1] <= bound)
        options = {"minimize": [1, 0], "max_costs": [None, bound]}
        (ours,) = bench.run([case], bench.new, **options)
        bench.check(ours.stopped or ours.rows == [best], case, f"minimize gave {ours.rows}")
        question = question._replace(percent=percent, budget=bound)
        return Contest(case, options, question, partial(eq, best[0]))

    makers = {"mohs": programs.wc_apex, "pathwyse": programs.pathwyse, "cspy": programs.cspy}
    peers = _peers(bench, ahmadi=programs.ahmadi_budget, **makers)
    _compare(bench, cases.by_graph(bench.cases("two-objective")), peers, pose, whole=True)


def anytime(bench):
    """The time until the whole front is proven covered within 0.1."""
    bench.need("anytime")

    def pose(case, question, front):
        def covers(routes):
            return cover.true_factor(routes, front.costs) <= ANYTIME_EPS + 1e-9

        options = {"anytime": True, "eps": ANYTIME_EPS}
        judge(bench, case, front, *bench.run([case], bench.new, **options), ANYTIME_EPS)
        return Contest(case, options, question._replace(eps=ANYTIME_EPS), covers)

    peers = _peers(bench, mohs=programs.anytime_apex)
    _compare(bench, ([case] for case in bench.cases("hard")), peers, pose)


def apex(bench):
    """algorithm="apex" against the reference A*pex, whose time leaves out its heuristic.

    It prints only the size of its answer, which is shown and cannot be checked.
    """
    peers = _peers(bench, apex=programs.apex)
    for eps in bench.args.eps:
        table = Table(f"Case, eps {eps}", "Ours, s", "A*pex ×", "Its solutions", "Ours over its ×")
        for case in bench.cases("speed"):
            inputs, options = inputs_for(bench, case), {"algorithm": "apex", "eps": eps}
            question = Question(*inputs.index([case.start, case.goal]).tolist(), eps=eps)
            hold(bench, inputs, [contest := Contest(case, options, question, bool)], peers)
            ours, size = len(*bench.run([case], bench.new, **options)), contest.answers.get("A*pex")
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


TASKS = {task.__name__: task for task in (exact, everyday, hierarchy, budget, anytime, apex)}


def main():
    parser = cases.parser_for(__doc__, TASKS)
    add = parser.add_argument
    for name, about in PROGRAMS.items():
        add(f"--{name}", type=lambda text: Path(text).absolute(), metavar="PROGRAM", help=about)
    add("--build-timeout", type=float, default=120, help="seconds for a peer's hierarchy")
    add("--chart", type=Path, help="save the last column of exact as a picture")
    with closing(Bench(parser.parse_args())) as bench:
        bench.perform(TASKS)


if __name__ == "__main__":
    main()
