"""Spells one of Java's regular expressions, which Tregex has, for the package `regex`."""

from __future__ import annotations

import re

#: In Java these hold only ASCII characters, unless the expression has the flag `U`.
_POSIX = {
    "Lower": "a-z",
    "Upper": "A-Z",
    "Alpha": "A-Za-z",
    "Digit": "0-9",
    "Alnum": "0-9A-Za-z",
    "XDigit": "0-9A-Fa-f",
    "Punct": r"!-/:-@\[-`{-\x7e",
    "Graph": r"!-\x7e",
    "Print": r"\x20-\x7e",
    "Blank": r"\x20\t",
    "Space": r"\x20\t-\r",
    "Cntrl": r"\x00-\x1f\x7f",
}
_CLASSES = {
    "javaLowerCase": r"\p{Lowercase}",
    "javaUpperCase": r"\p{Uppercase}",
    "javaTitleCase": r"\p{Lt}",
    "javaAlphabetic": r"\p{Alphabetic}",
    "javaLetter": r"\p{L}",
    "javaDigit": r"\p{Nd}",
    "javaLetterOrDigit": r"\p{L}\p{Nd}",
    "javaSpaceChar": r"\p{Z}",
    "h": r"\t\p{Zs}\u180e",
    "v": r"\n-\r\x85\u2028\u2029",
}
_TOKEN = re.compile(
    r"""\\Q(?P<quoted>.*?)(?:\\E|\Z)
    | \\(?P<sign>[pP])\{(?P<name>\w+)\} | \\(?P<space>[hHvV])
    | \\x\{(?P<hex>[0-9A-Fa-f]{1,6})\} | \\0(?P<octal>[0-3]?[0-7]{1,2}) | \\c(?P<control>[@-_])
    | \\k<(?P<group>\w+)> | \(\?(?P<flags>[a-z]*U[a-z]*)(?P<end>[:)])
    | \[:\^?[a-z]+:\] | (?P<opening>\[\^?\]?) | \\. | && | .""",
    re.VERBOSE | re.DOTALL,
)


def translate(source: str) -> str:
    r"""What Java has no reading for stays as it is.

    >>> print(translate(r"\Qa.\E\x{e9}"), translate(r"[\p{Lower}&&[^aeiou]]"))
    a\x2e\xe9 (?V1)(?-f)[[a-z]&&[^aeiou]]
    """
    parts: list[str] = []
    depth, has_set_operations, is_unicode = 0, False, False
    for token in _TOKEN.finditer(source):
        text = token[0]
        name = token["name"] or (token["space"] or "").lower()
        if token["quoted"] is not None:
            text = "".join(map(_literal, token["quoted"]))
        elif members := _CLASSES.get(name) or (not is_unicode and _POSIX.get(name)):
            text = f"[{'^' * (token['sign'] or token['space']).isupper()}{members}]"
            has_set_operations |= depth > 0
        elif name.startswith("Is"):
            text = text.replace("{Is", "{")
        elif token["hex"] or token["octal"]:
            text = _literal(chr(int(token["hex"], 16) if token["hex"] else int(token["octal"], 8)))
        elif token["control"] or text == r"\e":
            text = _literal(chr(ord(token["control"] or "[") ^ 64))
        elif token["group"]:
            text = f"(?P={token['group']})"
        elif token["flags"]:
            text, is_unicode = f"(?{token['flags'].replace('U', 'u')}{token['end']}", True
        elif token["opening"]:
            has_set_operations |= depth > 0
            depth += 1
        elif depth and text == "]":
            depth -= 1
        elif depth and text == "&&":
            # Java passes over an empty side.
            if parts[-1] in ("[", "[^") or source.startswith("]", token.end()):
                continue
            has_set_operations = True
        elif depth and (text in "|~" or (text == "-" and parts[-1] in ("-", "[", "[^"))):
            # Doubled, these would be set operations that Java does not have.
            text = _literal(text)
        parts.append(text)
    if depth:
        # As in `[[]`, which only Java takes for the start of another class.
        return source
    return "(?V1)(?-f)" * has_set_operations + "".join(parts)


def _literal(character: str) -> str:
    if character.isascii() and character.isalpha():
        return character
    return rf"\x{ord(character):02x}" if ord(character) < 256 else rf"\U{ord(character):08x}"
