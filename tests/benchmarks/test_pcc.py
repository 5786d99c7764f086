from benchmarks.pcc import flattened, main
from spacy_lcfrs.treebank.formats.discbracket import parse_tree

DEEP = (
    "(ROOT (S (NP (PPER 0=Sie)) (VVFIN 1=wohnt) (PP (APPR 2=bei) (NP (ART 3=der) (NN 4=Tante)"
    " (MPN (NE 5=Anna) (NE 6=Berg)))) (AVP (ADV 7=dort) ($. 8=.))))"
)
FLAT = (
    "(ROOT (S (PPER 0=Sie) (VVFIN 1=wohnt) (PP (APPR 2=bei) (ART 3=der) (NN 4=Tante)"
    " (PN (NE 5=Anna) (NE 6=Berg))) (ADV 7=dort) ($. 8=.)))"
)


def test_the_phrases_that_tiger_lacks_are_dropped():
    assert flattened(parse_tree(DEEP)) == parse_tree(FLAT)


def test_a_flat_gold_tree_matches_the_model(tmp_path, capsys):
    gold = "(ROOT (S (PPER 0=Sie) (VVFIN 1=wohnt) (PP (APPR 2=in) (ART 3=der) (NN 4=Stadt))))\n"
    (tmp_path / "gold.discbracket").write_text(gold)
    main([str(tmp_path / "gold.discbracket")])
    assert "| builtin:fast | 100.0 | 100.0 | 100.0 |" in capsys.readouterr().out
