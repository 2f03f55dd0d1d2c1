"""Writing the explorer page. Its data are scripts, because a page opened from disk may not fetch files."""

import base64
import contextlib
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from plotly.offline import get_plotlyjs

from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports.files import file_stem
from sidesway.reports.names import Names
from sidesway.reports.suite_figures import HEAT
from sidesway.reports.templates import ASSETS, render
from sidesway.reports.zones import COLOURS

MANIFEST = "files.txt"
CAPTIONS = {
    "load-contours": "The moments about both axes that are carried and permitted, at three axial loads",
    "search-": "The error against the two properties that tell most about it, under {method}",
    "bins-": "How unsafe each bin is. {family}",
    "reliability-": "The reliability index of each bin. {family}",
    "flexural-strength": "The error in bending alone, for each section",
    "axial-strength-": "The error under axial load alone, under {method}. At design strength it is measured from "
    "the true strength times the same resistance factor, so it shows where that factor achieves less than it seems to",
}
"""By the start of a figure's file name, whose rest is the id of a method or a family."""


@contextlib.contextmanager
def report_folder(folder: Path) -> Iterator[tuple[Path, list[Path]]]:
    """Give the folder and a list for the files written. Afterwards, remove an earlier report's other files."""
    manifest, written = folder / MANIFEST, list[Path]()
    earlier = manifest.read_text("utf-8").splitlines() if manifest.is_file() else []
    folder.mkdir(parents=True, exist_ok=True)
    yield folder, written
    names = {path.relative_to(folder).as_posix() for path in written}
    for name in set(earlier) - names:
        if (folder / name).resolve().is_relative_to(folder.resolve()) and (folder / name).is_file():
            (folder / name).unlink()
    manifest.write_text("\n".join(sorted(names)) + "\n", "utf-8")


def _captions(names: Names, cases: Mapping[tuple[str, str], str]) -> Callable[[str], str]:
    """A function from a figure's file name to its caption. `cases` are those that are drawn, in words."""
    methods, of_cases = {file_stem(name): name for name in names.methods}, dict[str, str]()
    for (section, frame), words in cases.items():
        stem, ids = file_stem(f"{section}_{frame}"), f"({section} in {frame})"
        of_cases |= {stem: f"Curves and force traces. {words} {ids}", f"{stem}-model": f"The model. {words} {ids}"}

    def caption(stem: str) -> str:
        if stem in of_cases:
            return of_cases[stem]
        start = next((start for start in CAPTIONS if stem.startswith(start)), "axial-strength-")
        rest = stem.removeprefix(start)
        return CAPTIONS[start].format(method=names.method(methods.get(rest, rest)), family=names.family(rest))

    return caption


def _json(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def write(
    folder: Path,
    summary: pd.DataFrame,
    context: dict[str, Any],
    index: dict[str, Any],
    chunks: Iterable[Any],
    figures: Sequence[Path],
) -> list[Path]:
    written = []

    def save(name: str, text: str) -> None:
        written.append(folder / name)
        written[-1].parent.mkdir(exist_ok=True)
        written[-1].write_text(text, "utf-8")

    look = {
        "unit_systems": {name: asdict(system) for name, system in UNIT_SYSTEMS.items()},
        "colours": COLOURS,
        "heat": HEAT.to_rgba(np.arange(26.0), bytes=True)[:, :3].tolist(),
    }
    save("data/index.js", f"const INDEX = {_json({**index, **look})};\n")
    for number, chunk in enumerate(chunks):
        packed = base64.b64encode(zlib.compress(_json(chunk).encode())).decode()
        save(f"data/{number}.js", f'CHUNKS[{number}] = "{packed}";\n')
    save("plotly.min.js", get_plotlyjs())
    for name in ("style.css", "tables.js", "overview.js", "drawings.js", "case.js", "main.js"):
        save(name, (ASSETS / name).read_text("utf-8"))
    stems, caption = (
        [path.stem for path in figures if path.suffix == ".png"],
        _captions(context["names"], context["cases"]),
    )
    save(
        "index.html",
        render("explorer.html", summary=summary.to_dict("records"), figures=stems, caption=caption, **context),
    )
    return written
