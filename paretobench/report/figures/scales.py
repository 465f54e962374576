"""The scales and ticks of axes."""

import math
from collections.abc import Callable

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from paretobench.report import wording


def logarithmic(
    axes: Axes, which: str, spell: Callable[[float], str] = wording.tick, most_ticks: int = 8
) -> None:
    """Make the x or y axis logarithmic over the data drawn so far, keeping a place for zero."""
    axis: Axis = getattr(axes, f"{which}axis")
    least, most = (float(end) for end in axis.get_data_interval())
    if not least <= most:
        return
    if least <= 0:
        smallest = 10 ** math.floor(math.log10(min(axis.get_minpos(), 1)))
        getattr(axes, f"set_{which}scale")("symlog", linthresh=smallest, linscale=0.5)
        axes.set(**{f"{which}lim": (-smallest / 5, max(most, smallest) * 1.5)})
    else:
        decades = math.log10(most / least)
        margin = 10 ** max(0.05 * decades, (0.8 - decades) / 2)
        axes.set(**{f"{which}scale": "log", f"{which}lim": (least / margin, most * margin)})
        steps: tuple[int, ...] = (1, 2, 5) if decades < (1.6 if which == "x" else 2) else (1,)
        if len(steps) * math.log10(most / least * margin**2) > most_ticks:
            steps = (1,)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=most_ticks))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(lambda value, _: spell(value))


def tick_values_of_t(axes: Axes, values: list[float]) -> None:
    """Put ticks on values of t that ran, as many as have room. The ends and round ones go first."""
    room = math.log(values[-1] / values[0]) / 5.5
    ticks: list[float] = []
    powers = [t for t in values if math.log10(t).is_integer()]
    for t in [values[0], values[-1], *powers, *(t for t in values if t % 5 == 0), *values]:
        if all(abs(math.log(t / other)) >= room for other in ticks):
            ticks.append(t)
    axes.set_xticks(sorted(ticks), [f"{t:g}" for t in sorted(ticks)])


def percentages(axes: Axes) -> None:
    """Show shares from 0 to 1 on the y axis."""
    axes.set_ylim(-0.03, 1.05)
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
