"""The look of every picture, and how the user's text gets into one."""
import textwrap
import unicodedata
from typing import Any, Iterable, Sequence, Union

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend

# M. Okabe and K. Ito's colours, which the common kinds of colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
INK, GREY = "#222222", "#777777"
DIVERGING, SEQUENTIAL = "RdBu_r", "YlGnBu"  # from ColorBrewer, likewise

Entries = Sequence[tuple[Any, str]]  # of a legend: what is drawn, and its label


def apply() -> None:
    """Replaces the user's matplotlibrc, which could send text through TeX."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update({
        "text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "tline",
        "pdf.fonttype": 42, "font.size": 9, "figure.dpi": 120, "lines.linewidth": 1.3,
        "axes.prop_cycle": matplotlib.cycler(color=COLOURS), "axes.spines.top": False,
        "axes.spines.right": False, "axes.grid": True, "axes.axisbelow": True,
        "grid.color": "#e8e8e8", "axes.titlelocation": "left", "axes.titlesize": 10,
        "axes.xmargin": 0, "legend.fontsize": 8, "legend.edgecolor": "none",
        "legend.framealpha": 0.85, "axes.titlepad": 8, "figure.constrained_layout.h_pad": 0.07,
        "figure.constrained_layout.w_pad": 0.07})


def add_fonts_for(texts: Iterable[str]) -> str:
    """Fall back on installed fonts for the characters that the usual one lacks. Returns those that
    no font has."""
    families = ["DejaVu Sans"]

    def lacks(path: str, characters: set[str]) -> set[str]:
        known = font_manager.get_font(path).get_charmap()
        return {c for c in characters if ord(c) not in known}

    missing = lacks(font_manager.findfont(families[0]), set(printable("".join(texts))))
    for font in font_manager.fontManager.ttflist:
        if missing and font.style == "normal" and lacks(font.fname, missing) != missing:
            missing = lacks(font.fname, missing)
            families.append(font.name)
    matplotlib.rcParams["font.family"] = families
    return "".join(sorted(missing))


def printable(text: str, longest: int = 10000) -> str:
    """One line, without the control characters that XML forbids and terminals obey."""
    clean = "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp")
                    or c in "\ufffe\uffff" else c for c in text)
    return clean if len(clean) <= longest else clean[:longest - 1] + "…"


def new_figure(width: float, height: float, title: str = "") -> Figure:
    """Its size is in inches."""
    figure = Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    if title:
        lines = textwrap.wrap(printable(title), int(9.3 * width), max_lines=3, placeholder=" …")
        figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=12, fontweight="bold")
    return figure


def add_footer(figure: Figure, lines: Sequence[str], alarming: bool = False) -> None:
    width = int(15 * figure.get_figwidth())
    wrapped = [part for line in lines
               for part in textwrap.wrap(printable(line), width, max_lines=2)]
    if wrapped:
        figure.supxlabel("\n".join(wrapped), x=0.01, ha="left", fontsize=8,
                         color=VERMILION if alarming else GREY)


def colours_for(count: int) -> list[Any]:
    """Distinct colours for a few curves, and an ordered scale for many."""
    if count <= len(COLOURS):
        return list(COLOURS[:count])
    return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count)))


def legend_of(owner: Union[Axes, Figure], entries: Entries, **options: Any) -> Legend:
    # Matplotlib would drop a label that starts with an underscore, so they are set afterwards.
    legend = owner.legend([handle for handle, _ in entries], ["."] * len(entries), **options)
    for text, (_, label) in zip(legend.get_texts(), entries):
        text.set_text(printable(label, 80))
    legend.set_in_layout(False)
    return legend


def add_side_legend(figure: Figure, entries: Entries, keys: Entries) -> None:
    """Widens the page for it. Of more than two columns' worth it lists an even choice."""
    width, height = figure.get_size_inches()
    rows = int((height - 0.6) / 0.175)
    room, title = 2 * rows - len(keys), None
    if len(entries) > room:
        title = f"{room} of the {len(entries)} curves"
        entries = [entries[round(k)] for k in np.linspace(0, len(entries) - 1, room)]
    legend = legend_of(figure, [*entries, *keys], loc="center right", title=title,
                       ncol=1 + (len(entries) + len(keys) > rows))
    wider = width + legend.get_window_extent(figure.canvas.get_renderer()).width / figure.dpi + 0.1
    figure.set_figwidth(wider)
    figure.get_layout_engine().set(rect=(0, 0, width / wider, 1))


def add_legend(axes: Axes, entries: Entries, keys: Entries = (), loc: str = "best") -> None:
    """The curves' entries, and then the keys to the marks. A long one would cover the curves."""
    if len(entries) + len(keys) > 7:
        add_side_legend(axes.figure, entries, keys)
    else:
        legend_of(axes, [*entries, *keys], loc=loc)
