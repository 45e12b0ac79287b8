"""A chart as TikZ: a file that compiles as it is, and that a paper can also `\\input`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from sayso.report.chart import CELL, Chart, lay_out
from sayso.report.figures.figure import Figure
from sayso.report.figures.palette import COLOURS, box_colours, mark_colours
from sayso.report.figures.tex import GLYPH_MACROS, typewritten

_POINTS: Final = 4.25 / CELL
"""For each pixel of the layout, so that a cell is as wide as a character of cmtt8."""
_DOCUMENT: Final = r"""% Compile this file with pdflatex, or \input it in a document that loads tikz.
\expandafter\ifx\csname @classoptionslist\endcsname\relax
\documentclass{article}
\usepackage[paperwidth=<width>pt,paperheight=<height>pt,margin=6pt]{geometry}
\usepackage{tikz}
\pagestyle{empty}
\def\saysoend{\end{document}}
\begin{document}\noindent
\fi
\begingroup
<macros>
\begin{tikzpicture}[x=<unit>pt,y=-<unit>pt,every node/.style={inner sep=0pt,anchor=base west,text=saysoink,
  font=\fontsize{8}{10}\usefont{OT1}{cmtt}{m}{n}\frenchspacing}]
<picture>
\end{tikzpicture}%
\endgroup
\csname saysoend\endcsname
"""


def draw(figure: Figure) -> str:
    chart = lay_out(figure.story, figure.above, figure.below)
    colours = [rf"\definecolor{{sayso{name}}}{{HTML}}{{{code}}}%" for name, code in COLOURS.items()]
    blanks = {
        "width": f"{chart.width * _POINTS + 14:.0f}",
        "height": f"{chart.height * _POINTS + 16:.0f}",
        "unit": f"{_POINTS:.4f}",
        "macros": "\n".join([*GLYPH_MACROS, *colours]),
        "picture": "\n".join(_picture(chart)),
    }
    text = _DOCUMENT
    for name, value in blanks.items():
        text = text.replace(f"<{name}>", value)
    return text


def _picture(chart: Chart) -> Iterator[str]:
    yield rf"\useasboundingbox (0,0) rectangle {_at(chart.width, chart.height)};"
    for x, is_intruder in chart.lanes:
        look = "saysored,dashed" if is_intruder else "saysorule,thick"
        yield rf"\draw[{look}] {_at(x, chart.top)} -- {_at(x, chart.bottom)};"
    for mark in chart.marks:
        yield rf"\filldraw[{_paint(*mark_colours(mark.decisive))}] {_at(14, mark.y)} circle[radius=11];"
        yield rf"\node[anchor=center] at {_at(14, mark.y)} {{{mark.number}}};"
    for box in chart.boxes:
        corners = f"{_at(box.x, box.y)} rectangle {_at(box.x + box.width, box.y + box.height)}"
        yield rf"\filldraw[{_paint(*box_colours(box))},rounded corners=2pt] {corners};"
        for line in box.lines:
            yield rf"\node at {_at(line.x, line.y)} {{{typewritten(line.text)}}};"
    for arrow in chart.arrows:
        colour = "saysored" if arrow.made else "saysoink"
        yield rf"\draw[-latex,thick,{colour}] {_at(arrow.start, arrow.y)} -- {_at(arrow.end, arrow.y)};"


def _paint(fill: str, border: str) -> str:
    return f"fill=sayso{fill},draw=sayso{border}"


def _at(x: float, y: float) -> str:
    return f"({round(x, 1):g},{round(y, 1):g})"
