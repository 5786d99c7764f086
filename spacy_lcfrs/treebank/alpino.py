"""Alpino XML."""

from xml.etree import ElementTree

from ..tree import Tree, Word
from .labels import as_root


def read(data):
    for sentence in ElementTree.fromstring(data).iter("alpino_ds"):
        top = sentence.find("node")
        done = {}
        for node in reversed(list(top.iter("node"))):
            rel = None if node.get("rel") in ("--", "top") else node.get("rel")
            children = [done[child] for child in node if child in done]
            if "word" in node.attrib:
                tag = node.get("pt") or node.get("pos")
                done[node] = Word(int(node.get("begin")), node.get("word"), tag, rel)
            elif children:
                done[node] = Tree(node.get("cat").upper(), children, rel)
        yield as_root(done[top])
