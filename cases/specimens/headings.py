"""The fields of a laboratory test, and the headings that compilers give them."""

from sidesway.cases.entries.section_table import SECTION_TERMS
from sidesway.cases.reading.vocabulary import REMARKS, Term, Vocabulary

_OWN = {
    "author": Term("label", "authors researcher; reference refference ref; refno source"),
    "year": Term("label"),
    "specimen": Term("label", "speciment specimenname specimenid specimenno label; name id testno"),
    "tags": Term("label"),
    "type": Term("word", "sectiontype family"),
    "D": Term("length", "diameter outerdiameter od"),
    "H": Term("length", "depth"),
    "B": Term("length", "width breadth"),
    "t": Term("length", "thickness wallthickness ts"),
    "radius": Term("length", "r0 ro cornerradius"),
    **dict.fromkeys(("bf", "tf", "tw", "db", "dbTies", "s", "cover"), Term("length")),
    "L": Term("length", "kl le leff lef lk lcr effectivelength bucklinglength; l length l0 columnlength shearspan"),
    "K": Term("number", "kfactor effectivelengthfactor"),
    "ends": Term("word", "endcondition endconditions boundarycondition boundaryconditions supports"),
    "et": Term("length", "e1 etop e ecc eccentricity"),
    "eb": Term("length", "e2 ebot ebottom"),
    "ex": Term("length", "e0x ex0 eox eccx eccentricityx"),
    "ey": Term("length", "e0y ey0 eoy eccy eccentricityy"),
    "bow": Term("length", "δo δ0 delta0 deltao imperfection initialimperfection outofstraightness"),
    "Fy": Term("stress", "fys fya σy yieldstress yieldstrength steelyieldstrength"),
    "Fu": Term("stress", "fus σu tensilestrength"),
    "Es": Term("stress", "ea"),
    "fc": Term(
        "stress", "fco fcm fck concretestrength; fcyl fccyl fcy fcy150 fccylinder; fcu fcube fccube fcu150 fcu100"
    ),
    "Ec": Term("stress", "ecm"),
    **dict.fromkeys(("Fylr", "Fytr"), Term("stress")),
    "fc_type": Term("word", "concretetest concretespecimen"),
    "SteelTubeType": Term("word", "tubetype"),
    "axis": Term("word", "bendingaxis"),
    **dict.fromkeys(("config_longitudinal", "config_lateral"), Term("word")),
    "Pexp": Term(
        "force",
        "nexp ntest ptest nue pue nuexp puexp nutest putest testload; "
        "pu nu pmax nmax ultimateload maxload peakload; p n",
    ),
    "Mexp": Term("moment", "mtest mue; mu"),
    **dict.fromkeys(("M1exp", "M2exp"), Term("moment")),
    "Vexp": Term("force", "vtest vmax hexp htest hmax lateralload peaklateralload maximumlateralload"),
}
"""Each with the headings that it has besides its own name."""
SHAPE_DEPTH = "d_shape"
"""The field of a heading `d` in a table that also has a diameter `D`."""
_OF_BARS = {
    "Fyr": "fysr fyl",
    "Fyt": "fyh fyw fyv",
    "tie_size": "tiediameter hoopdiameter spiraldiameter spiraldia",
    "tie_spacing": "hoopspacing spiralpitch pitch",
}
SUITE_FIELDS = {
    name: Term(term.content, _OF_BARS.get(name, ""))
    for name, term in SECTION_TERMS.items()
    if name not in (*_OWN, "id")
} | {SHAPE_DEPTH: Term("length"), "units": Term("word")}
"""The other fields of a suite's sections. They are read only in a table that gives each section's `type`."""
# An effective length goes before a plain `L`, so that name has its own place among the headings.
FIELDS = {
    name: term if name == "L" else term._replace(headings=f"{name} {term.headings}")
    for name, term in (_OWN | SUITE_FIELDS).items()
}
TESTS = Vocabulary(
    FIELDS | {"remark": Term("remark", " ".join(REMARKS))}, example="D (mm), fy (MPa), Pexp (kN)", strict=False
)
EFFECTIVE_LENGTH = r"(buckling|eff\w*)length$"
"""Found in the key of a heading that is none of the usual ones."""
LABELS = tuple(name for name, term in FIELDS.items() if term.content == "label")
"""These name a test, and change no number."""


def is_surely(heading: str, field: str) -> bool:
    """Whether a heading, without its unit, is among the field's surest."""
    return any((meaning.field, meaning.rank) == (field, 0) for meaning in TESTS.meanings(heading))
