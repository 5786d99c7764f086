"""Trees for every test: the paper's sentence, and generated ones."""

from hypothesis import strategies as st

from spacy_lcfrs.tree import ROOT, Tree, Word

LABELS = st.sampled_from(["S", "NP", "VP", "PP"])
TAGS = st.sampled_from(["DT", "NN", "VB", "IN"])
WORDS = st.sampled_from(["a", "cat", "sees", "on", "mats"])


def hearing():
    """A hearing is scheduled on the issue today."""
    tags = ["DT", "NN", "VBZ", "VBN", "IN", "DT", "NN", "NN"]
    text = ["A", "hearing", "is", "scheduled", "on", "the", "issue", "today"]
    w = [Word(i, word, tag) for i, (word, tag) in enumerate(zip(text, tags, strict=True))]
    subject = Tree("NP", [Tree("NP", w[:2]), Tree("PP", [w[4], Tree("NP", w[5:7])])])
    predicate = Tree("VP", [w[2], Tree("VP", [w[3], Tree("NP", [w[7]])])])
    return Tree(ROOT, [Tree("S", [subject, predicate])])


@st.composite
def trees(draw, max_words=9, labels=LABELS, tags=TAGS, words=WORDS, functions=None, min_words=1):
    """Any tree: any fan-out and branching, with unary chains anywhere."""
    functions = st.none() if functions is None else functions
    size = draw(st.integers(min_words, max_words))
    nodes = [Word(i, draw(words), draw(tags), draw(functions)) for i in range(size)]
    for _ in range(draw(st.integers(0, size + 2))):
        count = draw(st.integers(1, min(4, len(nodes))))
        children = [nodes.pop(draw(st.integers(0, len(nodes) - 1))) for _ in range(count)]
        nodes.append(Tree(draw(labels), children, draw(functions)))
    return Tree(ROOT, nodes)


@st.composite
def sentence_pairs(draw, max_words=7):
    """Two trees over the same words, some of which are tagged as punctuation."""
    any_tree = trees(max_words, st.sampled_from(["S", "NP"]), st.sampled_from(["NN", "VB", "."]))
    gold = draw(any_tree)
    nodes = [Word(word.index, word.text, draw(TAGS)) for word in gold.words]
    for phrase in list(gold.walk())[:0:-1]:
        # Most phrases are tried again, so that some brackets match.
        inside = {word.index for word in phrase.words} ^ draw(st.sets(st.just(0)))
        if children := [node for node in nodes if node.first in inside]:
            nodes = [node for node in nodes if node.first not in inside]
            nodes.append(Tree(draw(st.sampled_from([phrase.label, "NP"])), children))
    return gold, Tree(ROOT, nodes)
