"""Every derivation of a short sentence, by plain enumeration over sets of words."""

from functools import cache
from itertools import combinations, product

import numpy as np


def blocks_of(words):
    blocks = []
    for word in sorted(words):
        if blocks and blocks[-1][-1] == word - 1:
            blocks[-1].append(word)
        else:
            blocks.append([word])
    return blocks


def composes(rule, word, parts, words):
    sources = [iter([[word]]), *(iter(blocks_of(part)) for part in parts)]
    made = [[w for s in block for w in next(sources[s], [-1])] for block in rule.composition]
    return made == blocks_of(words)


def splits(words, arity):
    if arity < 2:
        return [[words][:arity]] if bool(words) == bool(arity) else []
    firsts = (frozenset(c) for n in range(1, len(words)) for c in combinations(words, n))
    return [[first, words - first] for first in firsts]


def all_scores(supertags, scores):
    """The score of each derivation of one sentence, best first."""
    (size,) = scores.lengths

    def boundaries(word, words):
        if scores.first is None:
            return 0.0
        return scores.first[word * size + min(words)] + scores.last[word * size + max(words)]

    def label(number, words):
        if scores.span_ends is None:
            return 0.0
        starts, ends = np.split(scores.span_ends, 2, axis=1)
        hidden = np.maximum(starts[min(words)] + ends[max(words)], 0)
        logit = np.append(hidden, 1) @ scores.span_labels.vectors[number]
        # The search's stand-in for the logarithm of the sigmoid.
        bend = np.log(16)
        cost = -logit if logit < -bend else max(bend - logit, 0) ** 2 / (4 * bend)
        assert abs(cost - np.logaddexp(0, -logit)) < 0.076
        return -scores.span_labels.weight * cost

    @cache
    def derive(nonterminal, words):
        found = []
        for word in words:
            for number, score in zip(scores.supertags[word], scores.log_probs[word], strict=True):
                rule = supertags[number]
                if rule.lhs != nonterminal or score == -np.inf:
                    continue
                for parts in splits(words - {word}, len(rule.rhs)):
                    if composes(rule, word, parts, words):
                        own = float(score) + boundaries(word, words) + label(number, words)
                        found += [own + sum(s) for s in product(*map(derive, rule.rhs, parts))]
        return found

    return sorted(derive("START", frozenset(range(size))), reverse=True)


def all_derivations(supertags, scores):
    """The score of each derivation, with the supertag, parent and slot of each word."""
    (size,) = scores.lengths

    def derive(nonterminal, words, parent, slot):
        for word in words:
            for number, score in zip(scores.supertags[word], scores.log_probs[word], strict=True):
                rule = supertags[number]
                if rule.lhs != nonterminal or score == -np.inf:
                    continue
                for parts in splits(words - {word}, len(rule.rhs)):
                    if composes(rule, word, parts, words):
                        below = map(derive, rule.rhs, parts, [word] * 2, range(2))
                        for rest in product(*below):
                            rules = [
                                (word, number, parent, slot),
                                *(r for _, own in rest for r in own),
                            ]
                            yield float(score) + sum(own for own, _ in rest), rules

    return [
        (score, sorted(rules)) for score, rules in derive("START", frozenset(range(size)), -1, 0)
    ]
