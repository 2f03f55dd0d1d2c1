"""The colours of all figures, and a section's zones as SVG. It needs no plotting library."""

from functools import lru_cache

import shapely

from sidesway.models.geometry import Shape, outlines
from sidesway.models.sections.section import Section

# Okabe and Ito's colours, which stay distinct under the common colour-vision deficiencies.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777"]
ZONE_COLOURS = {
    **dict.fromkeys(("tube", "flats", "flanges"), COLOURS[0]),
    **dict.fromkeys(("corners", "web"), COLOURS[5]),
    **dict.fromkeys(("core", "inside ties"), COLOURS[4]),
    "bars": "#000000",
    "cover": "#BBBBBB",
    "between flanges": COLOURS[1],
}


def zone_colour(zone: str) -> str:
    return ZONE_COLOURS.get(zone, COLOURS[2])


@lru_cache(maxsize=8)
def svg_zones(section: Section) -> list[tuple[str, str, str]]:
    """Each zone's name, colour and SVG path, in a square from -100 to 100."""
    scale, zones = 190 / max(section.depth, section.geometry.width), dict[str, list[Shape]]()
    for part in section.geometry.parts:
        zones.setdefault(part.label, []).append(part.shape)

    def path(shapes: list[Shape]) -> str:
        rings = outlines(shapely.geometrycollections(shapely.get_parts(shapely.simplify(shapes, 0.1 / scale))))
        return "".join(f"M{' '.join(f'{x:.1f},{-y:.1f}' for x, y in (scale * ring).tolist())}Z" for ring in rings)

    return [(name, zone_colour(name), path(shapes)) for name, shapes in zones.items()]
