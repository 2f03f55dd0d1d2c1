"""The public API as plain data. `python tests/surface.py` prints it, to pin a release in data/."""

import importlib
import inspect
import json
import shutil
import tempfile
from pathlib import Path

import typer

import sidesway
from sidesway.cli.main import app

EQUATIONS = ("aisc", "aci", "eurocode", "tikka_mirza", "khuntia_ghosh", "virdi_dowling", "half_sine")
TABLES = ("curves", "errors", "traces", "cases", "contours")
STORE = Path(__file__).parent / "data" / "format-1"


def parameters(function):
    """Each as name, kind, and whether it may be left out."""
    return [[p.name, p.kind.name, p.default is not p.empty] for p in inspect.signature(function).parameters.values()]


def _callables():
    for name in sidesway.__all__:
        item = getattr(sidesway, name)
        if not inspect.isclass(item):
            yield name, item
            continue
        for member, value in vars(item).items():
            if inspect.isfunction(value) and not member.startswith(("_", "model_")):
                yield f"{name}.{member}", value
    for module in (importlib.import_module(f"sidesway.design.{name}") for name in EQUATIONS):
        for name in module.__all__:
            if inspect.isfunction(item := getattr(module, name)):
                yield f"{module.__name__}.{name}", item


def _attributes(kind):
    fields = getattr(kind, "model_fields", None) or getattr(kind, "__dataclass_fields__", {})
    return [*fields, *(name for name, value in vars(kind).items() if isinstance(value, property) and name[0] != "_")]


def _defaults(classes, commands):
    """The value that each argument, field and option has when it is left out."""
    found = {
        name: {p.name: repr(p.default) for p in inspect.signature(item).parameters.values() if p.default is not p.empty}
        for name, item in _callables()
    }
    for name, kind in classes.items():
        fields = getattr(kind, "model_fields", {})
        found[f"class {name}"] = {key: repr(field.default) for key, field in fields.items() if not field.is_required()}
    for name, command in commands.items():
        found[f"command {name}"] = {p.opts[0]: repr(p.default) for p in command.params if not p.required}
    return {name: values for name, values in found.items() if values}


def _written_columns():
    """Of the tables that `validate`, `reliability` and `calibrate` give."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, tests = Path(scratch), Path(scratch, "tests.csv")
        tests.write_text("D (mm),t (mm),Fy (MPa),fc (MPa),L (mm),Pexp (kN)\n150,4,350,50,1500,1300")
        tested = sidesway.validate(tests, methods="aisc2016-da", out=folder / "tests", jobs=1)
        study = sidesway.reliability(sidesway.run("steel", frame="SCB_S80", out=folder / "steel", jobs=1), jobs=1)
        fit = sidesway.calibrate(shutil.copytree(STORE, folder / "old"), "tau_b", limit=20, holdout=0)
    tables = {"validate": (tested, "specimens statistics"), "calibrate": (fit, "scores governing front")}
    tables["reliability"] = (study, "cases bins factors sensitivity statistics")
    return {
        f"table {command} {name}": list(getattr(result, name))
        for command, (result, names) in tables.items()
        for name in names.split()
    }


def surface():
    results, commands = sidesway.load(STORE), typer.main.get_command(app).commands
    classes = {name: item for name in sidesway.__all__ if inspect.isclass(item := getattr(sidesway, name))}
    names = {
        "names": sidesway.__all__,
        "methods": sidesway.listing("methods").method.tolist(),
        "suites": sidesway.listing("suites").suite.tolist(),
        "provenance": list(results.provenance),
        **{f"class {name}": _attributes(kind) for name, kind in classes.items()},
        **{f"command {name}": [flag for p in command.params for flag in p.opts] for name, command in commands.items()},
        **{f"table {name}": list(results.export(name)) for name in TABLES},
        **{f"table {name}": list(sidesway.listing(name, suite="quick")) for name in ("sections", "frames")},
        "table bins": list(results.bins().table),
        "table compare": list(results.compare()),
        "table worst": list(results.worst()),
        **_written_columns(),
    }
    signatures = {name: parameters(item) for name, item in _callables()}
    return {"names": names, "signatures": signatures, "defaults": _defaults(classes, commands)}


if __name__ == "__main__":
    groups = [
        f'"{group}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in part.items()) + "\n}"
        for group, part in surface().items()
    ]
    print(f"{{{', '.join(groups)}}}")
