"""Removing what is not prose: markup, links and a closing copyright clause.

Every pattern takes linear time. Its repeats are possessive, and either it cannot run past the
start of the next candidate or a look-behind stops it from starting twice in one run of characters.
"""

import html
import re
import unicodedata
from collections import Counter

MARKUP, LINKS, COPYRIGHT = "markup", "links and addresses", "copyright clauses"

_ENTITY = re.compile(r"&#?\w{1,32};", re.ASCII)
_NAME = r"[\w:.-]++"
_VALUE = r"""\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s<>]++)"""
# A tag's first attribute must have a value, so that "x<y and z>w" is not taken for a tag.
_TAG = re.compile(
    r"<(?:(script|style)\b(?:[^<]++|<(?!/?(?:script|style)))*+</\1>"
    r"|!--(?:[^<-]++|<(?!!--)|-(?!->))*+-->"
    r"|(?:!doctype|\?xml)[^<>]*+>"
    rf"|/?(?P<name>[a-z][\w:.-]*+)(?:\s++{_NAME}{_VALUE}(?:\s++{_NAME}(?:{_VALUE})?+)*+)?+\s*+/?>)",
    re.IGNORECASE | re.ASCII,
)
#: A subscript is part of its word, a block ends a sentence, and any other tag is a space.
_IN_PLACE_OF = {"sub": "", "inf": ""} | dict.fromkeys(("p", "br", "div", "li", "tr"), "\n")
_BACKSLASHED = re.compile(r"\\(?:[nrt](?![a-z])|[a-zA-Z]++)")  # An escape, or a LaTeX command.
_LINK = re.compile(
    r"(?:https?:/|ftp:/|www\.)[!-~]*+"
    r"|(?<![\w.+-])(?:[\w.+-]++(?:@[\w-]++\.[\w.-]++|/(?<=\.[a-z]{2}/)[!-~]*+"
    r"|/(?<=\.[a-z]{3}/)[!-~]*+)|10\.\d{4,9}/[!-~]++)"
    r"|(?<!\w)@(?u:\w)++",
    re.ASCII,
)
_SIGN_OF_LINK = re.compile(r"[@/](?<![a-zA-Z]{4}/)")
_YEAR = r"(?:19|20)\d\d\b"
_COPYRIGHT = re.compile(
    rf"(?:copyright\W{{0,3}})?(?:©|\(c\)\W{{0,3}}{_YEAR})|copyright\W{{1,3}}{_YEAR}", re.IGNORECASE
)
_LONGEST_COPYRIGHT = 400
_WORD = re.compile(r"\w+")


def prose(text: str, removed: Counter[str]) -> str:
    """Give a text's prose, and add to ``removed`` the number of tokens that each rule took."""

    def drop(rule: str, found: str, replacement: str = " ") -> str:
        removed[rule] += count_tokens(found)
        return replacement

    def drop_tag(tag: re.Match[str]) -> str:
        return drop(MARKUP, tag[0], _IN_PLACE_OF.get((tag["name"] or "").lower(), " "))

    for _ in range(2):  # Exports often escape text that was escaped already.
        text = _ENTITY.sub(lambda entity: drop(MARKUP, entity[0], html.unescape(entity[0])), text)
    text = _TAG.sub(drop_tag, plain(text))
    text = _BACKSLASHED.sub(lambda command: drop(MARKUP, command[0]), text)
    if "www." in text or (("/" in text or "@" in text) and _SIGN_OF_LINK.search(text)):
        text = _LINK.sub(lambda link: drop(LINKS, link[0]), text)
    start = max(len(text) // 2, len(text) - _LONGEST_COPYRIGHT)
    if clause := _COPYRIGHT.search(text, start):
        text = text[: clause.start()] + drop(COPYRIGHT, text[clause.start() :])
    return text


def plain(text: str) -> str:
    """Spell apostrophes, ligatures, subscripts and full-width letters in one way."""
    if text.isascii():
        return text
    text = text.replace("\u2019", "'").replace("\u00b4", "'").replace("\u00ad", "")
    return unicodedata.normalize("NFKC", text.replace("™", " "))  # NFKC would append "TM".


def count_tokens(text: str) -> int:
    """Count the runs of letters and digits."""
    return _WORD.subn("", text)[1]
