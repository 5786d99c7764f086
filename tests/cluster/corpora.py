"""Text in which no two sentences are alike, so that a lost or a doubled one shows."""

import textwrap

_PATTERNS = [
    "A hearing is scheduled on issue {} today.",
    "What did committee {} decide?",
    "The café, she said, sold {} well-known cakes.",
]


def sentences(count, start=0):
    return [_PATTERNS[n % 3].format(n) for n in range(start, start + count)]


def paragraphs(count, start=0):
    """Three sentences each, hard-wrapped."""
    texts = (" ".join(sentences(3, start + 3 * n)) for n in range(count))
    return "".join(textwrap.fill(text, 30) + "\n\n" for text in texts)


def shards(folder):
    return sorted(folder.glob("[0-9]*"))


def joined(folder):
    return b"".join(path.read_bytes() for path in shards(folder))
