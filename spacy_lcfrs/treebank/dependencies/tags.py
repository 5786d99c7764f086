"""The universal part of speech of a tag of the Penn Treebank, the STTS or Alpino."""

from __future__ import annotations

_TAGS = {
    "ADJ": "JJ JJR JJS AFX ADJA ADJD adj",
    "ADP": "IN RP APPR APPRART APPO APZR PTKVZ KOKOM vz prep part",
    "ADV": "RB RBR RBS WRB PAV PROAV PWAV bw adv pp",
    "AUX": "MD VAFIN VAIMP VAINF VAPP VMFIN VMINF VMPP",
    "CCONJ": "CC KON",
    "DET": "DT PDT WP$ ART PDAT PIAT PIDAT PPOSAT PRELAT PWAT lid det",
    "INTJ": "UH ITJ tsw",
    "NOUN": "NN NNS n noun",
    "NUM": "CD CARD tw num",
    "PART": "POS TO PTKA PTKANT PTKNEG PTKZU",
    "PRON": "EX PRP PRP$ WDT WP PDS PIS PPER PPOSS PRELS PRF PWS vnw pron",
    "PROPN": "NNP NNPS NE NNE spec name",
    "PUNCT": ", . : `` '' -LRB- -RRB- HYPH NFP $, $. $( $[ $*LRB* $LRB let punct",
    "SCONJ": "KOUI KOUS vg comp comparative",
    "SYM": "$ #",
    "VERB": "VB VBD VBG VBN VBP VBZ VVFIN VVIMP VVINF VVIZU VVPP ww verb",
    "X": "ADD FW GW LS XX FM TRUNC XY",
}
#: Words that nearly always have another part of speech than the others with their tag.
_WORDS = [
    ("AUX", "VB VBD VBG VBN VBP VBZ", "be am is are was were been being 'm 's 're ’m ’s ’re"),
    ("AUX", "ww", "zijn ben bent is was waren geweest worden word wordt werd werden"),
    ("AUX", "ww", "kunnen kan kunt kon konden moeten moet moest moesten mogen mag mocht mochten"),
    ("AUX", "ww", "zullen zal zult zou zouden"),
    ("CCONJ", "vg", "en of maar want noch doch"),
    ("PART", "RB", "not n't n’t"),
    ("SCONJ", "IN", "although because if that though unless whereas whether while"),
]

UNIVERSAL = frozenset(_TAGS)
BY_TAG = {tag: pos for pos, tags in _TAGS.items() for tag in [pos, *tags.split()]}
#: By the tag and the word in lower case.
BY_WORD = {
    (tag, word): pos
    for pos, tags, words in _WORDS
    for tag in tags.split()
    for word in words.split()
}


def universal_tag(tag: str, word: str) -> str | None:
    """The universal part of speech, if the tag is one or belongs to a known set.

    >>> universal_tag("VBZ", "Is"), universal_tag("VVFIN", "geht"), universal_tag("N-N", "hús")
    ('AUX', 'VERB', None)
    """
    return BY_WORD.get((tag, word.lower())) or BY_TAG.get(tag)
