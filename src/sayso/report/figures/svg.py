"""A chart as SVG. It uses attributes and no style sheet, which some converters to PDF ignore."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sayso.report.chart import lay_out
from sayso.report.figures.figure import Figure
from sayso.report.figures.palette import COLOURS, box_colours, mark_colours
from sayso.report.wording import printable


def draw(figure: Figure) -> str:
    chart = lay_out(figure.story, figure.above, figure.below)
    size = {"width": chart.width, "height": chart.height}
    font = {"font_family": "'DejaVu Sans Mono', Menlo, Consolas, monospace", "font_size": 12}
    viewport = f"0 0 {chart.width:g} {chart.height:g}"
    root = Element("svg", _attributes(xmlns="http://www.w3.org/2000/svg", viewBox=viewport, fill="ink", **size, **font))

    def add(tag: str, text: str | None = None, /, **attributes: object) -> Element:
        element = SubElement(root, tag, _attributes(**attributes))
        element.text = text
        return element

    add("title", printable(figure.above[0]))
    add("rect", fill="paper", **size)
    for x, is_intruder in chart.lanes:
        look = {"stroke": "red", "stroke_dasharray": "4 4"} if is_intruder else {"stroke": "rule"}
        add("path", d=f"M{x:g} {chart.top:g}V{chart.bottom:g}", stroke_width=1.5, **look)
    for mark in chart.marks:
        fill, stroke = mark_colours(mark.decisive)
        add("circle", cx=14, cy=mark.y, r=11, fill=fill, stroke=stroke)
        add("text", str(mark.number), x=14, y=mark.y + 4, font_size=11, text_anchor="middle")
    for box in chart.boxes:
        fill, stroke = box_colours(box)
        add("rect", x=box.x, y=box.y, width=box.width, height=box.height, rx=4, fill=fill, stroke=stroke)
        for line in box.lines:
            text = add("text", line.text, x=line.x, y=line.y, textLength=line.width, lengthAdjust="spacingAndGlyphs")
            text.set("xml:space", "preserve")
    for arrow in chart.arrows:
        back, colour = -9 if arrow.end > arrow.start else 9, "red" if arrow.made else "ink"
        path = f"M{arrow.start:g} {arrow.y:g}H{arrow.end + back:g}v-3.5l{-back * 0.8:g} 3.5l{back * 0.8:g} 3.5v-3.5"
        add("path", d=path, fill=colour, stroke=colour, stroke_width=1.5)
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _attributes(**given: object) -> dict[str, str]:
    def written(name: str, value: object) -> str:
        if name in ("fill", "stroke"):
            return f"#{COLOURS[str(value)]}"
        return f"{value:g}" if isinstance(value, float) else str(value)

    return {name.replace("_", "-"): written(name, value) for name, value in given.items()}
