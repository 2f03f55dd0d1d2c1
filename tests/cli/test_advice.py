"""Whatever a message tells the user to type, typed."""

import ast
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import sidesway
from sidesway.cli.main import app

pytestmark = [
    pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning"),
    pytest.mark.usefixtures("unrendered"),
]
ROOT = Path(__file__).parent.parent.parent
FRAME = 'frames = [{ id = "f", type = "braced", length = 4000, beta = 1 }]'
RC = '{ id = "R", type = "rc", H = 400, B = 400, fc = 30, bars = "8T20" }'
THIN = '{ id = "T", type = "ccft", D = 600, t = 5, Fy = 355, fc = 30 }'
FOLDER = "my results"
"""With a space, which the advice must quote."""
ADVISED = {
    "cases/entries/plausibility.py": {"--model"},
    "cases/entries/sweeps.py": {"--space"},
    "cases/schedule/columns.py": {"--strong-axis"},
    "cases/schedule/headings.py": {"--strong-axis"},
    "cases/specimens/layout.py": {"--column"},
    "cases/specimens/questions.py": {"--column", "--units"},
    "cases/suite.py": {"--sections"},
    "harness/cli/output.py": {"--units", "--design"},
    "harness/results/cross_checks.py": {"--solver"},
    "harness/results/folder.py": {"--all-runs", "--method", "--design", "--ignore-scope"},
    "harness/results/verdict.py": {"--ignore-scope", "--design"},
    "harness/runner/executors.py": {"--scheduler"},
    "harness/runner/store.py": {"--out"},
    "harness/workflows/page_data.py": {"--suite", "--sections", "--method", "--model", "--nine-points", "--solver"},
    "harness/workflows/reliability/summary.py": {"--model", "--ignore-scope"},
    "harness/workflows/search/search.py": {"--space", "--budget", "--reliability"},
    "harness/workflows/calibrate/coefficients.py": {"--target"},
    "harness/workflows/calibrate/fitting.py": {"--rounds"},
    "harness/workflows/search/suite_files.py": {"--solver", "--out"},
    "reports/search_tables.py": {"--model"},
}
"""The options that each file's messages name. test_specimens.py and test_trace.py follow those of their subjects."""


def advice(text, start):
    """The words between the first backticks that start so."""
    return shlex.split(re.search(f"`({start}[^`]*)`", text)[1])


def suite(write, *sections):
    return write("s.toml", f'units = "si"\nsections = [{", ".join(sections)}]\n{FRAME}')


def test_no_message_names_an_option_that_is_not_followed_here():
    found = {}
    for path in (path for name in ("harness", "models", "cases", "reports") for path in (ROOT / name).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
        options = {option for text in texts for option in re.findall(r"(?<![\w-])--[a-z][a-z-]+", str(text))}
        if options and (path.parent.name != "cli" or path.name == "output.py"):
            found[path.relative_to(ROOT).as_posix()] = options
    assert found.pop("models/opensees.py") == {"--force-reinstall"}, "that one is pip's"
    assert found == ADVISED
    real = {option for one in typer.main.get_command(app).commands.values() for p in one.params for option in p.opts}
    assert set().union(*found.values()) <= real


@pytest.mark.parametrize("sections", [[RC], [RC, THIN]])
def test_cases_that_no_chosen_method_covers(cli, write, sections):
    said = cli("run", suite(write, *sections), "--model", "refined", "--out", FOLDER).stdout
    assert "1 case would be covered by aci318-19" in " ".join(said.split())
    assert "(RC, aci318-19)\n" in cli(*advice(said, "sidesway")[1:]).stdout
    if sections == [RC]:
        assert "1 judged" in cli("run", "s.toml", "--out", FOLDER, *advice(said, "--")).stdout


def test_a_folder_without_results(cli, monkeypatch):
    monkeypatch.setattr("sidesway.cases.suite.Suite.select", lambda s, *_: [s.case("RCFT-C-4", "braced-0.90-b1")])
    cli(*advice(cli("bins", FOLDER, status=2).stderr, "sidesway")[1:])
    assert "1 judged" in cli("bins", FOLDER).stdout


def test_failed_cases_and_those_of_earlier_runs(cli):
    cli("run", "steel", "--frame", "SCB_S80", "--out", FOLDER)
    said = cli("run", "steel", "--frame", "DCB_S80", "--out", FOLDER, "--timeout", 0.001, status=1).stderr
    assert "gave no answer" in cli(*advice(said, "sidesway")[1:], status=1).stdout
    for command in (["bins"], ["compare"], ["export", "cases"], ["report"]):
        done = cli(command[0], FOLDER, *command[1:], *advice(said, "--all"), status=1)
        assert "1 of 2 cases failed" in done.stderr
    assert "SCB_S80" in cli(*advice(done.stderr, "sidesway")[1:], status=1).stdout


def test_a_schedule_given_as_a_suite(cli, write):
    write("my loads.csv", "id,type,D [mm],t [mm],Fy [MPa],fc [MPa],L [m],P [kN]\nmine,ccft,300,8,355,30,3,900")
    said = cli("run", "my loads.csv", status=2).stderr
    assert "1 passed" in cli(*advice(said, "sidesway")[1:], "--code-only").stdout


def test_a_table_given_as_a_suite(cli, write):
    write("my tubes.csv", "id,type,D [mm],t [mm],Fy [MPa],fc [MPa]\nmine,ccft,300,8,355,30")
    said = cli("run", "my tubes.csv", status=2).stderr
    assert "1 judged" in cli("run", *advice(said, "--sections"), "--frame", "braced-0.90-b1").stdout


def test_a_metric_suites_export_says_its_units_and_how_to_get_the_suites(cli, write):
    cli("run", suite(write, THIN), "--out", FOLDER)
    for command in (["export", FOLDER, "cases"], ["list", "sections", "--suite", "s.toml", "--format", "csv"]):
        said = cli(*command).stderr
        again = cli(*command, *advice(said, "--units"))
        assert "in kip, in and ksi" in said and ",355," in again.stdout and "--units" not in again.stderr


def test_thin_walls_then_reliability_then_the_report(cli, write):
    said = cli("run", suite(write, THIN), "-m", "aisc2022-da", "--out", FOLDER).stderr
    studied = cli("reliability", FOLDER).stderr
    assert advice(studied, "--model") == advice(said, "--model")
    assert (
        "noncompact" not in cli("run", "s.toml", "-m", "aisc2022-da", "--out", FOLDER, *advice(said, "--model")).stderr
    )
    outdated = cli(*advice(studied, "sidesway")[1:]).stderr
    cli(*advice(outdated, "sidesway")[1:])
    cli(*advice(studied, "sidesway")[1:])
    assert Path(FOLDER, "report/figures/reliability-CCFT.png").exists()


def test_the_pages_command_gives_the_pages_case(cli, write, tmp_path):
    from sidesway.workflows.page_data import _trace_options

    rule, table = write("my rule.toml", "tau_b = 0.5"), write("t.csv", "id,type,D,t,Fy,fc\nmine,ccft,300,8,355,30")
    options = {"sections": table, "methods": rule, "model": "refined", "nine_points": True}
    results = sidesway.run(suite(write, THIN), **options, out=FOLDER)
    words = shlex.split(_trace_options(results, results._judged(()), results._plan.method_files, stage=""))
    assert f"{100 * results.export('errors').eps_min.item():.2f}" in cli("trace", "mine", "f", *words).stdout


def test_a_formulas_unit_and_decimal_point(cli, write, small_run):
    folder = shutil.copytree(small_run.folder, FOLDER)
    said = cli("compare", folder, "-m", write("m.toml", 'Mn_factor = "where(Fy > 300, 0.8, 1)"')).stderr
    (unit,) = re.findall(r"as in (\S+)", said)
    assert cli("compare", folder, "-m", write("m.toml", f'Mn_factor = "where(Fy > {unit}, 0.8, 1)"')).stderr == ""
    said = cli("compare", folder, "-m", write("m.toml", 'Mn_factor = "min(1, 0,8)"'), status=2).stderr
    cli("compare", folder, "-m", write("m.toml", f'Mn_factor = "{re.search("write ([^,]+)", said)[1]}"'))


def test_a_space_given_to_run_then_a_search_and_its_worst_column(cli, write):
    section = THIN.replace("fc = 30", "fc = { min = 30, max = 50 }")
    frame = FRAME.replace("beta = 1", "beta = 1, elements = 2, strips = 8")
    write("s.toml", f'units = "si"\nsections = [{section}]\n{frame}')
    said = cli("run", "s.toml", status=2).stderr
    words = [*advice(said, "sidesway")[1:], "aisc2022-da", *advice(said, "--space"), "s.toml", "--budget", 1]
    found = " ".join(cli(*words, "--out", FOLDER).stdout.split())
    error = re.search(r"The worst column found is ([\d.]+)%", found)[1]
    cli(*advice(found, "sidesway")[1:], "--out", "again")
    assert f"{100 * abs(sidesway.load('again').export('errors').eps_min.item()):.1f}" == error
    assert "no local buckling" in found and "no local buckling" not in cli(*words, *advice(found, "--model")).stdout


def test_from_a_plain_comparison_to_one_at_design_strength_and_its_index(cli, write):
    cli("run", suite(write, THIN.replace("t = 5", "t = 12")), "--out", FOLDER)
    words = ["compare", FOLDER, "-m", write("my rule.toml", 'based_on = "aisc2022-da"'), "en1994-2004-available"]
    plain = cli(*words)
    assert advice(plain.stderr, "--design") == advice(plain.stdout, "compare")[1:]
    fair = cli(*words, *advice(plain.stderr, "--design")).stdout
    cli(*advice(fair, "sidesway")[1:])
    assert "1 of the 1 lack them" in " ".join(fair.split())
    said = cli("calibrate", FOLDER, "--fit", "phi_c", "--budget", 400, status=2).stderr
    assert "Fitting" not in said and "budget: has no effect without" in said
    fitted = cli("calibrate", FOLDER, "--fit", "phi_c", *advice(said, "--target"), 3.3, "--limit", 5)
    assert "phi_c = 0." in fitted.stdout and "limit: has no effect beside `--target`" in fitted.stderr
    assert "least β" not in fair and "least β" in cli(*words, "--design").stdout
    said = cli(*words, "--variability", "v.toml", status=2).stderr
    assert advice(said, "--") == ["--design"]
    assert advice(cli("search", "uniform", "--variability", "v.toml", status=2).stderr, "--") == ["--reliability"]
