"""The rows of the result, each judged against its target."""

import statistics
from dataclasses import dataclass


def percentile_99(samples):
    return statistics.quantiles(samples, n=100, method="inclusive")[98]


def figure(value, unit):
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:#.3g} {unit}"


@dataclass
class Row:
    work: str
    unit: str
    gateway: float
    # The most that is allowed: a multiple of the yardstick, or a figure in `unit` where the row has
    # no yardstick.
    target: float | None = None
    yardstick: tuple[str, float] | None = None
    node_red: float | None = None

    HEADING = (
        "| Work | Gateway | Node-RED | Ratio | Yardstick | Ratio | Target | |\n" + "|---" * 8 + "|"
    )

    def is_met(self):
        """Ratios are judged as printed. A row with a figure for Node-RED must also beat that."""
        measure = round(self.gateway / self.yardstick[1], 2) if self.yardstick else self.gateway
        beats_node_red = self.node_red is None or self.gateway < self.node_red
        return beats_node_red and (self.target is None or measure <= self.target)

    def __str__(self):
        cells = [self.work, figure(self.gateway, self.unit), "", "", "", "", ""]
        if self.node_red:
            cells[6] = "below Node-RED"
            cells[2:4] = figure(self.node_red, self.unit), f"{self.gateway / self.node_red:.2f}"
        if self.yardstick:
            name, value = self.yardstick
            cells[4:6] = f"{name}, {figure(value, self.unit)}", f"{self.gateway / value:.2f}"
        if self.target:
            cells[6] = f"{self.target:g} {'times' if self.yardstick else self.unit}"
        verdict = "" if not cells[6] else "met" if self.is_met() else "**missed**"
        return "| " + " | ".join([*cells, verdict]) + " |"
