"""Small treebank files, and ways to read and write them in a test."""

from spacy_lcfrs import read_treebank, write_treebank
from spacy_lcfrs.tree import Word

WRITTEN = ["discbracket", "export", "tigerxml", "ptb", "jsonl"]
ANNOTATED = ["export", "tigerxml", "jsonl"]

TREES = [
    "(ROOT (S (VP (NN 0=Grüße) (VVPP 3=bestellt)) (VAFIN 1=hat) (NE 2=Zoë)) ($. 4=.))",
    "(ROOT (NP (ADJA 0=Schöne) (NN 1=Tür)))",
]
FILES = {
    "discbracket": "\n".join(TREES) + "\n",
    "export": """\
#BOS 1
Grüße\tNN\t--\t--\t500
hat\tVAFIN\t--\t--\t501
Zoë\tNE\t--\t--\t501
bestellt\tVVPP\t--\t--\t500
.\t$.\t--\t--\t0
#500\tVP\t--\t--\t501
#501\tS\t--\t--\t0
#EOS 1
#BOS 2
Schöne\tADJA\t--\t--\t500
Tür\tNN\t--\t--\t500
#500\tNP\t--\t--\t0
#EOS 2
""",
    "ptb": """\
( (S (MOVED-1 (NN Grüße))
     (VAFIN hat) (NE Zoë)
     (VP (NP (-NONE- *T*-1)) (VVPP bestellt)))
  ($. .))
( (NP (ADJA Schöne)
      (NN Tür)))
""",
    "tigerxml": """\
<?xml version="1.0" encoding="UTF-8"?>
<corpus><body>
<s id="s1"><graph root="n1">
<terminals><t id="a" word="Grüße" pos="NN"/><t id="b" word="hat" pos="VAFIN"/>
<t id="c" word="Zoë" pos="NE"/><t id="d" word="bestellt" pos="VVPP"/>
<t id="e" word="." pos="$."/></terminals>
<nonterminals><nt id="n0" cat="VP"><edge idref="a"/><edge idref="d"/></nt>
<nt id="n1" cat="S"><edge idref="n0"/><edge idref="b"/><edge idref="c"/></nt>
</nonterminals></graph></s>
<s id="s2"><graph root="m">
<terminals><t id="f" word="Schöne" pos="ADJA"/><t id="g" word="Tür" pos="NN"/></terminals>
<nonterminals><nt id="m" cat="NP"><edge idref="f"/><edge idref="g"/></nt></nonterminals>
</graph></s>
</body></corpus>
""",
    "alpino": """\
<?xml version="1.0" encoding="UTF-8"?>
<alpino>
<alpino_ds><node cat="top" rel="top"><node cat="s">
<node cat="vp"><node begin="0" word="Grüße" pt="NN"/><node begin="3" word="bestellt" pt="VVPP"/>
</node><node begin="1" word="hat" pt="VAFIN"/><node begin="2" word="Zoë" pt="NE"/></node>
<node begin="4" word="." pt="$."/></node></alpino_ds>
<alpino_ds><node cat="top" rel="top"><node cat="np">
<node begin="0" word="Schöne" pt="ADJA"/><node begin="1" word="Tür" pt="NN"/>
</node></node></alpino_ds>
</alpino>
""",
    "jsonl": """\
{"words": [{"text": "Grüße", "tag": "NN", "parent": 2}, \
{"text": "hat", "tag": "VAFIN", "parent": 1}, {"text": "Zoë", "tag": "NE", "parent": 1}, \
{"text": "bestellt", "tag": "VVPP", "parent": 2}, {"text": ".", "tag": "$.", "parent": 0}], \
"phrases": [{"label": "ROOT"}, {"label": "S", "parent": 0}, {"label": "VP", "parent": 1}]}
{"words": [{"text": "Schöne", "tag": "ADJA", "parent": 1}, \
{"text": "Tür", "tag": "NN", "parent": 1}], \
"phrases": [{"label": "ROOT"}, {"label": "NP", "parent": 0}]}
""",
}


def read(folder, content, name="input", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_treebank(path, **options))


def shown(folder, content, name="input", **options):
    return [str(tree) for tree in read(folder, content, name, **options)]


def written(folder, trees, format, functions=True):
    write_treebank(trees, folder / "output", format, functions=functions)
    return (folder / "output").read_bytes().decode()


def annotations(tree):
    """All that `==` on trees leaves out, but for the id."""
    nodes = list(tree.nodes())
    number = {id(node): n for n, node in enumerate(nodes)}
    return tree.comment, [
        (
            node.lemma if isinstance(node, Word) else None,
            node.morph,
            [(function, number[id(parent)]) for function, parent in node.secondary],
        )
        for node in nodes
    ]
