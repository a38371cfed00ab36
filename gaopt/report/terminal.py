"""A result on standard output."""

import sys
from dataclasses import replace
from textwrap import fill

import rich.table
from rich import box
from rich.console import Console

from gaopt.report import summary, tables
from gaopt.report.view import View

# In a pipe or a log nothing is wrapped, so that a name can be searched for.
UNWRAPPED_WIDTH = 1000


def print_view(view: View) -> None:
    """Print the legs or timetables, the totals and what was left out, but not the warnings."""
    # Not every terminal has the page's sign for an estimate.
    view = replace(view, estimate_sign="~")
    # Written in one piece, so that `| head` does not end the command half-way.
    with plain_console() as console:
        console.print(f"{view.title}. {summary.subtitle(view)}", style="bold")
        _print_notes(console, tables.opening_notes(view))
        for heading, table in tables.day_tables(view):
            console.print(f"\n{heading}" if heading else "", style="bold")
            if table:
                console.print(ruled(table, ends_in_total=not view.timed))
        console.print()
        for label, text in tables.facts(view).items():
            console.print(_indented(text, f"{label:<13}", 13, console.width))
        _print_notes(console, tables.closing_notes(view))


def _print_notes(console: Console, sections: dict[str, list[str]]) -> None:
    for heading, lines in sections.items():
        console.print(f"\n{heading}", style="bold")
        for line in lines:
            console.print(_indented(line, "  ", 4, console.width))


def plain_console() -> Console:
    """It takes nothing in users' text for markup."""
    width = None if sys.stdout.isatty() else UNWRAPPED_WIDTH
    return Console(markup=False, emoji=False, highlight=False, width=width)


def ruled(table: tables.TextTable, ends_in_total: bool = False) -> rich.table.Table:
    headings, *rows = table
    drawn = rich.table.Table(
        box=box.HORIZONTALS, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False
    )
    for heading in headings:
        words = heading in tables.WORDS
        whole = not words or heading in ("Time", "By")
        drawn.add_column(
            heading, justify="left" if words else "right", no_wrap=whole, overflow="fold"
        )
    for number, row in enumerate(rows, 1):
        if is_total := ends_in_total and number == len(rows):
            drawn.add_section()
        drawn.add_row(*row, style="bold" if is_total else None)
    return drawn


def _indented(text: str, opening: str, hanging: int, width: int) -> str:
    return fill(text, width, initial_indent=opening, subsequent_indent=" " * hanging)
