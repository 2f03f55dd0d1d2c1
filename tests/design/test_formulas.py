"""Methods whose values are formulas, against the built-in rules that they restate."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sidesway
from sidesway.design.engine.catalogue import METHODS, OWN_RULES
from sidesway.design.engine.method_file import method_toml, read_method
from sidesway.design.mechanics.formulas import evaluate
from sidesway.models.errors import InputWarning

BASE = 'based_on = "aisc2016-da"\n'


def curves(results, method):
    return results.export("curves", method).query("source != 'inelastic'")[["P", "M1"]].to_numpy()


@pytest.mark.parametrize(
    ("text", "same_as"),
    [
        ('[stiffness]\nC3 = "min(0.45 + 3*rho, 0.9)"\nC1 = "min(0.25 + 3×rho, 0.7)"', {}),
        ('stiffness = "Es*(Is + Isr) + Ec*Ic"', {"stiffness": "gross"}),
        ('tau_b = "where(p > 0.5, 4*p*(1 - p), 1)"', {"tau_b": "aisc"}),
        ('notional_load = "n/1000"\n[coefficients]\nn = 3', {"notional_load": 0.003}),
        ('column_curve = "0.658^(slenderness^2) if slenderness <= 1.5 else 0.877/slenderness^2"', {}),
        ('points = [[1, "pC"]]', {}),
        ("points = [[0.9, 0.2]]", {"diagram": "h1"}),
    ],
)
def test_a_formula_gives_what_the_rule_that_it_restates_gives(small_run, write, text, same_as):
    expected = curves(small_run, METHODS["aisc2016-da"].replace(name="rule", **same_as))
    np.testing.assert_allclose(curves(small_run, write("mine.toml", BASE + text)), expected, rtol=1e-6, atol=1e-3)


@pytest.mark.filterwarnings("ignore:.*times the gross stiffness")
def test_factors_act_on_the_ends_of_the_diagram(small_run):
    stub = sidesway.Method(name="stub", column_curve="1", stiffness="1e6*Es*Is", Pno_factor="0.5 + 0.2*round")
    ends = curves(small_run, stub.replace(Mn_factor="0.8")).reshape(-1, 9, 2)
    cases = small_run.export("cases")
    assert ends[:, 0, 0] == pytest.approx(cases.Pno * np.where(cases.family == "CCFT", 0.7, 0.5), rel=1e-4)
    assert ends[:, -1, 1] == pytest.approx(0.8 * cases.Mn, rel=1e-4)


@given(st.floats(0.1, 9), st.floats(0.1, 9))
def test_arithmetic_follows_the_usual_precedence(a, b):
    value = evaluate("-a^2 + max(a, b, 1)/b*2 − sqrt(a)*(a < b)", {"a": np.array([a]), "b": b}.get)
    assert value[0] == pytest.approx(-(a**2) + max(a, b, 1) / b * 2 - a**0.5 * (a < b))


@pytest.mark.parametrize(
    ("formula", "message", "pointed_at"),
    [
        ("0.45 + 3*rhoo", "nearest: rho", "rhoo"),
        ("1 - mni(p, 1)", "unknown function 'mni'", "mni"),
        ("L/(3*m)", "write metre", "m)"),
        ("1 - mD", "mD cannot be used in this field", "mD"),
        ("1 + Es.real", "only + - * /", "Es.real"),
        ("1 + sqrt(p, 2)", "cannot take 2", "sqrt"),
        ("1 + 'a'", "not a usable number", "'a'"),
        ("1 + * 2", "is not a formula", "* 2"),
    ],
)
def test_a_mistake_is_pointed_at(write, formula, message, pointed_at):
    with pytest.raises(sidesway.InputError, match=f"(?s)m.toml: tau_b: .*{re.escape(message)}") as caught:
        read_method(write("m.toml", f'tau_b = "{formula}"'))
    *_, text, caret = caught.value.problems[0].splitlines()
    assert text[caret.index("^") :].startswith(pointed_at)


@pytest.mark.parametrize(
    ("formula", "message"), [("1+" * 300 + "1", "500 characters"), ("1+" * 100 + "1", "150 terms")]
)
def test_a_formula_is_limited_in_size(write, formula, message):
    with pytest.raises(sidesway.InputError, match=message):
        read_method(write("m.toml", f'tau_b = "{formula}"'))


@pytest.mark.parametrize("formula", ["log(-rho)", "1/(rho - rho)", "9^9^9^9", "-1"])
def test_a_value_that_makes_no_sense_is_refused_with_its_case(small_run, formula):
    with pytest.raises(sidesway.InputError, match=r"Mn_factor: must be .* for CCFT"):
        small_run.compare(sidesway.Method(name="m", Mn_factor=formula))


def test_formulas_are_stored_with_the_results_and_written_back(write, tmp_path):
    path = write("mine.toml", OWN_RULES[0].read_text("utf-8").replace('"proposed"', '"mine"'))
    method = read_method(path)
    assert read_method(write("again.toml", method_toml(method))) == method
    errors = sidesway.run("quick", case="RCFT-C-4:braced-0.90-b1", methods=path, out=tmp_path / "r").export("errors")
    path.unlink()
    assert sidesway.load(tmp_path / "r").export("errors").equals(errors)


@pytest.mark.parametrize("path", OWN_RULES, ids=lambda path: path.stem)
def test_our_rules_are_their_files_with_aiscs_scope_and_at_most_twelve_coefficients(path):
    method = METHODS[path.stem]
    assert read_method(path) == method and "research result" in method.description
    assert method.scope == METHODS["aisc2022-da"].scope and len(method.coefficients) <= 12


def test_proposed_is_safer_than_aisc_on_sections_that_it_was_not_fitted_to(small_run):
    ours, aisc = (row for _, row in small_run.compare(["proposed", "aisc2022-da"]).query("family == 'all'").iterrows())
    assert ours.cases == aisc.cases > 0
    assert ours.worst < min(aisc.worst, 12) and ours.beyond_5 < aisc.beyond_5


def test_a_comment_ends_with_its_line(small_run, write):
    commented = 'stiffness = """\nEs*(Is + Isr)  # steel, 0,9 of it\n+ Ec*Ic  # concrete\n"""'
    expected = curves(small_run, write("plain.toml", 'stiffness = "gross"'))
    np.testing.assert_allclose(curves(small_run, write("m.toml", commented)), expected, rtol=1e-6, atol=1e-3)


@pytest.mark.parametrize(
    "formula",
    ["min(0,45 + 3*rho, 0,9)", "max(rho, 0,5)", "0,8", "0,8*p", "1 - 0,05*p", "where(p > 0,5, 0,8, 1)", "min(1,2,p)"],
)
def test_a_decimal_comma_is_named(formula):
    with pytest.raises(sidesway.InputError, match="decimal comma"):
        sidesway.Method(name="m", tau_b=formula)


@pytest.mark.parametrize(("formula", "value"), [("clip(p,0,1)", 1), ("min(1,2*p)", 1), ("where(p>1,0.5,1)", 0.5)])
def test_commas_that_can_be_read_only_one_way(formula, value):
    assert evaluate(formula, {"p": 3.0}.get) == value


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"tau_b": "min(1, -2.724*p*log(p))"}, "tau_b: must be from 0 to 5, but is not a number for CCFT.* at p = 0"),
        ({"tau_b": "exp(1000)"}, "tau_b: .* is inf"),
        ({"tau_b": "log(p)"}, "tau_b: .* is -inf"),
        ({"Mn_factor": "clip(rho, 1, 0.5)"}, "Mn_factor: .* not a number"),
        ({"tau_b": "-0.5"}, "tau_b: .* is -0.5"),
        ({"stiffness": {"C3": "-0.2"}}, "stiffness: C3: .* not negative, but is -0.2 for CCFT"),
        ({"stiffness": {"C1": "rho - 1"}}, "stiffness: C1: .* for SRC"),
        ({"analysis_stiffness": {"bars": "-1"}}, "analysis_stiffness: bars: .* for SRC"),
        ({"points": [[5, 2]]}, "point 1: P/Pn must be from 0 to 1"),
        ({"points": [[1, 0.2], [0.5, "1 + pC"]]}, "point 2: P/Pn: must be from 0 to 1"),
        ({"points": [["-mC", 0.5]]}, "point 1: M/Mn"),
    ],
)
def test_every_part_of_a_field_is_held_to_its_range(small_run, fields, message):
    with pytest.raises(sidesway.InputError, match=message):
        small_run.compare(sidesway.Method(name="m", **fields))


@pytest.mark.parametrize(
    ("number", "inside"),
    [("275*MPa", 39.8854), ("4000*psi", 4), ("3*metre", 118.110), ("254*mm", 10), ("100*kN", 22.4809)],
)
def test_units_in_a_formula(small_run, number, inside):
    ours = sidesway.Method(name="m", Mn_factor=f"{number}/{2 * inside}")
    np.testing.assert_allclose(curves(small_run, ours), curves(small_run, ours.replace(Mn_factor=0.5)), rtol=1e-5)


def test_a_coefficient_may_have_a_units_name(small_run):
    ours = sidesway.Method(name="m", Mn_factor="mm", coefficients={"mm": 0.5})
    np.testing.assert_allclose(curves(small_run, ours), curves(small_run, sidesway.Method(name="m", Mn_factor=0.5)))


@pytest.mark.parametrize(
    ("formula", "remark"),
    [
        ("where(Fy > 275, 0.8, 1)", r"Fy > 275 holds in none of these cases; Fy is in ksi, and here it is 42 to 50"),
        ("where(30 > fc, 0.8, 1)", r"holds in all of these cases.*30\*MPa"),
        ("min(Fy, 355)/Fy", "355 is far from Fy"),
        ("min(1, 235/Fy)", "235 is far from Fy"),
        ("1 - max(fc - 50, 0)/200", "50 is far from fc"),
        ("1 - depth/L/1000 - Fy/29000", None),
        ("where(p > 50, 0.8, 1)", "p > 50 holds in none"),
        ("where(Fy > 300*MPa, 0.8, 1)*where(p > 0.5, 0.8, 1)*where(fc < 30*ksi, 1, 0)*min(Fy, 60)/Fy", None),
    ],
)
def test_a_comparison_that_decides_nothing_is_pointed_out(small_run, recwarn, formula, remark):
    small_run.compare(sidesway.Method(name="m", tau_b=formula))
    assert [bool(re.search(remark, str(one.message))) for one in recwarn] == ([True] if remark else [])


@pytest.mark.parametrize(
    ("fields", "remark"),
    [
        ({"stiffness": "200000*Is + 0.6*Ec*Ic"}, "stiffness: gives .* times the gross stiffness"),
        ({"analysis_stiffness": "0.7"}, "analysis_stiffness: gives .* times the gross stiffness"),
        ({"column_curve": "1.5"}, "1.5 times the squash load"),
    ],
)
def test_a_value_that_is_possible_but_unlikely_is_pointed_out(small_run, fields, remark):
    with pytest.warns(InputWarning, match=remark):
        small_run.compare(sidesway.Method(name="m", **fields))


def test_based_on_means_the_same_in_python_as_in_a_file(write):
    ours = sidesway.Method(name="m", based_on="aisc2010-da", stiffness={"C3": 0.6}, phi_c="0.7", strength="available")
    assert ours == read_method(
        write("m.toml", 'based_on = "aisc2010-da"\nphi_c = 0.7\nstrength = "available"\nstiffness.C3 = 0.6')
    )
    assert (ours.stiffness.bars, ours.reduction, ours.phi_c) == (0.5, 0.8, 0.7)
    assert sidesway.Method(based_on="proposed").name == "proposed-modified"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: sidesway.Method(name="m", based_on="aisc2022"),
            "Method: based_on: unknown method 'aisc2022'; nearest",
        ),
        (lambda: sidesway.Method(name="m", tau=0.8), "Method: tau: unknown key 'tau'; nearest: tau_b"),
        (lambda: sidesway.Stiffness(C3=-1), "Stiffness: C3.base: should be greater than or equal to 0"),
        (lambda: sidesway.run("quick", methods={"tau_b": 0.8}), "must be a name, a file or a Method, not dict"),
    ],
)
def test_bad_settings_from_python_raise_the_projects_own_error(make, message):
    with pytest.raises(sidesway.InputError, match=message):
        make()
