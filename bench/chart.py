"""The table's times as an SVG dot plot, on a logarithmic axis."""

import math

from .comparison import Comparison

# Colours that the colour-blind tell apart, and a shape each for print.
MARKS = {
    "glpsol": ("#999999", "M-4-4h8v8h-8z"),
    "Clp": ("#e69f00", "M0-6l6 6l-6 6l-6-6z"),
    "HiGHS": ("#009e73", "M0-6l6 10h-12z"),
    "lpcq": ("#0072b2", "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0z"),
}
WIDTH, LEFT, RIGHT, TOP, STEP = 760, 120, 730, 44, 26


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y + 4:.0f}" text-anchor="{anchor}">{words}</text>'


def line(x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<path d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}" stroke="#e2e2e2"/>'


def mark(x: float, y: float, solver: str, finished: bool = True) -> str:
    colour, shape = MARKS[solver]
    paint = f'stroke="{colour}" fill="{colour if finished else "white"}"'
    return f'<path transform="translate({x:.0f} {y:.0f})" d="{shape}" {paint}/>'


def draw(comparisons: list[Comparison]) -> str:
    points = [
        [(peer, o.seconds, not each.capped(peer)) for peer, o in each.peers.items()]
        + [("lpcq", each.ours.seconds, each.ours.finished)]
        for each in comparisons
    ]
    exponents = [math.log10(seconds) for row in points for _, seconds, _ in row]
    low, high = math.floor(min(exponents)), math.floor(max(exponents)) + 1
    bottom = TOP + STEP * len(comparisons)

    def x_of(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log10(seconds) - low) / (high - low)

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for i, solver in enumerate(reversed(MARKS)):
        parts += [mark(LEFT + 90 * i, 20, solver), text(LEFT + 90 * i + 12, 20, solver)]
    parts.append(text(RIGHT, 20, "hollow: stopped at the time cap", "end"))
    for exponent in range(low, high + 1):
        x = x_of(10**exponent)
        parts.append(line(x, TOP, x, bottom))
        parts.append(text(x, bottom + 14, f"{10**exponent:g} s", "middle"))
    for i, (each, row) in enumerate(zip(comparisons, points)):
        y = TOP + STEP * (i + 0.5)
        parts += [line(LEFT, y, RIGHT, y), text(LEFT - 14, y, each.name, "end")]
        parts += [mark(x_of(seconds), y, name, done) for name, seconds, done in row]

    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" '
        f'height="{bottom + 34}" font-family="sans-serif" font-size="13">'
    )
    return "\n".join([head, *parts, "</svg>", ""])
