"""The verdict's sentences, on errors that are made up so that the answer is known."""

import numpy as np
import pandas as pd

from sidesway.models.units import UNIT_SYSTEMS
from sidesway.results.verdict import verdict

WEAK = "encased shapes bent about the weak axis"


def cases(count, eps, **changes):
    row = {"kind": WEAK, "rho_s": 0.03, "lambda_oe": 1.0, "fc": 4.0, "Fy": 50.0, "thin_walls": False, "angle": np.nan}
    row |= {"loading": "braced in single curvature", "status": "ok", "outside_scope": "", "detailing": ""}
    row |= {
        "method": "aisc2022-da",
        "braced_sideways": False,
        "note": "",
        "partly_judged": False,
        "factored": False,
        "eps_axial": 0.1,
        "eps_intermediate": 0.1,
        "eps_moment": eps,
        "eps_min": eps,
    }
    return pd.DataFrame([row | changes] * count)


def said(*parts, ignore_scope=False, units="us"):
    return verdict(pd.concat(parts, ignore_index=True), UNIT_SYSTEMS[units], ignore_scope)


def test_it_names_the_kind_the_slenderness_the_loading_and_the_count():
    headline, detail, safe = said(
        cases(12, -0.08, rho_s=0.12, lambda_oe=0.6), cases(38, -0.01), cases(50, -0.04, kind="filled round tubes")
    )
    assert "12.0% of cases (12 of 100), and by 8.0% at worst" in headline
    assert headline.endswith(f"mostly {WEAK} with heavy steel.")
    assert all(words in detail for words in ("12 of 50", "λoe 0.6", "at high moment", "in single curvature"))
    assert safe == "Within 5% throughout: filled round tubes (50 cases)."


def test_a_trait_that_all_cases_share_is_not_blamed():
    assert "heavy" not in " ".join(said(cases(5, -0.08, rho_s=0.12), cases(5, 0.0, rho_s=0.12)))


def test_strengths_are_in_the_suites_units():
    assert "f′c above 27.6 MPa" in said(cases(3, -0.08, fc=8.0), cases(7, 0.0), units="si")[0]


def test_what_is_not_judged_is_counted_and_kept_out_of_the_share():
    parts = cases(4, -0.02), cases(3, -0.5, outside_scope="too thin"), cases(2, np.nan, status="failed")
    headline, outside, failed = said(*parts)
    assert "in the 4 cases judged; at worst it is unsafe by 2.0%" in headline
    assert "not judged" in outside and "too thin, in 3 cases" in outside and failed.startswith("2 cases failed")
    assert "(3 of 7), and by 50.0%" in said(*parts, ignore_scope=True)[0]


def test_what_is_there_is_never_said_to_be_zero():
    assert said(cases(3, -0.0002))[0].endswith("at worst it is unsafe by less than 0.1%.")
    assert "in less than 0.1% of cases (1 of 3,000)" in said(cases(1, -0.2), cases(2999, 0.0))[0]


def test_a_count_does_not_run_into_its_reason():
    *_, outside, note = said(
        cases(1, 0.0, detailing="cover counted only up to 0.3 h"), cases(1, 0.0, outside_scope="no ties")
    )
    assert outside.endswith(": no ties, in 1 case.") and note.endswith(": cover counted only up to 0.3 h, in 1 case.")


def test_with_nothing_judged_it_says_why():
    headline, advice = said(cases(2, -0.2, outside_scope="no ties"))
    assert headline.startswith("Nothing was judged. 2 cases not judged") and "--ignore-scope" in advice


def test_failed_cases_are_counted_by_their_causes():
    failed = [cases(count, np.nan, status="failed", note=f"cause {count}") for count in (1, 2, 3, 4, 5)]
    assert said(cases(1, 0.1), *failed)[-1] == (
        "15 cases failed in the analysis, with no verdict: cause 5, in 5 cases; cause 4, in 4 cases; "
        "cause 3, in 3 cases; other causes, in 3 cases."
    )
