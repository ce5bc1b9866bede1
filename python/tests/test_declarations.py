"""The methods keep up with what loom declares."""

import inspect
import json
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any, get_args

import pytest
from conftest import run_loom

import loom_crosscat as loom
from loom_crosscat._options import FitOptions, InferOptions
from loom_crosscat._plots import Plots
from loom_crosscat._server import local_server

ROUTE = re.compile(r"/datasets/\{dataset\}/(plots/)?([a-z-]+)")
PROTOBUF_ROUTE = "query"


def snake_case(name: str) -> str:
    return re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), name).replace("-", "_")


def faults(owner: type, name: str, options: dict[str, Any]) -> list[str]:
    method = getattr(owner, name, None)
    if not callable(method) or not inspect.getdoc(method):
        return [f"{owner.__name__}.{name} is missing, or has no docstring"]
    parameters = dict(inspect.signature(method).parameters)
    del parameters["self"]
    declared = {snake_case(key): option for key, option in options.items()}
    found = [f"{name} and loom differ on {key}" for key in declared.keys() ^ parameters.keys()]
    for key in declared.keys() & parameters.keys():
        option, parameter = declared[key], parameters[key]
        if option.get("default", parameter.default) != parameter.default:
            found.append(f"{name} has another default for {key}")
        if "enum" in option and set(option["enum"]) != set(get_args(parameter.annotation)):
            found.append(f"{name} has other choices for {key}")
    return found


def test_every_question_and_plot_has_a_method_with_all_its_options() -> None:
    found, names = [], []
    for path, item in local_server().get("openapi.json")["paths"].items():
        route = ROUTE.fullmatch(path)
        if route and route[2] != PROTOBUF_ROUTE and "post" in item:
            body = item["post"].get("requestBody", {}).get("content", {})
            options = body["application/json"]["schema"]["properties"] if body else {}
            found += faults(Plots if route[1] else loom.Model, snake_case(route[2]), options)
            names.append(route[0].rpartition("}/")[2])
    assert {"predict", "info-prop", "plots/trace"} <= set(names)
    assert found == []


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("foretell", {}),
        ("group", {"column": {}, "sample": {}, "newOption": {}}),
        ("search", {"id": {}, "values": {}, "top": {"default": 3}, "measure": {}, "sample": {}}),
    ],
)
def test_a_new_question_option_or_default_is_noticed(name: str, options: dict[str, Any]) -> None:
    assert len(faults(loom.Model, name, options)) == 1


def test_every_flag_of_run_has_a_keyword() -> None:
    flags = set(
        map(snake_case, re.findall(r"^ +(?:-\w, )?--([a-z-]+)", run_loom("run", "--help"), re.M))
    )
    keywords = {*FitOptions.__annotations__, *InferOptions.__annotations__}
    keywords |= set(inspect.signature(loom.fit).parameters)
    assert "passes" in flags
    assert flags - keywords - {"help", "version"} == {"focus_row", "focus_column"}


def test_the_version_is_that_of_the_program() -> None:
    package = json.loads((Path(__file__).parents[2] / "package.json").read_text())
    assert version("loom-crosscat") == package["version"]
