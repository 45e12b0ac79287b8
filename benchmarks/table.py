"""Markdown tables, printed a row at a time so that a long run shows its results as it goes."""

from __future__ import annotations

from benchmarks.measure import Measurement


class Table:
    def __init__(self, title: str, *columns: str) -> None:
        print(f"\n## {title}\n")
        self.row(*columns)
        self.row(*["---"] * len(columns))

    def row(self, *cells: object) -> None:
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


def cost_columns(tool: str = "") -> list[str]:
    return [f"{tool} {column}".strip() for column in ("wall s", "CPU s", "MB")]


def cost(*measurements: Measurement) -> list[str]:
    """The cells under `cost_columns`: times add up, memory is the peak, and `>` marks a run stopped at the cap."""
    capped = ">" if any(each.status is None for each in measurements) else ""
    return [
        f"{capped}{sum(each.wall for each in measurements):.2f}",
        f"{capped}{sum(each.cpu for each in measurements):.2f}",
        f"{max((each.megabytes for each in measurements), default=0):.0f}",
    ]
