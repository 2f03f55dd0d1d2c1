"""The fields of a laboratory test, and the headings that compilers give them."""

import re
from typing import NamedTuple

from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import Kind


class Field(NamedTuple):
    kind: Kind | None
    """What it measures. A column whose unit measures something else cannot be this field."""
    headings: str = ""
    """Besides its own name. Those after a semicolon serve only where a table has none of those before it."""


FIELDS = {
    "author": Field(None, "authors researcher; reference refference ref; refno source"),
    "year": Field(None),
    "specimen": Field(None, "speciment specimenname specimenid specimenno label; name id testno"),
    "tags": Field(None),
    "D": Field("length", "diameter outerdiameter od"),
    "H": Field("length", "depth"),
    "B": Field("length", "width breadth"),
    "t": Field("length", "thickness wallthickness ts"),
    "radius": Field("length", "r0 ro cornerradius"),
    **dict.fromkeys(("bf", "tf", "tw", "db", "dbTies", "s", "cover"), Field("length")),
    "L": Field("length", "kl le leff lef lk lcr effectivelength bucklinglength; l length l0 columnlength"),
    "K": Field(None, "kfactor effectivelengthfactor"),
    "ends": Field(None, "endcondition endconditions boundarycondition boundaryconditions supports"),
    "et": Field("length", "e1 etop e ecc eccentricity"),
    "eb": Field("length", "e2 ebot ebottom"),
    "ex": Field("length", "e0x ex0 eox eccx eccentricityx"),
    "ey": Field("length", "e0y ey0 eoy eccy eccentricityy"),
    "bow": Field("length", "δo δ0 delta0 deltao imperfection initialimperfection outofstraightness"),
    "Fy": Field("stress", "fys fya σy yieldstress yieldstrength steelyieldstrength"),
    "Fu": Field("stress", "fus σu tensilestrength"),
    "Es": Field("stress", "ea"),
    "fc": Field(
        "stress", "fco fcm fck concretestrength; fcyl fccyl fcy fcy150 fccylinder; fcu fcube fccube fcu150 fcu100"
    ),
    "Ec": Field("stress", "ecm"),
    **dict.fromkeys(("Fylr", "Fytr"), Field("stress")),
    "fc_type": Field(None, "concretetest concretespecimen"),
    "SteelTubeType": Field(None, "tubetype"),
    "axis": Field(None, "bendingaxis"),
    **dict.fromkeys(("config_longitudinal", "config_lateral"), Field(None)),
    "Pexp": Field(
        "force",
        "nexp ntest ptest nue pue nuexp puexp nutest putest testload; "
        "pu nu pmax nmax ultimateload maxload peakload; p n",
    ),
    "Mexp": Field("moment", "mtest mue; mu"),
    **dict.fromkeys(("M1exp", "M2exp"), Field("moment")),
}
EFFECTIVE_LENGTH = r"(buckling|eff\w*)length$"
"""Found in the key of a heading that is none of the usual ones."""
LABELS = ("author", "year", "specimen", "tags")
"""These name a test, and change no number."""


def key(name: str) -> str:
    return re.sub(r"[.,]", "", folded(name))


def ranks(field: str) -> list[list[str]]:
    """The keys of its headings, the surest first. An effective length goes before a plain `L`."""
    listed = [names.split() for names in FIELDS[field].headings.split(";")]
    return listed if field == "L" else [[key(field), *listed[0]], *listed[1:]]


_KNOWN = {name for field in FIELDS for names in ranks(field) for name in names}


def is_known(name: str) -> bool:
    return key(name) in _KNOWN
