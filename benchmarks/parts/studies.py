"""The four further papers that Sidesway reproduces: their pages in docs/findings/papers."""

import pandas as pd

import sidesway
from parts.analyses import Analyses
from parts.manual import Manual

KHUNTIA_TABLES = {
    1: "columns of 4 ksi",
    2: "columns of 12 ksi",
    3: "cover",
    4: "layout of the bars",
    5: "circular columns",
    6: "beams of 4 ksi",
    7: "beams of 12 ksi",
    8: "T-beams",
}
TIKKA_ROWS = {
    "Eq. 17 αk": "αk, the constant of Eq. 17",
    "Eq. 17 α1 (e/h)": "α1, on e/h",
    "Eq. 17 α2 (l/h)": "α2, on l/h",
    "Eq. 17 αss": "αss, on the steel shape",
    "Eq. 17 αrs": "αrs, on the bars",
    "Eq. 11 CoV": "CoV against ACI's Eq. 11",
    "Eq. 12 CoV": "CoV against ACI's Eq. 12",
    "Eq. 23 one-percentile": "The ratio to Eq. 23 that 1% of the columns fall below",
}
TIKKA_VARIANTS = {"": "Ours", "with the peak at 0.002: ": "Peak at 0.002", "with 0.85 f'c: ": "0.85 f'c"}
TIKKA_VARIANTS["bowed by L/1000: "] = "Bowed by L/1000"


def _khuntia_ghosh(study: sidesway.Study, manual: Manual) -> None:
    rows = study.tables["stiffness"].assign(percent=lambda rows: 100 * rows.difference)
    table = rows.groupby("table").agg(
        rows=("percent", "size"),
        within=("percent", lambda differences: (differences.abs() <= 5).sum()),
        largest=("percent", lambda differences: differences[differences.abs().idxmax()]),
        published=("published", "mean"),
        computed=("computed", "mean"),
    )
    manual.table(
        "khuntia-ghosh",
        table.assign(words=[f"{number}, on {KHUNTIA_TABLES[number]}" for number in table.index]),
        words=("The paper's table", ""),
        rows=("Rows", "d"),
        within=("Rows within 5%", "d"),
        largest=("Largest difference (%)", "+.1f"),
        published=("The paper's mean EI / Ec Ig", ".3f"),
        computed=("Ours", ".3f"),
    )


def _tikka_mirza(study: sidesway.Study, manual: Manual) -> None:
    summary = study.summary.set_index("quantity")
    table = pd.DataFrame({"words": TIKKA_ROWS, "paper": summary.published.loc[list(TIKKA_ROWS)]})
    for variant, words in TIKKA_VARIANTS.items():
        table[words] = summary.computed.reindex(variant + table.index).to_numpy()
    variants = {words: (words, "#.3g") for words in TIKKA_VARIANTS.values()}
    manual.table("tikka-mirza", table, words=("Quantity", ""), paper=("The paper", "g"), **variants)


def _virdi_dowling(study: sidesway.Study, manual: Manual) -> None:
    headings = {
        "without containment": "Without: ours",
        "published without containment": "The paper's",
        "with containment": "With: ours",
        "published with containment": "The paper's",
        "analytical, paper's materials": "Analysis: ours",
        "published analytical": "The paper's",
        "analytical": "`benchmark`",
        "published Basu and Sommerville": "Basu and Sommerville",
    }
    loads = {name: (words, "g" if name.startswith("published") else ".1f") for name, words in headings.items()}
    manual.table("virdi-dowling", study.tables["table-8"], D=("Diameter (in)", "g"), L=("Length (in)", "g"), **loads)


def _abdullah_salih(study: sidesway.Study, manual: Manual) -> None:
    summary = study.summary
    ratios = summary.join(summary.quantity.str.extract(r"(?P<approach>.+), (?P<of>.+) / test: (?P<figure>mean|CoV)$"))
    means, scatter = (ratios[ratios.figure == name].set_index(["of", "approach"]) for name in ("mean", "CoV"))
    manual.table(
        "abdullah-salih",
        means.join(scatter, rsuffix="_cov").reset_index().sort_values("of", ascending=False, kind="stable"),
        of=("Quantity", ""),
        approach=("Approach", ""),
        published=("The paper's mean", ".2f"),
        published_cov=("Its CoV", ".3f"),
        computed=("Our mean", ".2f"),
        computed_cov=("Our CoV", ".3f"),
    )
    peaks = summary[summary.quantity.str.endswith("peak Q (kN)")]
    table = peaks.assign(specimen=peaks.quantity.str.split().str[0])
    loads = {"published": ("Test (kN)", ".0f"), "computed": ("Fibre model (kN)", ".0f")}
    manual.table("abdullah-salih-peaks", table, specimen=("Specimen", ""), **loads)


STUDIES = {
    "khuntia-ghosh": (_khuntia_ghosh, "stiffness"),
    "tikka-mirza": (_tikka_mirza, "stiffness-ratios"),
    "virdi-dowling": (_virdi_dowling, "table-8"),
    "abdullah-salih": (_abdullah_salih, "load-deflection"),
}
"""What writes each study's tables, and which of its own figures leads its page."""


def write(analyses: Analyses, manual: Manual) -> None:
    for name, (tables, figure) in STUDIES.items():
        study = sidesway.study(name, out=analyses.folder / name, quick=analyses.scale < 1)
        tables(study, manual)
        manual.image(name).write_bytes((study.folder / f"{figure}.png").read_bytes())
