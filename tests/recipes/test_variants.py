from recipes.examples.variants import Parts, variants
from recipes.verb_second.scheme import filled
from spacy_lcfrs.tree import Tree

PARTS = Parts("SBJ", ("VP",), ("NN",))
FILLER = " ".join(["(RB very)"] * 6)


def tree(subject, verb, thing, place, filler=FILLER):
    phrases = f"(NP (DT a) (NN {thing})) (PP-LOC (IN {place}) (RB here)) {filler}"
    clause = f"(S (NP-SBJ (DT The) (NNS {subject})) (VP (VBD {verb}) {phrases}))"
    return Tree("ROOT", [filled(clause)])


def test_phrases_are_mixed_and_subjects_keep_their_verbs():
    trees = [tree("cats", "saw", "letter", "in"), tree("dogs", "took", "book", "near")]
    made = list(variants(trees, PARTS, 100))
    assert sum(map(len, made)) == 100 * 2 * 13
    assert {" ".join(words[1:6]) for words in made} == {
        f"{start} a {thing} {place}"
        for start in ("cats saw", "dogs took")
        for thing in ("letter", "book")
        for place in ("in", "near")
    }
    assert made == list(variants(trees, PARTS, 100))


def test_a_short_sentence_lends_its_parts_and_has_no_variant():
    short = tree("dogs", "took", "book", "near", "(RB now)")
    assert not list(variants([short], PARTS, 100))
    made = list(variants([short, tree("cats", "saw", "letter", "in")], PARTS, 100))
    assert {words[1] for words in made} == {"cats"}
    assert {words[4] for words in made} == {"letter", "book"}
