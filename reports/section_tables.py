"""The fibre section of a case as tables, from which its forces can be worked out without Sidesway."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from sidesway.models.frames import Case, Frame
from sidesway.models.materials import STRAIN_LIMIT, Material
from sidesway.models.sections.mesh import cells
from sidesway.models.sections.section import Section
from sidesway.models.units import UNIT_SYSTEMS, Array
from sidesway.reports.files import in_units

EVEN_STRAINS = np.arange(-80, 241) / 20_000
OUTER_STRAINS = np.linspace(-STRAIN_LIMIT, STRAIN_LIMIT, 101).round(9)
TOLERANCE, HALVINGS = 1e-4, 10
"""A straight line between two rows may miss the law by this share of its greatest stress."""


def _strains(law: Material) -> Array:
    """Up to the strain limit on both sides, and closer together wherever the law bends."""
    strain = np.union1d(EVEN_STRAINS, OUTER_STRAINS)
    for _ in range(HALVINGS):
        stress, middles = law.stress(strain), (strain[:-1] + strain[1:]) / 2
        missed = np.abs(law.stress(middles) - (stress[:-1] + stress[1:]) / 2)
        strain = np.union1d(strain, middles[missed > TOLERANCE * np.abs(stress).max()])
    return strain


def _tables(section: Section, frame: Frame, units: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The fibres and their laws. A zone can have several laws, so the two are joined by the number `material`."""
    groups = section.fibres(frame.strips) if frame.angle is None else cells(section, frame.strips)
    fibres, laws = [], []
    for number, group in enumerate(groups, start=1):
        law, strain = group.material, _strains(group.material)
        zone = " and ".join(dict.fromkeys(part.label for part in section.geometry.parts if part.material == law))
        residual = law.stress(np.zeros(1)).item() / UNIT_SYSTEMS[units].stress
        place = {"y": group.y, "area": group.area, "x": np.nan if group.x is None else group.x}
        fibres.append(pd.DataFrame({"zone": zone, **place, "material": number, "residual_stress": residual}))
        laws.append(pd.DataFrame({"zone": zone, "strain": strain, "stress": law.stress(strain), "material": number}))
    return in_units(pd.concat(fibres), units, lengths=["x"]), in_units(pd.concat(laws), units)


def section_tables(case: Case, loads: Sequence[float], units: str) -> dict[str, pd.DataFrame]:
    """By the ends of their files' names. `loads` are those of the curve's points, of which the last is bending alone.

    A point that was analysed with other laws than the section's own has them in a second pair of tables.
    """
    section, frame, others = case.section, case.frame, []
    for point, P in enumerate(loads):
        analysed = section if math.isnan(P) else (section if P else section.cracked).under(P, frame.angle)
        if analysed != section:
            others.append([table.assign(point=point) for table in _tables(analysed, frame, units)])
    tables = dict(zip(("fibres", "materials"), _tables(section, frame, units), strict=True))
    by_point = zip(tables, zip(*others, strict=True), strict=False)
    return tables | {f"{name}-by-point": pd.concat(parts) for name, parts in by_point}
