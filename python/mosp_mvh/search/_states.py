"""`solve_states`."""

import contextlib
import functools
import itertools
import math
import numbers
import signal
import threading
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from .. import _core
from .._base.limits import check_limits, make_limits
from .._base.progress import search_progress
from ..errors import HeuristicError, IncompleteFrontWarning, InputError, InputWarning
from ..front import ParetoFront, Stats
from ..front._paths import Paths
from ..front._solutions import Caveat
from ..graph._edges import EdgeNames
from ..graph._nodes import Indices, object_array
from ..graph._objectives import (
    Decimals,
    as_names,
    check_decimals,
    check_eps,
    check_names,
    per_objective,
)
from ..heuristic import Eps
from ._moves import Space, check_hashable, first_costs
from ._request import MaxCosts, check_algorithm
from ._shortfall import refutation

Successors = Callable[[Any], Iterable[tuple[Hashable, Any]]]


def solve_states(
    start: Hashable,
    successors: Successors,
    goal: Any,
    *,
    heuristic: Callable[[Any], Any] | None = None,
    objectives: Sequence[str] | int | None = None,
    algorithm: str = "auto",
    eps: Eps | None = None,
    max_costs: MaxCosts | None = None,
    decimals: Decimals = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool = False,
) -> ParetoFront:
    """Finds one path for each Pareto-optimal cost, among states that are never listed.

    Args:
        start: A state, which is any hashable value.
        successors: Yields `(next_state, costs)` for a state. It is called at most once a state.
        goal: A state, a list, set or range of states, or a function that says which are goals.
        heuristic: Gives a state one vector or several, of which some is at most the cost of each
            Pareto-optimal path from there. No vector at all means that no goal can be reached.
        objectives: The names of the costs, or their number. They are then "c1", "c2" and so on.
        decimals: Rounds float costs, as for a `Graph`.

    The other options are those of `solve`. At a limit or Ctrl-C the solutions found so far are
    returned, with `complete` false and an `IncompleteFrontWarning`.

    >>> def successors(n):
    ...     yield n + 1, (1, 0)
    ...     yield n * 2, (1, 1)
    >>> [(cost, path) for cost, path in solve_states(2, successors, 6)]
    [((2, 1), [2, 3, 6]), ((4, 0), [2, 3, 4, 5, 6])]
    """
    check_algorithm(algorithm)
    check_limits(time_limit, memory_limit)
    check_hashable(start, lambda: "start")
    if not callable(successors):
        raise InputError(f"successors must be a function of a state, not {successors!r:.80}")
    if heuristic is not None and not callable(heuristic):
        raise HeuristicError(f"heuristic must be a function of a state, not {heuristic!r:.80}")
    if isinstance(goal, range) and not isinstance(start, range):
        goal = functools.partial(_is_in, goal)
    goals, first_moves = _goals(goal), None
    if objectives is None:
        first_moves, costs = _peek(successors, start)
        width = len(costs) or (len(max_costs) if isinstance(max_costs, Sequence) else 1)
        objectives = list(costs) if isinstance(costs, Mapping) else None
    elif isinstance(objectives, int):
        width, objectives = objectives, None
    else:
        width = len(objectives := as_names(objectives))
    names = check_names(objectives, width)
    bounds = [] if max_costs is None else per_objective(names, max_costs, "max_costs", None)
    space = Space(successors, first_moves, goals, None if goals else goal, heuristic, names, bounds)
    how = algorithm, [] if eps is None else check_eps(names, eps)
    with search_progress(progress) as report, _noting_ctrl_c() as noted:
        limits = make_limits(time_limit, memory_limit, report)
        result, hops, raised = _core.solve_states(
            space, start, how, check_decimals(names, decimals), limits
        )
    if raised is not None and not any(raised is it for it in noted):
        raise raised
    front = _front(space, (start, goal), result, hops)
    _tell(space, front)
    return front


def _is_in(goals: range, state: Any) -> bool:
    # A range would compare anything but an int with each of its numbers in turn.
    return isinstance(state, numbers.Real) and state % 1 == 0 and math.floor(state) in goals


def _goals(goal: Any) -> list[Any]:
    if callable(goal):
        return []
    goals = list(goal) if isinstance(goal, list | set) else [goal]
    if not goals:
        raise InputError("the list of goals is empty")
    for state in goals:
        check_hashable(state, lambda: "a goal")
    return goals


def _peek(successors: Successors, start: Hashable) -> tuple[Iterator[Any], Any]:
    """The moves of `start`, and the costs of the first of them, which are empty if it has none."""
    moves = iter(Space.moves(start, successors(start)))
    first = list(itertools.islice(moves, 1))
    costs = first_costs(start, first[0]) if first else ()
    if first and not 1 <= len(costs) <= _core.MAX_OBJECTIVES:
        raise InputError(
            f"a move has 1 to {_core.MAX_OBJECTIVES} costs, but the first from the state "
            f"{start!r:.200} has {len(costs)}"
        )
    return itertools.chain(first, moves), costs


@contextlib.contextmanager
def _noting_ctrl_c() -> Iterator[list[KeyboardInterrupt]]:
    """Lists what Ctrl-C raises, to tell it from what the user's functions raise themselves."""
    noted: list[KeyboardInterrupt] = []

    def interrupt(*_: object) -> None:
        noted.append(KeyboardInterrupt())
        raise noted[-1]

    is_main = threading.current_thread() is threading.main_thread()
    with contextlib.ExitStack() as stack:
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, interrupt))
        yield noted


def _front(
    space: Space, ends: tuple[Any, Any], result: Any, hops: tuple[list[Any], Indices]
) -> ParetoFront:
    costs, tree, (counts, rest), eps, caveat = result
    states, places = object_array(hops[0]), hops[1]
    steps, links, leaves, backward = tree
    paths = Paths(steps, links, leaves, backward, states, EdgeNames(True, places))
    start, goal = ends
    if callable(goal) or isinstance(goal, list | set):
        goal = list(dict.fromkeys(states[paths.last_nodes()].tolist()))
    caveat = caveat and Caveat(caveat[0], states[-1])
    costs, stats = space.units.restore(costs), Stats(*counts, *rest)
    return ParetoFront(start, goal, space.names, costs, stats, paths, None, eps, caveat)


def _tell(space: Space, front: ParetoFront) -> None:
    caveat, limit = front._caveat, front.stats.stopped_by
    if caveat is not None and caveat.kind == "inconsistent":
        raise HeuristicError(
            f'"{front.stats.algorithm}" needs a consistent heuristic, and this one falls by more '
            f'than the cost of a move from the state {caveat.node!r:.200}: use "auto" or '
            '"l-namoa-dr-mvh", which take any admissible one'
        )
    for name in space.blurred:
        warnings.warn(
            f"the costs of {name!r} differ so much in size that the smallest are rounded, and "
            "solutions that differ by so little may be taken as equal. To close a move, give it "
            "the cost inf. To accept the rounding, choose it with decimals=",
            InputWarning,
            stacklevel=3,
        )
    if limit is not None:
        message = (
            f"{'Ctrl-C' if limit == 'interruption' else limit} stopped the search after "
            f"{len(front):,} solutions: the front is incomplete. A tighter heuristic, max_costs or "
            "eps shortens a search, and max_costs can end an endless one"
        )
        warnings.warn(message, IncompleteFrontWarning, stacklevel=3)
    elif caveat is not None:
        warnings.warn(refutation(caveat.node), IncompleteFrontWarning, stacklevel=3)
