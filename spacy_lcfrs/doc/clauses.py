"""The finite clauses of a Doc, by the labels of the Penn Treebank, of TIGER and of Alpino."""

from __future__ import annotations

from itertools import groupby

from spacy.tokens import Doc, Span, SpanGroup, Token

from .constituent import Constituent, OwningGroup, roots, text_of

#: The clauses that may be finite. Alpino's always are, unless their verb is left out.
_CLAUSES = frozenset(("S", "SINV", "SQ"))
_ALPINO_CLAUSES = frozenset(("SMAIN", "SSUB", "SV1"))
_FINITE = frozenset(("VBD", "VBP", "VBZ", "MD", "VVFIN", "VAFIN", "VMFIN", "VVIMP", "VAIMP"))
#: Phrases that join clauses, or add an introducer such as "because" or "who" to one.
_FRAMES = frozenset(
    {"ROOT", "SBAR", "SBARQ", "FRAG", "CS", "DL"}
    | {"CONJ", "DU", "CP", "REL", "WHQ", "WHREL", "WHSUB", "SVAN"}
)


class Clause:
    """A finite clause without the finite clauses inside it. Get one from `doc._.clauses`."""

    __slots__ = ("_numbers", "constituent", "parent", "tokens")

    def __init__(self, constituent: Constituent) -> None:
        #: Its phrase, which also holds the clauses inside it.
        self.constituent = constituent
        #: The clause that it stands in.
        self.parent: Clause | None = None
        #: Its words, in sentence order.
        self.tokens: list[Token] = []
        # Those of the words in their sentence.
        self._numbers: list[int] = []

    @property
    def text(self) -> str:
        """The words, with one space for each gap and for any whitespace between two."""
        return text_of(self.tokens)

    @property
    def spans(self) -> SpanGroup:
        """One span for each run of adjacent words."""
        doc, label = self.tokens[0].doc, self.constituent.label
        runs = groupby(range(len(self.tokens)), lambda n: self._numbers[n] - n)
        blocks = ([self.tokens[n].i for n in run] for _, run in runs)
        spans = [Span(doc, block[0], block[-1] + 1, label) for block in blocks]
        return OwningGroup(doc, name=label, spans=spans)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Clause) and self.constituent == other.constituent

    def __hash__(self) -> int:
        return hash(self.constituent)

    def __repr__(self) -> str:
        return f"<Clause {self.text}>"


def clauses(doc: Doc) -> list[Clause]:
    """`doc._.clauses`: in the order of their first words. Each word is in exactly one."""
    return [clause for root in roots(doc) for clause in _of_sentence(root)]


def _of_sentence(root: Constituent) -> list[Clause]:
    phrases = list(root.walk())
    #: For each phrase that is nothing but clauses, those clauses in order.
    own: dict[Constituent | Token, list[Clause]] = {}
    frames = set()
    for phrase in reversed(phrases):
        parts = [child for child in phrase.children if child in own]
        if _is_finite(phrase):
            own[phrase] = [Clause(phrase)]
        elif _is_frame(phrase, parts):
            frames.add(phrase)
            own[phrase] = [clause for part in parts for clause in own[part]]
            if len(own[phrase]) == 1 and phrase != root:
                own[phrase][0].constituent = phrase
    # A sentence without a finite verb counts as a clause too.
    own.setdefault(root, [Clause(root)])
    around: dict[Constituent | Token, Clause | None] = {root: None}
    for phrase in phrases:
        if phrase in frames:
            around.update(_share_out(phrase, own, around[phrase]))
            continue
        if phrase in own:
            own[phrase][0].parent = around[phrase]
        clause = own[phrase][0] if phrase in own else around[phrase]
        around.update(dict.fromkeys(phrase.children, clause))
    found = []
    for number, token in enumerate(root.tokens):
        clause = around[token]
        assert clause is not None
        if not clause.tokens:
            found.append(clause)
        clause.tokens.append(token)
        clause._numbers.append(number)
    for clause in found:
        if clause.parent is not None and not clause.parent.tokens:
            clause.parent = None
    return found


def _is_finite(phrase: Constituent) -> bool:
    if phrase.label in _ALPINO_CLAUSES:
        words = (child for child in phrase.children if isinstance(child, Token))
        return any(word.tag_.lower().startswith(("ww", "verb")) for word in words)
    if phrase.label not in _CLAUSES:
        return False
    pending, verbs = [phrase], []
    for own in pending:
        for child in own.children:
            if isinstance(child, Constituent):
                pending += [child] * (child.label == "VP")
            elif child.tag_.startswith(("V", "MD", "TO")):
                verbs.append((child.i, child.tag_))
    # The English imperative and subjunctive have the tag of the infinitive.
    is_free = phrase.parent is not None and phrase.parent.label in ("ROOT", "S", "SBAR")
    tags = [tag for _, tag in sorted(verbs)]
    return not _FINITE.isdisjoint(tags) or (is_free and tags[:1] == ["VB"])


def _is_frame(phrase: Constituent, parts: list[Constituent | Token]) -> bool:
    if phrase.label not in _CLAUSES:
        return phrase.label in _FRAMES and bool(parts)
    # A clause that is not finite may have finite ones in it, and is still no mere frame.
    labels = {child.label for child in phrase.children if isinstance(child, Constituent)}
    return "VP" not in labels and any(getattr(part, "label", "") != "SBAR" for part in parts)


def _share_out(
    frame: Constituent, own: dict[Constituent | Token, list[Clause]], outer: Clause | None
) -> dict[Constituent | Token, Clause | None]:
    """Give a conjunction or an introducer to the next clause, and a comma to the one before."""
    found: dict[Constituent | Token, Clause | None] = {}
    waiting: list[Constituent | Token] = []
    before = None
    for child in frame.children:
        if isinstance(child, Constituent) and child in own:
            found |= dict.fromkeys(waiting, own[child][0]) | {child: outer}
            waiting, before = [], own[child][-1]
        elif before and not waiting and isinstance(child, Token) and _closes(child):
            found[child] = before
        else:
            waiting.append(child)
    return found | dict.fromkeys(waiting, before)


def _closes(token: Token) -> bool:
    return token.is_punct and (not token.is_left_punct or bool(token.whitespace_))
