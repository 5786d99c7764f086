"""Everything public has exactly one row in the reference, and no row is out of date."""

import argparse
import inspect
import json
import re
from configparser import ConfigParser
from dataclasses import fields
from importlib import import_module
from pkgutil import resolve_name

import pytest
import spacy
import srsly
from spacy.tokens.underscore import Underscore

import spacy_lcfrs
from spacy_lcfrs import Constituent, Tree, TreeMatcher, discodop
from spacy_lcfrs.cli import COMMANDS
from spacy_lcfrs.cli.outputs import PICTURES
from spacy_lcfrs.doc import set_extensions
from spacy_lcfrs.evaluation import prm
from spacy_lcfrs.matcher import Match
from spacy_lcfrs.render import STYLES
from spacy_lcfrs.tree import Word
from spacy_lcfrs.treebank.corpora import CORPORA
from spacy_lcfrs.treebank.formats import FORMATS
from spacy_lcfrs.treebank.formats.ptb.dialects import DIALECTS
from tests.manual.pages import ROOT, listed, names, rows, sections

REQUIRED = inspect.Parameter.empty


def reference(page):
    return sections(ROOT / "docs" / "reference" / f"{page}.md")


def public(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def defaults(function, without=()):
    parameters = inspect.signature(function).parameters
    return {name: own.default for name, own in parameters.items() if name not in without}


def check_defaults(text, heading, wanted, read):
    assert listed(text, heading) == sorted(wanted)
    given = {
        name: read(default.strip("`")) if default else REQUIRED
        for first, default, _ in rows(text, heading)
        for name in names(first)
    }
    assert given == wanted


@pytest.mark.parametrize("name", spacy_lcfrs.__all__)
def test_exports(name):
    text, thing = reference("python")[name], getattr(spacy_lcfrs, name)
    attributes = {
        Constituent: public(Constituent),
        Tree: public(Tree),
        TreeMatcher: public(TreeMatcher("NP")) + [field.name for field in fields(Match)],
    }
    if inspect.isclass(thing):
        assert listed(text, "Attribute") == sorted(attributes[thing])
    else:
        check_defaults(text, "Argument", defaults(thing), eval)


def test_other_python_names():
    page = reference("python")
    assert listed(page["Word"], "Attribute") == public(Word)
    functions = inspect.getmembers(discodop, inspect.isfunction)
    own = [name for name, f in functions if f.__module__ == discodop.__name__ and name[0] != "_"]
    assert listed(page["spacy_lcfrs.discodop"], "Function") == own


def test_extensions(monkeypatch):
    tables = {"doc": {}, "span": {}, "token": {}}
    for kind, table in tables.items():
        monkeypatch.setattr(Underscore, f"{kind}_extensions", table)
    set_extensions()
    found = [f"{kind}._.{name}" for kind, table in tables.items() for name in table]
    documented = listed(reference("python")["On the Doc"], "Attribute")
    assert [name for name in documented if "._." in name] == sorted(found)


def registered():
    setup = ConfigParser()
    setup.read(ROOT / "setup.cfg", encoding="utf-8")
    for group, lines in setup["options.entry_points"].items():
        if group != "console_scripts":
            yield from re.findall(r"(\S+) = (\S+)", lines)


@pytest.mark.parametrize(("name", "path"), list(registered()))
def test_settings(name, path):
    wanted = defaults(resolve_name(path))
    if name.startswith("lcfrs_"):
        del wanted["nlp"], wanted["name"]
        wanted |= spacy.Language.get_factory_meta(name).default_config
        if "model" in wanted:
            wanted["model"] = REQUIRED
        pipe = spacy.blank("en").add_pipe(name)
        wanted |= defaults(pipe.initialize, without=("get_examples", "nlp"))
    check_defaults(reference("settings")[name], "Setting", wanted, json.loads)


@pytest.mark.parametrize("command", COMMANDS)
def test_options(command):
    page = reference("commands")
    own = rows(page[command], "Option")
    for row in rows(page["Shared options"], "Option"):
        if (command in names(row[1])) != row[1].startswith("All but"):
            own.append(row)
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"spacy_lcfrs.cli.{command.replace('-', '_')}").add_arguments(parser)
    options = {flag: action for action in parser._actions for flag in action.option_strings}
    assert sorted(flag for row in own for flag in names(row[0])) == sorted(options)
    for first, *others in own:
        choices = set(options[names(first)[0]].choices or ())
        assert choices - set(FORMATS) <= set(names(" ".join(others))), first
    assert command in listed(page["Commands"], "Command")


def test_the_project():
    page, project = reference("project"), srsly.read_yaml(ROOT / "project.yml")
    assert listed(page["Variables"] + page["Recipes"], "Variable") == sorted(project["vars"])
    steps = [*project["workflows"], *(command["name"] for command in project["commands"])]
    assert listed(page["Steps"] + page["Recipes"], "Step") == sorted(steps)
    assert listed(page["Configs"], "Config") == sorted(p.stem for p in ROOT.glob("configs/*.cfg"))
    assert listed(page["Known corpora"], "`corpus`") == sorted({"demo", *CORPORA})


def test_formats():
    page = reference("formats")
    table = rows(page["Treebank formats"], "Format")
    extensions = {names(row[0])[0]: tuple(names(row[1])) for row in table}
    assert extensions == {name: format.extensions for name, format in FORMATS.items()}
    assert set(FORMATS) <= set(page)
    dialects = [row[0].replace("`", "").lower() for row in rows(page["Dialects"], "Dialect")]
    assert sorted(dialects) == sorted(dialect.name.lower() for dialect in DIALECTS)
    assert listed(reference("pictures")["The styles"], "Style") == sorted(
        {*STYLES, *PICTURES.values()}
    )
    settings = listed(reference("scores")["Parameter files"], "Setting")
    assert settings == sorted(prm._NUMBERS | prm._NAMES | prm._PAIRS)
