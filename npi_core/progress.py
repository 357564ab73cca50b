"""A progress bar for long runs, shown only in a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(title: str, total: int) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar, and does nothing where there is no terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda amount: None
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}% |{bar}| {elapsed} (Ctrl-C stops)"
    with tqdm(desc=title, total=total, delay=1, leave=False, miniters=0, bar_format=layout) as bar:
        yield lambda amount: bar.update(min(amount, total - bar.n))
