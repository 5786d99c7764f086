"""A program written against commit 36ad463. It must print `program.out` in every later release."""

import tempfile
from pathlib import Path

import spacy
from spacy.tokens import Doc, DocBin

from spacy_lcfrs import Tree, TreeMatcher, evaluate, read_treebank, render, write_treebank

gold = list(read_treebank("assets/demo/dev.mrg", traces="gaps"))
tree = gold[2]
print(tree, tree.first, len(list(tree.nodes())), tree.binarize(direction="head"))
print(tree.binarize().unbinarize() == tree, next(read_treebank("assets/demo", traces="drop")))
with tempfile.TemporaryDirectory() as folder:
    for name in ("discbracket", "export", "tigerxml", "jsonl", "spacy"):
        write_treebank(gold, Path(folder, name), format=name, functions=True)
        print(name, list(read_treebank(Path(folder, name), format=name)) == gold)
print("biscuits" in render([tree], to="svg", gold=[tree]))

for name in ("teacher", "student"):
    nlp = spacy.load(f"training/{name}/model-best")
    supertagger = nlp.get_pipe("lcfrs_supertagger")
    supertagger.k, supertagger.precision = 5, "float32"
    docs = list(nlp.pipe(Doc(nlp.vocab, words=[word.text for word in t.words]) for t in gold))
    scores = evaluate(gold, docs, params=None, traces="gaps", on_error=print)
    print(name, nlp.pipe_names, len(supertagger.labels), scores["cons_f"], scores["disc_f"])
    print(nlp("Where have you hidden the biscuits?")._.trees[0])

nlp = spacy.blank("en")
nlp.add_pipe("lcfrs_parser", config={"supertagger": "training/teacher/model-best"})
doc = nlp("Where have you hidden the biscuits? I'm afraid of heights.")
print([sentence.text for sentence in doc.sents], [token.tag_ for token in doc])
for phrase in doc._.trees[0].walk():
    print(phrase.label, phrase.function, phrase.head, isinstance(phrase.to_tree(), Tree))
print(doc[5]._.constituent.text, [span._.constituent.text for span in doc.spans["discontinuous"]])
matcher = TreeMatcher("VP < NP=object")
print(matcher.pattern, [(m.node.text, m["object"].text, list(m.named)) for m in matcher(doc)])

for stored in DocBin().from_disk("parsed.spacy").get_docs(nlp.vocab):
    for root in stored._.trees:
        print(root, round(root.score, 3), [token._.supertag for token in root.tokens])

for lang, text in {"de": "Was hat sie gesagt?", "nl": "Wat heeft ze gezegd?"}.items():
    nlp = spacy.blank(lang)
    nlp.add_pipe("lcfrs_parser")
    print([token.text for token in nlp(text)._.trees[0].tokens])
