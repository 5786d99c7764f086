"""Docs with known trees, and every way of storing a Doc."""

import copy
import json
import pickle

from spacy.lang.en import English
from spacy.tokens import Doc, DocBin, Token
from spacy.vocab import Vocab, create_vocab

from spacy_lcfrs.doc.storage import write_trees

VOCAB = create_vocab("en", English.Defaults)


def doc_of(trees, blanks=(), fallback=False):
    """One Doc of all the trees, with a line break before the words numbered in `blanks`."""
    words, tags, starts, rows, count = [], [], [], [], 0
    for tree in trees:
        indices = []
        for word in tree.words:
            if count in blanks:
                words, tags, starts = [*words, "\n"], [*tags, ""], [*starts, False]
            indices.append(len(words))
            words.append(word.text)
            tags.append(word.tag)
            starts.append(word.index == 0)
            count += 1
        tree = copy.copy(tree)
        tree.is_fallback = fallback
        rows.append((tree, indices))
    spaces = ["\n" not in words[i : i + 2] for i in range(len(words))]
    doc = Doc(VOCAB, words, spaces, tags=tags, sent_starts=starts)
    write_trees(doc, [tree for tree, _ in rows], [indices for _, indices in rows])
    return doc


def through_docbin(doc, **options):
    data = DocBin(docs=[doc], **options).to_bytes()
    return next(DocBin().from_bytes(data).get_docs(Vocab()))


STORES = {
    "docbin": through_docbin,
    "bytes": lambda doc: Doc(Vocab()).from_bytes(doc.to_bytes()),
    "pickle": lambda doc: pickle.loads(pickle.dumps(Doc(Vocab()).from_bytes(doc.to_bytes()))),
    "json": lambda doc: Doc(Vocab()).from_json(json.loads(json.dumps(doc.to_json()))),
    "copy": lambda doc: doc.copy(),
    "from_docs": lambda doc: Doc.from_docs([doc]),
}


def plain(doc):
    return [root.to_tree() for root in doc._.trees]


TEXTS = [
    "A hearing is scheduled on the issue today.",
    "What did the committee decide? Nobody knows!",
    "",
    "Yes.",
    'The old mill, she said, was sold to a man who keeps bees. "Why?" he asked.',
    "We found a letter yesterday that nobody had opened, and we read it aloud in the kitchen.",
]


def summary(doc):
    """All that a parse says of each sentence."""
    return [
        (
            root.to_tree(),
            root.is_fallback,
            root.score and round(root.score, 2),
            [other.to_tree() for other in root.alternatives],
            [token._.supertag for token in root.tokens],
        )
        for root in doc._.trees
    ]


def assert_covered(doc):
    """Each sentence with a word has one tree, which holds each of its words once."""
    sentences = [[token.i for token in sentence if not token.is_space] for sentence in doc.sents]
    leaves = [
        sorted(c.i for phrase in root.walk() for c in phrase.children if isinstance(c, Token))
        for root in doc._.trees
    ]
    assert leaves == [words for words in sentences if words] != []
