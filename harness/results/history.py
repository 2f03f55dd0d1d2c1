"""Which of a folder's cases are shown: those of its latest run, or those of every run."""

import warnings
from dataclasses import replace

from sidesway.models.errors import InputWarning
from sidesway.models.frames import Case
from sidesway.results.plan import Plan
from sidesway.runner.store import Run, Store

_MAY_DIFFER = ("solver", "analysis_code", "opensees", "sidesway")


def shown(store: Store, plan: Plan, run: Run, all_runs: bool) -> tuple[Plan, Run, int]:
    """The plan and the run to show, and how many analysed cases of earlier runs that leaves out.

    An id means one thing, so a section or frame that a later run redefines replaces the earlier one and its cases.
    """
    if plan.edited:
        # No result is stored under an empty key, so these cases are pending.
        keys = ["" if case.section.id in plan.edited else key for case, key in zip(plan.cases, run.keys, strict=True)]
        run, cause = replace(run, keys=keys), "your own material model or section type has been edited since"
        message = f"stored cases left out: {keys.count(''):,}, because {cause}. Repeat the run to analyse them again"
        warnings.warn(message, InputWarning, stacklevel=4)
    pairs = {(case.section.id, case.frame.id) for case in plan.cases}
    sections = {case.section.id: case.section for case in plan.cases}
    frames = {case.frame.id: case.frame for case in plan.cases}
    stored, provenance = store.keys(), dict(run.provenance)
    earlier: list[tuple[Case, str]] = []
    replaced, stages, latest_search = set(), dict(plan.stages), plan.search.get("identity")
    for other in store.runs("benchmark"):
        if pairs.issuperset(map(tuple, other.inputs["cases"])):
            continue
        # Only the latest search has a sample. Another's is of other ranges, so its cases count only for the worst.
        identity = other.inputs.get("search", {}).get("identity")
        latest_search = latest_search or identity
        of_other = {name: stage * (identity == latest_search) for name, stage in other.inputs.get("stages", {}).items()}
        before, theirs = len(earlier), Plan.from_data(other.inputs)
        for case, key in zip(theirs.cases, other.keys, strict=True):
            section, frame = case.section, case.frame
            if key not in stored or (section.id, frame.id) in pairs:
                continue
            same = sections.get(section.id, section) == section and frames.get(frame.id, frame) == frame
            if same and section.id not in theirs.edited:
                sections[section.id], frames[frame.id] = section, frame
                pairs.add((section.id, frame.id))
                earlier.append((case, key))
                stages |= {section.id: of_other[section.id]} if section.id in of_other else {}
            else:
                replaced.add((section.id, frame.id))
        for name in _MAY_DIFFER if len(earlier) > before else ():
            provenance[name] = ", ".join(dict.fromkeys([*provenance[name].split(", "), other.provenance[name]]))
    if count := len(replaced - pairs):
        cause = "their section or frame has since been changed under the same id"
        message = f"stored cases left out: {count:,} of earlier runs, because {cause}. Repeat those runs to see them"
        warnings.warn(message, InputWarning, stacklevel=4)
    if not all_runs:
        return plan, run, len(earlier)
    cases, keys = [*plan.cases, *(case for case, _ in earlier)], [*run.keys, *(key for _, key in earlier)]
    return (
        replace(plan, cases=cases, stages=stages, search={} if earlier else plan.search),
        replace(run, keys=keys, provenance=provenance),
        0,
    )
