"""Markdown tables, printed as they grow, and the plot."""

from tests.bench.loads import LOADS
from tests.bench.targets import KEYSTONE, WAITRESS


class Report:
    def __init__(self):
        self.missed = []

    def table(self, *headings):
        print()
        self.row(*headings)
        self.row("---", *["--:"] * (len(headings) - 1))

    def row(self, *cells):
        print(f"| {' | '.join(cells)} |", flush=True)

    def at_least(self, what, value, goal):
        return self._verdict(what, value >= goal, f"≥ {goal}")

    def at_most(self, what, value, goal):
        return self._verdict(what, value <= goal, f"≤ {goal}")

    def _verdict(self, what, is_met, goal):
        if not is_met:
            self.missed.append(what)
        return goal if is_met else f"{goal}, MISSED"


def plot(ratios, path):
    from matplotlib.figure import Figure

    names = [name for name in next(iter(ratios.values())) if name not in (KEYSTONE, WAITRESS)]
    figure = Figure(figsize=(8, 1 + 0.6 * len(ratios)), layout="constrained")
    axes, height = figure.subplots(), 0.8 / len(names)
    for number, name in enumerate(names):
        places = [row - 0.4 + (number + 0.5) * height for row in range(len(ratios))]
        bars = axes.barh(places, [ratio[name] for ratio in ratios.values()], height, label=name)
        axes.bar_label(bars, fmt=lambda ratio: f"{int(ratio)}×", padding=3, fontsize=8)
    goals = [LOADS[title][1] for title in ratios]
    axes.scatter(goals, range(len(ratios)), marker="|", s=900, color="black", zorder=3, label="Goal")
    axes.set_yticks(range(len(ratios)), ratios)
    axes.set(xscale="log", xlim=(1, None), xlabel="Times the rate of Keystone 30 on PostgreSQL")
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.invert_yaxis()
    axes.margins(x=0.2)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=len(names) + 1, markerscale=0.4, frameon=False)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
