"""A progress bar on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import click

from sanxl.progress import COMPILING, Progress

_PATIENCE = 1.0  # seconds before the bar appears
_STEPS = 100


@contextmanager
def progress_bar() -> Iterator[Progress]:
    began = time.monotonic()
    bars: list[Any] = []

    def report(stage: str, fraction: float) -> None:
        if stage == COMPILING:
            click.echo(f"{stage}...", err=True)
        elif sys.stderr.isatty() and time.monotonic() - began > _PATIENCE:
            if not bars:
                bars.append(
                    stack.enter_context(
                        click.progressbar(length=_STEPS, file=sys.stderr, show_eta=False)
                    )
                )
            bars[0].label, bars[0].pos = stage, round(fraction * _STEPS)
            bars[0].render_progress()

    with ExitStack() as stack:
        yield report
