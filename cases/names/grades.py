"""Nominal strengths by grade, in ksi."""

import re
from dataclasses import dataclass

from sidesway.cases.reading.numbers import normalised
from sidesway.models.units import MM, MPA

# EN 1993-1-1 Table 3.1 and EN 1993-1-12 Table 1: each grade's (greatest thickness in mm, fy in MPa).
EUROPEAN_STEEL = {
    235: ((40, 235), (80, 215)),
    275: ((40, 275), (80, 255)),
    355: ((40, 355), (80, 335)),
    420: ((40, 420), (80, 390)),
    450: ((40, 440), (80, 410)),
    460: ((40, 460), (80, 430)),
    500: ((50, 500), (100, 480), (150, 440)),
    550: ((50, 550), (100, 530), (150, 490)),
    620: ((50, 620), (100, 580), (150, 560)),
    690: ((50, 690), (100, 650), (150, 630)),
}
AMERICAN_STEEL = {
    **{"A36": 36, "A992": 50, "A99250": 50, "A1085": 50, "A1085A": 50, "A53": 35, "A53B": 35},
    **{f"A572{Fy}": Fy for Fy in (42, 50, 55, 60, 65)},
    **{f"A913{Fy}": Fy for Fy in (50, 60, 65, 70)},
}
A500 = {"A500B": {"round": 42, "rectangular": 46}, "A500C": {"round": 46, "rectangular": 50}}
_ASSUMED = {
    "A572": "A572 has Grades 42 to 65; Grade 50 was taken",
    "43": "Grade 43 was taken as 43 ksi; for the old British grade, write S275",
}
CONCRETE_CLASSES = {
    **{12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50, 45: 55},
    **{50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105, 100: 115},
}
"""Cube by cylinder strength, in MPa (EN 206 and BS 8500)."""


def _key(text: str) -> str:
    return re.sub(r"ASTM|GRADE|GR|[\s.,_-]", "", normalised(text).upper())


@dataclass(frozen=True)
class SteelGrade:
    name: str

    @classmethod
    def of(cls, value: object) -> "SteelGrade | None":
        """None for what is not written as a grade."""
        if not isinstance(value, str) or not re.match(
            r"[AS]\d|\d{3}WT?$|\d\d$" if "GR" in value.upper() else r"[AS]\d|\d{3}WT?$", _key(value)
        ):
            return None
        return cls(_key(value))

    @property
    def assumption(self) -> str:
        return _ASSUMED.get(self.name, "")

    @property
    def nominal_wall(self) -> bool:
        """AISC 360 §B4.2 designs A1085 tubes with their full wall."""
        return self.name.startswith("A1085")

    def Fy(self, shape: str | None, thickness: float) -> float:
        """The yield stress that this grade has in this kind of shape, given its thickest plate."""
        name = "A57250" if self.name == "A572" else self.name
        european = re.fullmatch(r"S(\d{3})(J[R0O2]|K2|[NMQ]L?[12]?|)(G\d)?[HW]?(\+[A-Z0-9]+)*", name)
        if european and int(european[1]) in EUROPEAN_STEEL:
            for most, fy in EUROPEAN_STEEL[int(european[1])]:
                if thickness <= most * MM * (1 + 1e-9):
                    return fy * MPA
            raise ValueError(f"{name} has no tabulated strength above {most} mm; give the stress")
        if name == "A500":
            raise ValueError("A500 may be Grade B (42 ksi round, 46 rectangular) or C (46 and 50); write which")
        if name in A500 or name.startswith(("A1085", "A53")):
            if shape == "I":
                raise ValueError(f"{name} is a grade of tubes, not of I shapes")
            return float(A500[name][str(shape)] if name in A500 else self._tabulated(name))
        if name in ("300W", "350W", "350WT"):
            return int(name[:3]) * MPA
        return float(self._tabulated(name))

    def _tabulated(self, name: str) -> int:
        if name.isdigit():
            return int(name)
        if name not in AMERICAN_STEEL:
            known = "S235 to S690, A36, A53, A500 B or C, A572 or A913 with a grade, A992, A1085, 300W and 350W"
            raise ValueError(f"unknown grade {name!r}; give the stress, or one of {known}")
        return AMERICAN_STEEL[name]


def bar_grade(text: str) -> float | None:
    """B500B, 400W, 500N, Grade 60, A615 Gr. 60 or A706 Grade 80."""
    key = _key(text)
    if match := re.fullmatch(r"B(400|450|500|550|600)[ABC]?|(400|500)[WR]|D?(500)[NLE]", key):
        return int(match[1] or match[2] or match[3]) * MPA
    if (match := re.fullmatch(r"(?:A615|A706)?(40|60|75|80|100|280|420|520|550)", key)) and text.strip()[0].isalpha():
        return int(match[1]) * (MPA if int(match[1]) > 100 else 1.0)
    return None


def concrete_class(text: str) -> float | None:
    """The cylinder strength of C40/50, whatever the file's units."""
    if match := re.fullmatch(r"C?(\d+)/(\d+)(?:MPA|N/MM2)?", _key(re.sub(r"^([Cc] ?\d+)-", r"\1/", text))):
        if CONCRETE_CLASSES.get(int(match[1])) != int(match[2]):
            raise ValueError(f"{text!r} is not a concrete class such as C30/37 or C40/50; give f'c")
        return int(match[1]) * MPA
    if match := re.fullmatch(r"[CMB](\d+)", _key(text)):
        raise ValueError(
            f"{text!r} may be a cylinder strength of {match[1]} MPa or a cube strength, with f'c about "
            f"{0.8 * int(match[1]):.0f} MPa; write the class whole, as in C40/50, or give f'c"
        )
    return None
