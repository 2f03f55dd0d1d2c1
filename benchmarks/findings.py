"""Write the manual's findings again: every table between its markers, and every figure in docs/images.

It analyses whatever DIR does not hold yet. From an empty folder that takes about three hours on two cores, and it
resumes if it is stopped. It ends by naming the tables that changed, so that the sentences around them can be reread.
"""

import argparse
import warnings
from pathlib import Path

from parts import amendments, codes, drawings, effects, laboratory, paper, rule, studies, worst
from parts.analyses import Analyses
from parts.manual import Manual

PARTS = {
    module.__name__.removeprefix("parts."): module.write
    for module in (drawings, codes, worst, effects, rule, amendments, laboratory, paper, studies)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path, help="where the analyses are kept")
    parser.add_argument("parts", metavar="PART", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--tests", metavar="FILE", nargs="+", default=[], help="the tables of laboratory tests")
    parser.add_argument("--scale", type=float, default=1.0, help="a factor on the size of every sample and search")
    parser.add_argument("--into", type=Path, default=Path(__file__).parent.parent, help="the clone to write into")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    if "laboratory" in given.parts and not given.tests:
        parser.error("the part laboratory needs the tables of tests, as --tests FILE...")
    warnings.filterwarnings("ignore", ".*(noncompact|calibrate: |latest run|do not rank|check its unit|as in a suite)")
    analyses, manual = Analyses(given.folder, given.scale, tuple(given.tests)), Manual(given.into)
    for name in given.parts or PARTS:
        if name == "laboratory" and not given.tests:
            print("laboratory: left as it is, since no --tests were given")
            continue
        PARTS[name](analyses, manual)
        manual.record(name, analyses.basis)
        print(f"{name}: written", flush=True)
    print(f"Tables that changed: {', '.join(manual.changed) or 'none'}.")


if __name__ == "__main__":
    main()
