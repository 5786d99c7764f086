"""Words and labels that are hard to draw."""

from hypothesis import strategies as st

from spacy_lcfrs.tree import ROOT, Tree, Word
from tests.trees import trees

MARKUP = [
    "<script>document.title='run'</script>",
    "</text></svg><img src=x>",
    "&amp;]]><!--",
    r"}\input{x}$%#_^^5c~",
    "\"'`--,,<<|",
]
WIDE = [
    "Donaudampfschifffahrtsgesellschaft",
    "WWWWWWWW",
    "公聴会",
    "한국어",
    "שלום",
    "مرحبا",
    "😀😀",
]


def tangle(words, labels):
    """Every other word in a phrase of its own, inside one of two phrases that interleave."""
    leaves = [Word(n, word, labels[n % len(labels)]) for n, word in enumerate(words)]
    below = [Tree(leaf.tag, [leaf]) if leaf.index % 3 == 0 else leaf for leaf in leaves]
    return Tree(ROOT, [Tree(labels[0], below[::2], labels[-1]), Tree(labels[-1], below[1::2])])


def hard_trees():
    labels = st.sampled_from(["S", "NP", "A-VERY-LONG-LABEL", "名詞句"])
    words = st.sampled_from(["a", "I", ".", *WIDE])
    return trees(12, labels, st.sampled_from(["X", "NOUN", "名"]), words)
