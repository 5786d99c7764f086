"""Runs the examples of the manual, each page in a folder of its own.

A `text` block directly after an example is its output. Only a page of reference may excuse an
example, by the line `<!-- not run: REASON -->` above it.
"""

import doctest
import gzip
import io
import shutil
import subprocess
from contextlib import redirect_stdout
from pathlib import Path

import pytest
import spacy
import srsly
from spacy.util import load_config

from spacy_lcfrs import about, read_treebank
from tests.dependencies import SAMPLE
from tests.manual.pages import FENCE, PAGES, ROOT, name
from tests.manual.shell import Shell
from tests.train import DEMO, MODEL
from tests.workflow.test_download import publish

TINY = {
    f"{MODEL}.width": 16,
    f"{MODEL}.depth": 1,
    f"{MODEL}.head_width": 16,
    "training.max_steps": 2,
    "training.eval_frequency": 2,
    "system.gpu_allocator": None,
}


def examples(page):
    text = page.read_text(encoding="utf-8")
    for found in FENCE.finditer(text):
        if found["language"] in ("python", "pycon", "sh"):
            yield found, text.count("\n", 0, found.start("code"))


def is_guide(page):
    return page.name == "README.md" or page.parent.name == "guides"


def is_run(page):
    # The commands of the results are benchmarks.
    return page.name != "results.md" and any(not found["excuse"] for found, _ in examples(page))


def first_trees(split, number):
    return b"".join((DEMO / f"{split}.mrg").read_bytes().splitlines(keepends=True)[:number])


@pytest.fixture(scope="module")
def tiny_project(tiny_transformer):
    """The files that `init` writes, with tiny networks that train for two steps."""
    files = about.project_files()
    for key in files:
        if key.endswith(".cfg"):
            config = load_config(ROOT / key, TINY)
            supertagger = config["components"]["lcfrs_supertagger"]
            for layer in (tok2vec := supertagger["model"]["tok2vec"], tok2vec.get("embed", {})):
                if "rows" in layer:
                    layer.update(rows=500, width=16)
                    # An untrained model would have most sentences searched again.
                    supertagger["retry_k"] = 0
            if "transformer" in config["paths"]:
                # An untrained teacher needs all its supertags to find whole trees.
                supertagger["k"] = 100
                config["paths"]["transformer"] = tiny_transformer
            files[key] = config.to_bytes(interpolate=False)
        elif key.endswith("train.mrg"):
            files[key] = first_trees("train", 12)
    return files


def bring_files():
    """Write stand-ins for the files that the guides ask their reader to bring."""
    Path("my-treebank").mkdir()
    for split, size in {"train": 12, "dev": 3}.items():
        Path(f"my-treebank/{split}.mrg").write_bytes(first_trees(split, size))
    shutil.copytree("my-treebank", "negra")
    (ud := Path("UD_Afrikaans-AfriBooms")).mkdir()
    for split in ("train", "dev"):
        (ud / f"af_afribooms-ud-{split}.conllu").write_text(SAMPLE, encoding="utf-8")
    Path("my-text").mkdir()
    trees = read_treebank(DEMO / "test.mrg")
    text = "\n".join(" ".join(word.text for word in tree.words) for tree in trees)
    Path("my-text/text.txt").write_text(text, encoding="utf-8")
    Path("cc.de.300.vec.gz").write_bytes(gzip.compress(b"2 3\nthe 1 0 0\na 0 1 0\n"))


@pytest.fixture
def shell(tmp_path, monkeypatch, tiny_project, tiny_transformer):
    monkeypatch.chdir(tmp_path)
    bring_files()
    monkeypatch.setattr(about, "project_files", lambda: tiny_project)
    variables = srsly.read_yaml(ROOT / "project.yml")["vars"]

    def replace(step, given):
        assert given.keys() <= variables.keys()
        if step == "download":
            origin = tmp_path / "origin"
            given |= {"url": str(origin), "commit": publish(origin, given["corpus"])}
        if "transformer" in given:
            given["transformer"] = tiny_transformer
        return {**given, "gpu": -1}

    def build(command, **_):
        # spaCy would fetch setuptools into an environment of its own.
        subprocess.run([*command, "--no-isolation"], check=True, capture_output=True)

    def cluster(**settings):
        return local(**{**settings, "n_workers": 1, "processes": False, "protocol": "tcp://"})

    pytest.importorskip("distributed")
    from spacy_lcfrs.cluster import dispatch

    local = dispatch.LocalCluster
    monkeypatch.setattr(dispatch, "LocalCluster", cluster)
    monkeypatch.setattr(spacy.util, "run_command", build)
    return Shell(replace)


@pytest.mark.parametrize("page", list(filter(is_run, PAGES)), ids=name)
def test_examples_run(page, shell):
    if 'spacy.load("en_core_web_sm")' in page.read_text(encoding="utf-8"):
        pytest.importorskip("en_core_web_sm")
    namespace = {"__name__": "__main__"}
    for found, line in examples(page):
        code = found["code"]
        if found["excuse"]:
            continue
        if found["language"] == "sh":
            output = shell.run(code)
        elif found["language"] == "python":
            with redirect_stdout(io.StringIO()) as stream:
                exec(compile("\n" * line + code, page, "exec"), namespace)
            output = stream.getvalue()
        else:
            test = doctest.DocTestParser().get_doctest(code, namespace, name(page), str(page), line)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            namespace, output = test.globs, ""
        if found["output"]:
            wanted, output = found["output"].rstrip(), output.rstrip()
            is_same = doctest.OutputChecker().check_output(wanted, output, doctest.ELLIPSIS)
            assert is_same, f"{name(page)}:{line} prints:\n{output}"


def test_no_example_of_a_guide_is_excused():
    guides = list(filter(is_guide, PAGES))
    assert all(map(is_run, guides))
    assert [page for page in guides for found, _ in examples(page) if found["excuse"]] == []
