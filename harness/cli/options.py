"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Folder = Annotated[Path, Argument(metavar="DIR", help="A results folder.", show_default=False)]
Methods = Annotated[
    list[str] | None, Option("--method", "-m", metavar="NAME_OR_FILE", help="A design method. May be repeated.")
]
MoreMethods = Annotated[list[str] | None, Argument(hidden=True, metavar="")]
Suite = Annotated[str, Option(metavar="SUITE", help="A built-in suite or a TOML file.")]
SectionGlobs = Annotated[
    list[str] | None, Option("--section", metavar="GLOB", help="Only these sections. May be repeated.")
]
Cases = Annotated[list[str] | None, Option("--case", metavar="SECTION:FRAME", help="One case. May be repeated.")]
SectionsFile = Annotated[
    Path | None, Option("--sections", metavar="FILE", help="A CSV or xlsx table that replaces the suite's sections.")
]
Out = Annotated[Path | None, Option(metavar="DIR", help="Where to write. By default, a folder under results/.")]
Solver = Annotated[str, Option(metavar="adaptive|fine|reference", help="From the fastest to the authors' fixed steps.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Worker processes. By default, one for each core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", help="The time that one case may take.")]
Units = Annotated[str, Option(metavar="us|si", help="kip and inch, or kN and m.")]
Format = Annotated[str, Option("--format", metavar="text|csv|markdown|latex")]
IgnoreScope = Annotated[bool, Option("--ignore-scope", help="Also judge cases outside a code's scope.")]
NinePoints = Annotated[bool, Option("--nine-points", help="Measure ε by the paper's chords through nine points.")]
AllRuns = Annotated[bool, Option("--all-runs", help="Add the cases that only the folder's earlier runs had.")]
ShownUnits = Annotated[str | None, Option(metavar="us|si", help="kip and inch, or kN and m. By default, the suite's.")]
Model = Annotated[
    str | None, Option(metavar="benchmark|refined", help="The paper's materials, or ours with local buckling.")
]
Variability = Annotated[Path | None, Option(metavar="FILE", help="Statistics that replace the built-in ones.")]
