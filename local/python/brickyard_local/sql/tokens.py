"""Tells words, strings, names and comments apart, and knows no more grammar than brackets."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

TOKEN = re.compile(
    r"""(?P<gap>\s+|--[^\n]*)
    |(?P<comment>/\*)
    |(?P<string>[rR]'[^']*'|[rR]"[^"]*"|'(?:[^'\\]|\\.|'')*'|"(?:[^"\\]|\\.|"")*"|\$\$.*?\$\$)
    |(?P<quoted>`(?:[^`]|``)*`)
    |(?P<word>\w+)
    |(?P<symbol>\?::|::|=>|\|\||\|>|->|.)""",
    re.DOTALL | re.VERBOSE,
)
ESCAPES = {"0": "\0", "b": "\b", "n": "\n", "r": "\r", "t": "\t", "Z": "\x1a", "%": "\\%", "_": "\\_"}
OPENING, CLOSING = ("(", "["), (")", "]")


class Token(NamedTuple):
    kind: Literal["word", "string", "quoted", "symbol"]
    text: str
    start: int
    end: int

    @property
    def word(self) -> str:
        """In upper case, or empty if this is no word."""
        return self.text.upper() if self.kind == "word" else ""

    @property
    def is_name(self) -> bool:
        return self.kind in ("word", "quoted")

    @property
    def value(self) -> str:
        """Without quotes and escapes."""
        if self.kind == "quoted":
            return self.text[1:-1].replace("``", "`")
        if self.kind != "string":
            return self.text
        if self.text[0] in "rR$":
            return self.text[2 : -2 if self.text[0] == "$" else -1]
        return re.sub(rf"\\u[0-9a-fA-F]{{4}}|\\.|{self.text[0] * 2}", _unescape, self.text[1:-1], flags=re.DOTALL)


def _unescape(escape: re.Match[str]) -> str:
    text = escape[0]
    return chr(int(text[2:], 16)) if len(text) > 2 else ESCAPES.get(text[1], text[1])


def _comment_end(sql: str, position: int) -> int:
    depth = 1
    for mark in re.compile(r"/\*|\*/").finditer(sql, position):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return len(sql)


def tokenize(sql: str) -> list[Token]:
    tokens, position = [], 0
    while found := TOKEN.match(sql, position):
        position = _comment_end(sql, found.end()) if found["comment"] else found.end()
        for kind in ("word", "symbol", "string", "quoted"):
            if found.lastgroup == kind:
                tokens.append(Token(kind, found[0], found.start(), position))
    return tokens


def closing(tokens: Sequence[Token], index: int) -> int:
    """The index of the bracket that closes the one at `index`, or of the last token if none does."""
    depth = 0
    for position in range(index, len(tokens)):
        depth += (tokens[position].text in OPENING) - (tokens[position].text in CLOSING)
        if depth == 0:
            return position
    return len(tokens) - 1


def opening(tokens: Sequence[Token], index: int) -> int:
    """The index of the bracket that the one at `index` closes, or `index` if there is none."""
    depth = 0
    for position in range(index, -1, -1):
        depth += (tokens[position].text in CLOSING) - (tokens[position].text in OPENING)
        if depth == 0:
            return position
    return index


def type_end(tokens: Sequence[Token], index: int) -> int:
    """The index of the last token of the data type that starts at `index`."""
    after = tokens[index + 1].text if index + 1 < len(tokens) else ""
    if after == "(":
        return closing(tokens, index + 1)
    if after != "<" or tokens[index].word not in ("ARRAY", "MAP", "STRUCT"):
        return index
    depth = 0
    for position in range(index + 1, len(tokens)):
        depth += (tokens[position].text == "<") - (tokens[position].text == ">")
        if depth == 0:
            return position
    return index


def split(tokens: Sequence[Token], separator: str = ",") -> list[Sequence[Token]]:
    """At each separator that is in no bracket, nor in a type such as MAP<STRING, INT>."""
    parts, start, index = [], 0, 0
    while index < len(tokens):
        if tokens[index].text.upper() == separator:
            parts.append(tokens[start:index])
            start = index + 1
        index = (closing(tokens, index) if tokens[index].text in OPENING else type_end(tokens, index)) + 1
    return [*parts, tokens[start:]] if tokens else []


def text_of(sql: str, tokens: Sequence[Token]) -> str:
    return sql[tokens[0].start : tokens[-1].end] if tokens else ""


def name_parts(tokens: Sequence[Token]) -> list[str]:
    """The parts of a dotted name, or none if the tokens are something else."""
    parts = split(tokens, ".")
    return [part[0].value for part in parts] if all(len(part) == 1 and part[0].is_name for part in parts) else []


def literal(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def quoted(parts: Iterable[str]) -> str:
    return ".".join("`" + part.replace("`", "``") + "`" for part in parts)
