"""Dependency trees for the tests."""

from hypothesis import strategies as st


def tabbed(text):
    """One sentence whose columns are given with spaces."""
    lines = text.strip().split("\n")
    return "".join(f"{x if x[0] == '#' else chr(9).join(x.split())}\n" for x in lines) + "\n"


HEARING = tabbed("""
# sent_id = h1
# text = A hearing is scheduled on the issue today.
1 A         a        DET   DT  _           2 det        _ _
2 hearing   hearing  NOUN  NN  Number=Sing 4 nsubj:pass _ _
3 is        be       AUX   VBZ _           4 aux:pass   _ _
4 scheduled schedule VERB  VBN _           0 root       _ _
5 on        on       ADP   IN  _           7 case       _ _
6 the       the      DET   DT  _           7 det        _ _
7 issue     issue    NOUN  NN  Number=Sing 2 nmod       _ _
8 today     today    NOUN  NN  Number=Sing 4 obl:tmod   _ SpaceAfter=No
9 .         .        PUNCT .   _           4 punct      _ _
""")
ELLIPSIS = tabbed("""
# newdoc id = d1
#no space
# sent_id = e1
# text = I can't, you 10 000 _
1   I    I    PRON  PRP Case=Nom|Person=1 2 nsubj  2:nsubj   _
2-3 can't _   _     _   _                 _ _      _         SpaceAfter=No
2   ca   can  AUX   MD  _                 0 root   0:root    _
3   n't  not  PART  RB  _                 2 advmod 2:advmod  Gloss=not
4   ,    ,    PUNCT ,   _                 1 punct  1:punct   _
5   you  you  PRON  PRP _                 2 conj   5.1:nsubj _
5.1 can  can  AUX   MD  _                 _ _      2:conj    CopyOf=2
6   10~000 _  _     CD  odd               5 hd     5.1:obj   _
7   _    _    _     _   _                 6 _      6:dep     _
""").replace("~", " ")
SAMPLE = HEARING + ELLIPSIS + tabbed("1 Yes yes INTJ _ _ 0 root _ _")


@st.composite
def arcs(draw, size=8):
    """The heads and the relations of a sentence, which may have several roots."""
    order = draw(st.integers(1, size).flatmap(lambda n: st.permutations(range(n))))
    heads = [-1] * len(order)
    for place, word in enumerate(order):
        heads[word] = draw(st.sampled_from([-1, *order[:place]]))
    names = st.sampled_from(["det", "obl:tmod", "hd", "HD", "_hd", "hd:x", "_"])
    return heads, [draw(names) for _ in heads]
