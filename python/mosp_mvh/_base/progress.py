"""Progress on standard error, or as a widget in a notebook."""

import contextlib
import warnings
from collections.abc import Callable, Iterator
from typing import Any

# Work that ends sooner than this shows nothing.
_DELAY = 0.3


def _bar(**options: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # tqdm warns in a notebook that has no ipywidgets
        from tqdm.auto import tqdm
    return tqdm(mininterval=0.2, miniters=0, **options)


@contextlib.contextmanager
def search_progress(enabled: bool) -> Iterator[Callable[[int, int, float | None], None] | None]:
    """Yields the function that the engine reports its solutions, labels and eps to."""
    if not enabled:
        yield None
        return
    with _bar(bar_format="{desc} [{elapsed}]", delay=_DELAY) as bar:

        def report(solutions: int, labels: int, eps: float | None) -> None:
            text = f"{solutions:,} solutions, {labels:,} labels" if labels else "preparing"
            text += "" if eps is None else f", proven eps {eps:.3g}"
            bar.set_description_str(text, refresh=False)
            bar.update()

        yield report


@contextlib.contextmanager
def batch_progress(enabled: bool, total: int) -> Iterator[Callable[[int], object]]:
    """Yields the function that counts finished queries."""
    if not enabled:
        yield lambda _: None
        return
    with _bar(total=total, desc="queries", unit="query") as bar:
        yield bar.update


@contextlib.contextmanager
def contraction_progress(enabled: bool, nodes: int) -> Iterator[Callable[..., object] | None]:
    """Yields the function that the engine reports its contracted nodes to."""
    if not enabled:
        yield None
        return
    # The last few nodes take longest, so an estimate of the time left would mislead.
    with _bar(total=nodes, bar_format="{n:,} of {total:,} nodes contracted [{elapsed}]") as bar:
        yield lambda done, *_: bar.update(done - bar.n)
