from benchmarks import accuracy
from spacy_lcfrs import evaluate, read_treebank
from tests.pipeline.test_accuracy import parse, parser_of
from tests.train import DEMO


def f1(capsys, *options):
    accuracy.main([str(DEMO / "dev.mrg"), *options])
    return float(capsys.readouterr().out.splitlines()[-1].split("|")[5])


def test_it_gives_the_scores_of_evaluate_and_takes_settings(capsys):
    gold = list(read_treebank(DEMO / "dev.mrg"))
    expected = evaluate(gold, parse(parser_of("en", "fast"), gold))["cons_f"]
    assert f1(capsys) == round(100 * expected, 1)
    assert f1(capsys, "--set", "k=1", "--set", "retry_k=0") < round(100 * expected, 1)
