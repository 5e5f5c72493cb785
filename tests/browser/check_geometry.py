"""Judges the JSON and the plots of penrose with other people's libraries.

`check_geometry.py tiles FILE.json` and `check_geometry.py plot FILE.svg` print what they
measured, as JSON.
"""

import cmath
import collections
import json
import math
import statistics
import sys

import shapely
import vpype

SIDES = "NESW"
PIXELS_PER_MILLIMETRE = 96 / 25.4


def edge(tile, side):
    """The exact ends of a side, clockwise. North ends at the top corner."""
    index = SIDES.index(side)
    return [tile["exact"][index - 1], tile["exact"][index]]


def in_plane(exact):
    return 1j * sum(
        count * cmath.exp(1j * math.pi / 5 * power) for power, count in enumerate(exact)
    )


def tiles(path):
    with open(path, encoding="utf-8") as file:
        data = json.load(file)
    by_name = {tile["coordinate"]: tile for tile in data["tiles"]}
    view = shapely.box(*data["view"]["min"], *data["view"]["max"])
    shared = misfits = 0
    for tile in data["tiles"]:
        for side, place in tile["neighbors"].items():
            name, entered = place.split("-")
            if name in by_name:
                shared += 1
                misfits += edge(tile, side) != edge(by_name[name], entered)[::-1]
    outlines = [shapely.Polygon(tile["corners"]) for tile in data["tiles"]]
    corners = [
        pair for tile in data["tiles"] for pair in zip(tile["exact"], tile["corners"], strict=True)
    ]
    return {
        "repeated": len(data["tiles"]) - len(by_name),
        "shared": shared,
        "misfits": misfits,
        "outside": sum(not outline.intersects(view) for outline in outlines),
        "uncovered": view.difference(shapely.union_all(outlines)).area,
        "overlap": sum(outline.intersection(view).area for outline in outlines) - view.area,
        "rounding": max(abs(in_plane(exact) - complex(*point)) for exact, point in corners),
    }


def plot(path):
    document = vpype.read_multilayer_svg(path, quantization=0.1, crop=False)
    lines = [line / PIXELS_PER_MILLIMETRE for layer in document.layers.values() for line in layer]
    segments = [pair for line in lines for pair in zip(line, line[1:], strict=False)]
    shapes = [shapely.LineString([(end.real, end.imag) for end in pair]) for pair in segments]
    # A segment is doubled if another passes through its middle and its two quarter points.
    tree = shapely.STRtree(shapes)
    near = collections.Counter()
    for share in (0.25, 0.5, 0.75):
        points = shapely.line_interpolate_point(shapes, share, normalized=True)
        near.update(map(tuple, tree.query(points, predicate="dwithin", distance=0.01).T))
    doubled = {own for (own, other), count in near.items() if own != other and count == 3}
    return {
        "page": [side / PIXELS_PER_MILLIMETRE for side in document.page_size],
        "bounds": list(shapely.total_bounds(shapes)),
        "layers": len(document.layers),
        "lines": len(lines),
        "segments": len(segments),
        "doubled": sum(shapes[index].length > 0.1 for index in doubled),
        "edge": statistics.median(shape.length for shape in shapes),
    }


if __name__ == "__main__":
    print(json.dumps({"tiles": tiles, "plot": plot}[sys.argv[1]](sys.argv[2])))
