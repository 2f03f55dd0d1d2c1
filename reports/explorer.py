"""Writing the explorer page. Its data are scripts, because a page opened from disk may not fetch files."""

import base64
import contextlib
import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from plotly.offline import get_plotlyjs

from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports.suite_figures import HEAT
from sidesway.reports.templates import ASSETS, render
from sidesway.reports.zones import COLOURS

MANIFEST = "files.txt"
CAPTIONS = {
    "load-contours": "Load contours, true beside permitted",
    "search-": "The error against the two traits that tell most about it, in each family: ",
    "bins-": "How unsafe each bin is: ",
    "reliability-": "The reliability index of each bin: ",
    "flexural-strength": "True over nominal flexural strength",
    "axial-strength-": "True over permitted axial load: ",
}


@contextlib.contextmanager
def report_folder(folder: Path) -> Iterator[tuple[Path, list[Path]]]:
    """The folder, and a list for what is written. An earlier report's other files go; a user's own stay."""
    manifest, written = folder / MANIFEST, list[Path]()
    earlier = manifest.read_text("utf-8").splitlines() if manifest.is_file() else []
    folder.mkdir(parents=True, exist_ok=True)
    yield folder, written
    names = {path.relative_to(folder).as_posix() for path in written}
    for name in set(earlier) - names:
        if (folder / name).resolve().is_relative_to(folder.resolve()) and (folder / name).is_file():
            (folder / name).unlink()
    manifest.write_text("\n".join(sorted(names)) + "\n", "utf-8")


def _caption(stem: str) -> str:
    for prefix, words in CAPTIONS.items():
        if stem.startswith(prefix):
            return f"{words}{stem.removeprefix(prefix)}"
    return (
        f"The model of {stem.removesuffix('-model')}"
        if stem.endswith("-model")
        else f"Curves and force traces of {stem}"
    )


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
    names = [path.stem for path in figures if path.suffix == ".png"]
    save(
        "index.html",
        render("explorer.html", summary=summary.to_dict("records"), figures=names, caption=_caption, **context),
    )
    return written
