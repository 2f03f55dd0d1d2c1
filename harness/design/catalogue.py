"""The built-in design methods."""

from sidesway.design.method import Method
from sidesway.design.tikka_mirza import PHI_K

DEFAULT_METHODS = ("aisc2010-da", "aisc2016-da")

_DA_2010 = Method(
    name="aisc2010-da",
    description="AISC 360-10 direct analysis: 0.8 τb EIeff, K = 1, A-C-B",
    stiffness="aisc2010",
    reduction=0.8,
    tau_b="aisc",
    notional_load=0.002,
    steel_tau_b="aisc",
    steel_diagram="h1",
    scope="aisc",
)
_DA_2016 = _DA_2010.replace(
    name="aisc2016-da",
    description="AISC 360-16 direct analysis: τb = 0.8, K = 1, A-C-B",
    stiffness="aisc2016",
    tau_b=0.8,
)
_EFFECTIVE_LENGTH = [
    Method(
        name=f"aisc{year}-el{suffix}",
        description=f"AISC 360-{year[2:]} effective length, {label}, up to a drift ratio of 1.5",
        stiffness=f"aisc{year}",
        notional_load=0.002,
        notional_additive="never",
        K="buckling",
        steel_diagram="h1",
        max_drift_ratio=1.5,
        scope="aisc",
    ).replace(diagram=diagram)
    for year in ("2010", "2016")
    for suffix, diagram, label in (("", "acb", "A-C-B"), ("-h1", "h1", "H1.1 interaction"))
]
_AISC = [
    _DA_2010,
    _DA_2016,
    _DA_2016.replace(name="aisc2016-da-tau0.4", description="aisc2016-da with τb = 0.4", tau_b=0.4),
    _DA_2016.replace(
        name="aisc2016-da-tau1",
        description="aisc2016-da with τb = 1 and 0.1% more notional load",
        tau_b=1.0,
        steel_tau_b=1.0,
        extra_notional_load=0.001,
    ),
    _DA_2016.replace(
        name="aisc2016-da-bare-steel",
        description="aisc2016-da analysed with the stiffness of the bare steel",
        analysis_stiffness="bare-steel",
        tau_b="aisc",
    ),
    *_EFFECTIVE_LENGTH,
]
_ACI = Method(
    name="aci318-11",
    description="ACI 318-11: moment magnifier and strain-compatibility diagram",
    stiffness="aci318",
    analysis="aci318",
    reduction=0.75,
    diagram="aci318",
    max_moment_ratio=1.4,
    scope="aci318",
)
_OTHERS = [
    _ACI,
    Method(
        name="en1994-2004",
        description="EN 1994-1-1:2004 simplified method",
        stiffness="en1994",
        analysis="en1994",
        diagram="en1994",
        scope="en1994",
    ),
    _ACI.replace(
        name="tikka-mirza",
        description="aci318-11 with the EI of Tikka and Mirza (2006) and φK = 0.85",
        stiffness="tikka-mirza",
        reduction=PHI_K,
        scope="tikka-mirza",
    ),
    _ACI.replace(
        name="khuntia-ghosh",
        description="aci318-11 with the EI of Khuntia and Ghosh (2004)",
        stiffness="khuntia-ghosh",
        scope="khuntia-ghosh",
    ),
]
_AVAILABLE = [
    m.replace(name=f"{m.name}-available", description=f"{m.name} at available strength", strength="available")
    for m in _AISC
]
METHODS = {method.name: method for method in (*_AISC, *_OTHERS, *_AVAILABLE)}
