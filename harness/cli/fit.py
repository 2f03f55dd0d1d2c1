"""The command that fits a rule. It analyses only for a fit to β, or to search the fitted rule."""

from pathlib import Path
from typing import Annotated

from typer import Context, Option

import sidesway
from sidesway.cli import options
from sidesway.cli.output import finish, say

FIELDS = "A named coefficient, C1, C3, tau_b, notional_load, phi_c, phi_b or reduction. May be repeated."


def calibrate(
    context: Context,
    folder: options.Folder,
    fit: Annotated[list[str] | None, Option(metavar="NAME", help=FIELDS)] = None,
    method: Annotated[str, Option(metavar="NAME_OR_FILE", help="The rule to start from.")] = "aisc2016-da",
    limit: Annotated[float, Option(metavar="PERCENT", help="The unconservative error to stay under.")] = 5.0,
    share: Annotated[float, Option(metavar="PERCENT", help="Of the cases, to meet the limit or the target.")] = 95.0,
    worst: Annotated[float | None, Option(metavar="PERCENT", help="The error that no case may pass.")] = None,
    target: Annotated[
        float | None, Option(metavar="BETA", help="Fit at design strength, for the most load with this index β.")
    ] = None,
    least: Annotated[float | None, Option(metavar="BETA", help="The index that every case must reach.")] = None,
    axial_mean: Annotated[float | None, Option(metavar="BETA", help="The mean index at high axial load.")] = None,
    variability: options.Variability = None,
    rounds: Annotated[int, Option(metavar="N", help="Search the fitted rule and fit again, at most N times.")] = 0,
    space: Annotated[
        str | None, Option(metavar="NAME|FILE", help="For those searches. By default DIR's own, or `practical`.")
    ] = None,
    budget: Annotated[int, Option(metavar="CASES", help="For each of those searches.")] = 400,
    holdout: Annotated[
        float | None, Option(metavar="PERCENT", help="Sections kept out: 30, or none for named coefficients.")
    ] = None,
    section: options.SectionGlobs = None,
    seed: Annotated[int, Option(help="Deals the sections into folds for cross-validation.")] = 0,
    to: Annotated[Path | None, Option(metavar="FILE", help="By default, DIR/calibrated.toml.")] = None,
    nine_points: options.NinePoints = False,
    all_runs: options.AllRuns = False,
    jobs: options.Jobs = None,
) -> None:
    """Find the coefficients that permit the most, within a limit on unconservative error or with a target for β."""
    results = sidesway.load(folder, nine_points=nine_points, all_runs=all_runs)
    idle = {"limit": "beside `--target`"} if target is not None and limit == 5 else {}
    idle |= {"budget": "without `--rounds`"} if not rounds and budget == 400 else {}
    # The function refuses other values of these, but it cannot tell a default from the same value typed out.
    for name, cause in idle.items():
        if (source := context.get_parameter_source(name)) and source.name == "COMMANDLINE":
            say(f"warning: {name}: has no effect {cause}")
    calibration = sidesway.calibrate(
        results,
        [name for item in fit or () for name in item.split(",")],
        method=method,
        section=section or (),
        seed=seed,
        limit=limit,
        share=share,
        worst=worst,
        holdout=holdout,
        target=target,
        least=least,
        axial_mean=axial_mean,
        variability=variability,
        rounds=rounds,
        space=space,
        budget=budget,
        jobs=jobs,
        progress=True,
    )
    print(calibration)
    to = to or results.folder / "calibrated.toml"
    print(f"\nFront:       {calibration.save_front(to.with_name(f'{to.stem}-front.png'))}")
    if calibration.feasible:
        print(f"Method file: {calibration.save(to)}")
    else:
        say("No method file was written." + f" {to} is from an earlier fit." * to.exists())
    finish(results)
