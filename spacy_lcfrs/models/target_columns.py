"""How the gold labels of a batch are laid out: a row for each word."""

from ..engine.network import WORD_HEADS

#: The columns. `first` and `last` are positions in the word's sentence.
TARGETS = ("supertags", *WORD_HEADS, "first", "last")
#: The target of a label that the inventory lacks: nothing is learned from it.
UNKNOWN = -100
