"""Write treebanks."""

from .discbracket import format_tree
from .output import open_output


def write_treebank(trees, path=None, format=None, *, functions=False):
    with open_output(path) as file:
        if format == "spacy" or (format is None and str(path).endswith(".spacy")):
            from ..pipeline import docbin

            docbin.write(trees, file)
        else:
            for tree in trees:
                file.write(format_tree(tree, functions).encode() + b"\n")
