import pytest

from benchmarks import confidence
from tests.train import DEMO


@pytest.mark.slow
def test_it_measures_a_fit_on_other_sentences_and_plots_it(tmp_path, capsys):
    pytest.importorskip("matplotlib")
    confidence.main(["en", str(DEMO / "train.mrg"), "--plot", str(tmp_path / "a.svg")])
    _, _, auroc, error, *_ = capsys.readouterr().out.splitlines()[-1].split("|")
    assert 0.85 < float(auroc) < 0.97 and float(error) < 0.03
    assert "en, builtin:fast" in (tmp_path / "a.svg").read_text(encoding="utf-8")
