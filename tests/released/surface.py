"""Descriptions of the library, the commands and the API. Sets are dicts, so that they may grow."""

import inspect
import pkgutil
import re
import tomllib
from itertools import product

import solver
from tests.support.problems import ROOT


def library_surface(release):
    samples = {type(each): each for each in _samples(release / "tables" / "problem")}
    surface = {}
    for name in solver.__all__:
        value = getattr(solver, name)
        surface[name] = about = {"parameters": _parameters(value)} if callable(value) else {}
        if inspect.isclass(value):
            about["bases"] = {c.__name__: {} for c in value.__mro__ if c.__module__ == "builtins"}
            # Only an instance shows the attributes that `__init__` sets.
            about["members"] = _members(samples.get(value, value))
    return surface


def command_surface():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return dict(_commands("examplan", pkgutil.resolve_name(project["scripts"]["examplan"])))


def api_surface(openapi):
    surface = {}
    for template, item in openapi["paths"].items():
        for method in item.keys() - {"parameters"}:
            parameters = [*item.get("parameters", ()), *item[method].get("parameters", ())]
            about = _operation(openapi, item[method], parameters)
            surface |= {f"{method.upper()} {path}": about for path in _paths(template, parameters)}
    return dict(sorted(surface.items()))


def _samples(tables):
    problem = solver.read_problem(tables / "enrolments.csv", tables / "periods.csv")
    settings = solver.Settings(iterations=10)
    search = solver.Search(problem, settings)
    timetable = solver.Timetable((0,) * len(problem.exams))
    origin = solver.Origin(timetable.periods)
    return (
        *(problem, settings, search, search.progress, timetable, origin),
        solver.SeasonSearch(problem, settings),
        solver.inspect_problem(problem),
        solver.score(problem, timetable),
        solver.report(problem, timetable),
        solver.list_clashes(problem, timetable)[0],
        solver.list_changes(problem, origin, timetable),
        solver.InputError("a fault"),
    )


def _members(sample):
    names = (name for name in dir(sample) if name[0] != "_" and not hasattr(Exception, name))
    values = {name: getattr(sample, name) for name in names}
    return {
        name: {"parameters": _parameters(value)} if inspect.isroutine(value) else {}
        for name, value in values.items()
    }


def _parameters(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that takes its arguments as the built-in ones do
        return {}
    described = {}
    for position, each in enumerate(parameters):
        described[each.name] = about = {"kind": each.kind.name}
        if each.kind <= each.POSITIONAL_OR_KEYWORD:
            about["position"] = position
        if each.default is not each.empty:
            about["default"] = "a function" if callable(each.default) else repr(each.default)
        elif each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            about["required"] = True
    return described


def _commands(name, command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    flags = {
        flag: _flag(each)
        for each in command.params
        if each not in arguments
        for flag in (*each.opts, *each.secondary_opts)
    }
    flags |= {flag: {} for flag in command.context_settings.get("help_option_names", ())}
    yield name, flags | {f"argument {n}": _flag(each) for n, each in enumerate(arguments, 1)}
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", inner)


def _flag(parameter):
    about = {
        "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
        "required": parameter.required,
    }
    extras = {
        "repeatable": parameter.multiple,
        "variable": parameter.envvar,
        "default": isinstance(parameter.default, str | int | float) and parameter.default,
        "choices": {choice: {} for choice in getattr(parameter.type, "choices", ())},
    }
    return about | {key: value for key, value in extras.items() if value}


def _paths(template, parameters):
    """Each address that it stands for. A caller never sees the names of its variables."""
    choices = {p["name"]: p["schema"].get("enum") for p in parameters if p["in"] == "path"}
    names = re.findall(r"\{(\w+)\}", template)
    for chosen in product(*(choices[name] or ["*"] for name in names)):
        yield template.format(**dict(zip(names, chosen, strict=True)))


def _operation(openapi, operation, parameters):
    def resolved(schema):
        while name := schema.get("items", schema).get("$ref"):
            schema = openapi["components"]["schemas"][name.rpartition("/")[2]]
        return schema

    def fields(message):
        schemas = [resolved(each["schema"]) for each in message.get("content", {}).values()]
        return {
            name: {"required": True} if name in schema.get("required", ()) else {}
            for schema in schemas
            for name in schema.get("properties", ())
        }

    query = [each for each in parameters if each["in"] == "query"]
    successes = {code: each for code, each in operation["responses"].items() if code[0] == "2"}
    return {
        "query": {each["name"]: {"required": each.get("required", False)} for each in query},
        "body": fields(operation.get("requestBody", {})),
        "answers": {code: {name: {} for name in fields(each)} for code, each in successes.items()},
    }
