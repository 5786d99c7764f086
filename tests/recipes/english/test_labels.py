import pytest

from recipes.english.labels import clean
from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.formats.discbracket import parse_tree


def cleaned(sentence):
    """The tags of `word/TAG` pairs after cleaning. A bare mark has MASC's tag for quotes."""
    pairs = [token.split("/") if "/" in token else (token, '"') for token in sentence.split()]
    tree = Tree("ROOT", [Word(i, text, tag) for i, (text, tag) in enumerate(pairs)])
    clean([tree])
    return [word.tag for word in tree.words]


def test_errors_in_tags_become_penn_tags():
    errors = (
        "both/CC-2 not/RB=2 big/ADJP-PRD=2 big/JJ its/PRO$ its/PRP$ 's/BES [/-LSB- (/-LRB- zz/NP"
    )
    assert " ".join(cleaned(errors)) == "CC RB JJ JJ PRP$ PRP$ VBZ -LRB- -LRB- NN"


@pytest.mark.parametrize(
    ("sentence", "marks"),
    [
        ('" Go/VB ,/, " he/PRP said/VBD ,/, " now/RB ./. "', "()()"),
        ('so/RB on/RP ,/, " he/PRP said/VBD ,/, " go/VB ./.', ")("),
        ('He/PRP said/VBD ,/, " Go/VB ./.', "("),
        ('It/PRP is/VBZ over/RP ./. "', ")"),
        ('walks/VBZ me/PRP " says/VBZ Ann/NNP', ")"),
        ("a/DT \" so/RB ' good/JJ ' \" day/NN", "(())"),
        ("a/DT “/'' day/NN ” ./.", "()"),
        ("the/DT dogs/NNS '/POS day/NN", ""),
    ],
)
def test_quotes_open_and_close(sentence, marks):
    assert "".join({"``": "(", "''": ")"}.get(tag, "") for tag in cleaned(sentence)) == marks


def test_a_tag_that_stands_as_a_phrase_is_dissolved():
    tree = parse_tree("(ROOT (VP (VB 0=eat) (RB (DT 1=a) (JJ (NN 3=lot))) (REF (NN 2=x))))")
    clean([tree])
    assert str(tree) == "(ROOT (VP (VB 0=eat) (DT 1=a) (REF (NN 2=x)) (NN 3=lot)))"
