"""How a tree that was pieced together from partial ones is marked, and counted."""

from __future__ import annotations

from ..files.messages import warn
from ..tree import Tree

MARK = "fallback"
_AS_COMMENT = f'with the comment "{MARK}"'
_MARKED = {
    **dict.fromkeys(["conllu", "discbracket", "export", "tigerxml"], _AS_COMMENT),
    **dict.fromkeys(["jsonl", "spacy"], "by is_fallback"),
}


def marked_comment(tree: Tree) -> str | None:
    """The comment to write for a sentence, which for a fallback starts with the mark."""
    if not tree.is_fallback:
        return tree.comment
    return f"{MARK}; {tree.comment}" if tree.comment else MARK


def read_mark(tree: Tree) -> Tree:
    """Undo `marked_comment` on a tree that was just read."""
    if tree.comment is not None and not tree.is_fallback:
        first, _, rest = tree.comment.partition("; ")
        if first == MARK:
            tree.is_fallback, tree.comment = True, rest or None
    return tree


def warn_of_fallbacks(fallbacks: int, sentences: int, format: str) -> None:
    """The closing warning of a command that has written parses in this format."""
    if fallbacks:
        count = f"fallbacks: {fallbacks:,} of {sentences:,} sentences"
        cause = "The parser found no whole tree for these, and joined partial ones"
        if format in _MARKED:
            warn(f"{count}. {cause}. They are marked {_MARKED[format]}")
        else:
            warn(f"{count}. {cause}. {format} has no place to mark them, but jsonl has")
