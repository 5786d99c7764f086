"""spaCy's own tagger and dependency parser, as `init config --optimize efficiency` has them.

An untrained parser makes other moves than a real one, so they are trained for a moment, on
dependencies that a crude rule reads off the trees. Their accuracy is not measured.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from spacy.cli.init_config import init_config
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import fix_random_seed, load_model_from_config, minibatch

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.punctuation import attach_punctuation

#: About as many as the Universal Dependencies have.
_LABELS = 35
_SENTENCES = 700


def _arcs(tree: Tree) -> list[tuple[int, str]]:
    """The head of a phrase is that of its first child."""
    arcs = [(0, "ROOT")] * len(tree.words)
    for phrase in tree.walk():
        for child in phrase.children[1:]:
            arcs[child.first] = (
                phrase.first,
                child.tag if isinstance(child, Word) else child.label,
            )
    return arcs


def train_dependency_parser(lang: str, trees: Sequence[Tree]) -> Language:
    fix_random_seed(0)
    config = init_config(lang=lang, pipeline=["tagger", "parser"], optimize="efficiency")
    config["components"]["parser"]["min_action_freq"] = 1
    nlp = load_model_from_config(config, auto_fill=True)
    # Gaps would make crossing arcs, which cost spaCy's parser more labels and more time.
    trees = [attach_punctuation(tree) for tree in trees[:_SENTENCES]]
    trees = [tree for tree in trees if not any(phrase.is_discontinuous for phrase in tree.walk())]
    arcs = [_arcs(tree) for tree in trees]
    common = dict(Counter(label for own in arcs for _, label in own).most_common(_LABELS))
    examples = []
    for tree, own in zip(trees, arcs, strict=True):
        words, tags = [word.text for word in tree.words], [word.tag for word in tree.words]
        heads = [head for head, _ in own]
        labels = [label if label in common else "dep" for _, label in own]
        gold = Doc(nlp.vocab, words=words, tags=tags, heads=heads, deps=labels)
        examples.append(Example(Doc(nlp.vocab, words=words), gold))
    optimizer = nlp.initialize(lambda: examples)
    for batch in minibatch(examples, 16):
        nlp.update(batch, sgd=optimizer)
    return nlp
