import shlex

from packaging.requirements import Requirement

from spacy_lcfrs import about


def test_an_install_line_names_the_packages_of_the_extra_alone():
    pip, install, *requirements = shlex.split(about.install_line("dask"))
    names = {Requirement(text).name for text in requirements}
    assert (pip, install) == ("pip", "install")
    assert {"distributed", "fsspec"} <= names
    assert not names & {"spacy-lcfrs", "spacy", "matplotlib"}


def test_three_languages_are_built_in():
    assert about.builtin_languages() == ["de", "en", "nl"]
