"""Made-up specimens in the format of the Composite Column Database."""

import math

import pandas as pd
import pytest

import sidesway
from sidesway.cases.specimens.database import read_specimens
from sidesway.inelastic.points import Point
from sidesway.models.errors import InputWarning
from sidesway.models.units import KN, LONG_TON, MM, MPA
from sidesway.workflows.validate.predictions import specimen_row
from sidesway.workflows.validate.statistics import statistics

ROUND = """Author ,Year,Specimen,D,D_units,t,t_units,Fy,Fy_units,Fu,Fu_units,fc,fc_units,fc_type,Pexp,Pexp_units,\
et,et_units,eb,eb_units,L,L_units,Tags,Notes
Series A,2001,stub,8,in,0.1,in,50,ksi,,,4,ksi,Cylinder,330,kips,0,in,,,20,in,,
Series A,2001,slender,4,in,0.25,in,50,ksi,,,4,ksi,cylinder,18,kips,0,in,,,300,in,,
Series A,2001,metric,20,cm,5,mm,3.6,tscm,,,400,kgscm,Cube/150mm,90,tonne,0.2,ratio_D,,,15,ratio_D,,
Series A,2001,imperial,6,in,0.2,in,20,longton/in^2,,,30000,kPa,CYLINDER,70,longton,-10,mm,20,mm,2,m,,"a, b"
Series B,2002,no wall,6,in,,,50,ksi,,,4,ksi,cylinder,1,MN,0,in,,,60,in,,
Series B,2002,odd unit,6,cubit,0.2,in,50,ksi,,,4,ksi,cylinder,1,MN,0,in,,,60,in,,
"""
BEAMS = """Author,Year,Specimen,H,H_units,B,B_units,t,t_units,SteelTubeType,Fy,Fy_units,Fu,Fu_units,fc,fc_units,\
fc_type,BendingAxis,Mexp,Mexp_units,Tags,Notes
Series C,2003,box,200,mm,100,mm,6,mm,WeldedBox,350,MPa,,,40,MPa,Cylinder,strong,100,kN-m,,
Series C,2003,tube,200,mm,100,mm,6,mm,,350,MPa,,,40,MPa,Cylinder,Weak,60,kN-m,,
"""
ENCASED = """Author,Year,Specimen,d,d_units,tw,tw_units,bf,bf_units,tf,tf_units,Fy,Fy_units,H,H_units,B,B_units,\
fc,fc_type,fc_units,config_longitudinal,db,db_units,Fylr,Fylr_units,config_lateral,dbTies,dbTies_units,s,s_units,\
Fytr,Fytr_units,cover,cover_units,L,L_units,et,et_units,eb,eb_units,BendingAxis,Pexp,Pexp_units
Series D,2004,bars,6,in,0.25,in,6,in,0.3,in,45,ksi,12,in,10,in,4,Cylinder,ksi,2x-2y,0.5,in,60,ksi,Ties,0.25,in,6,in,\
40,ksi,1.25,in,120,in,0.1,ratio_H,,,strong,520,kips
Series D,2004,plain,6,in,0.25,in,6,in,0.3,in,45,ksi,9,in,9,in,4,Cylinder,ksi,none,,,,,none,,,,,\
,,,,120,in,0,in,,,weak,380,kips
"""


def test_units_ratios_and_eccentricities(write):
    _, _, metric, imperial, _, _ = read_specimens(write("a.csv", ROUND), cube_factor=0.8)
    assert (metric.section.Fy / MPA, metric.section.fc / MPA) == pytest.approx((353.04, 0.8 * 39.227), rel=1e-4)
    assert (metric.strength / KN, metric.e / MM, metric.beta, metric.L / MM) == pytest.approx((882.5985, 40, 1, 3000))
    assert (imperial.section.Fy, imperial.strength) == pytest.approx((20 * LONG_TON, 70 * LONG_TON))
    assert (imperial.e / MM, imperial.beta) == pytest.approx((20, -0.5))


def test_cover_is_to_the_centre_of_the_bars(write):
    with_bars, plain = (specimen.section for specimen in read_specimens(write("a.csv", ENCASED)))
    assert {(abs(bar.x), abs(bar.y)) for bar in with_bars.bars} == {(3.75, 4.75)} and plain.bars == ()


def test_every_row_is_analysed_or_listed_with_its_reason(write, command, tmp_path):
    # The names mislead on purpose: the kind of a file follows from its columns.
    files = [write("SRC_Beams.csv", ROUND), write("CCFT_C+PBC.csv", BEAMS), write("data.csv", ENCASED)]
    done = command("validate", *files, "--method", "aisc2016-da", "--out", "v", status=1)
    table = pd.read_csv(tmp_path / "v/specimens.csv")
    assert list(table)[:7] == ["author", "year", "specimen", "P_test", "P_inelastic", "ratio", "status"]
    assert table.status.tolist() == ["ok"] * 4 + ["unreadable"] * 2 + ["ok"] * 4
    for reason in ("t: is missing; give it, or a shape", "D: 'cubit' is not a known unit"):
        assert reason in table.reason.tolist() and reason in done.stdout

    rows = table.set_index("specimen")
    # At D/t = 80 the core is unconfined, and the tube is at about 0.9 Fy when the core peaks.
    squash = 50 * math.pi * 7.9 * 0.1 + 4 * math.pi * 3.9**2
    assert 0.9 * squash < rows.P_inelastic["stub"] < squash and rows.walls["stub"] == "compact"
    assert rows["ratio_aisc2016-da"]["stub"] == pytest.approx(330 / (squash - 0.05 * 4 * math.pi * 3.9**2), rel=0.01)
    tube, core = (math.pi**3 / 64 * EI / 300**2 for EI in (29_000 * (4**4 - 3.5**4), 3605 * 3.5**4))
    assert tube < rows.P_inelastic["slender"] < tube + core
    assert rows.ratio["box"] == pytest.approx(rows.M_test["box"] / rows.M_inelastic["box"])

    groups = pd.read_csv(tmp_path / "v/statistics.csv").query("prediction == 'inelastic' and by == 'loading'")
    concentric = groups.set_index(["family", "group"]).loc["CCFT", "concentric"]
    ratios = rows.ratio[["stub", "slender"]]
    assert concentric[["n", "mean", "cov"]].tolist() == pytest.approx([2, ratios.mean(), ratios.std() / ratios.mean()])
    assert "ratios-SRC.png" in (tmp_path / "v/report.html").read_text("utf-8")


def test_a_file_of_another_kind_is_refused(write, tmp_path):
    with pytest.raises(sidesway.InputError, match=r"a\.csv: has no column Pexp"):
        sidesway.validate(write("a.csv", ROUND.replace("Pexp", "Vexp")), out=tmp_path)


def test_a_flagged_point_is_not_ok(write):
    specimen = read_specimens(write("a.csv", ROUND))[0]
    row = specimen_row(specimen, Point("stability", 300.0, 0.0, 10.0, note="out of equilibrium"))
    assert row["status"] == "flagged" and statistics(pd.DataFrame([row]), []).empty


def test_a_forgotten_unit_in_a_formula_is_pointed_out(write, tmp_path):
    method = sidesway.Method(name="m", Mn_factor="where(Fy > 275, 0.8, 1)")
    with pytest.warns(InputWarning, match="Fy > 275 holds in none"):
        sidesway.validate(write("a.csv", BEAMS), methods=method, out=tmp_path, jobs=1)


def test_a_measured_internal_moment_is_not_amplified_again(tmp_path):
    tube = {"D (mm)": 150, "t (mm)": 4, "Fy (MPa)": 350, "fc (MPa)": 50, "L (mm)": 3000, "Pexp (kN)": 400}
    tables = [pd.DataFrame([tube | {f"{moment} (kN m)": 20}]) for moment in ("M1exp", "M2exp")]
    result = sidesway.validate(tables, methods="aisc2016-da", out=tmp_path)
    applied, internal = result.specimens[["ratio", "ratio_aisc2016-da"]].to_numpy()
    assert (internal < 0.9 * applied).all()
    assert sorted(result.plot(against="fc").lines[0].get_ydata()) == pytest.approx([internal[0], applied[0]])
    assert "<table" in result._repr_html_()


def test_tests_are_not_compared_with_factored_strength(write, tmp_path):
    with pytest.raises(sidesway.InputError, match="compared with nominal strength"):
        sidesway.validate(write("a.csv", BEAMS), methods="aisc2016-da-available", out=tmp_path / "v")


def test_a_stubs_margin_is_its_ratio_over_phi(write, tmp_path):
    tests = write("t.csv", "D (mm),t (mm),Fy (MPa),fc (MPa),L (mm),Pexp (kN)\n150,4,350,50,450,1600")
    row = sidesway.validate(tests, methods="aisc2022-da", out=tmp_path).specimens.iloc[0]
    assert row["margin_aisc2022-da"] == pytest.approx(row["ratio_aisc2022-da"] / 0.75)
