"""Compares names, which platforms write as `Ada Lovelace`, `Lovelace, Ada` or `lovelaceada`."""

import functools
import re
import unicodedata

_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "æ": "ae"})
_WITHOUT_STROKE = str.maketrans("øłđ\u0131", "oldi")


def exact_forms(name: str) -> frozenset[str]:
    """The name's letters, with the family name first or last. Accents count."""
    return _rotations(_lower(name))


@functools.lru_cache(maxsize=4096)
def loose_forms(name: str) -> frozenset[str]:
    """Also `Müller` as `muller` and `mueller`."""
    lower = _lower(name)
    return _rotations(_unaccented(lower)) | _rotations(_unaccented(lower.translate(_SPELLED_OUT)))


def could_be_same(first: str, second: str) -> bool:
    """Whether two names fit one person. This confirms an id, and is too weak to find someone."""
    if not first or not second or loose_forms(first) & loose_forms(second):
        return True
    # Some platforms drop every letter that is not ASCII, and some drop a middle name.
    in_ascii = [_rotations(re.sub(r"[^\0-\x7f]", "", _lower(name))) for name in (first, second)]
    fewer, more = sorted((set(_words(_unaccented(_lower(n)))) for n in (first, second)), key=len)
    return bool(in_ascii[0] & in_ascii[1]) or (len(fewer) > 1 and fewer <= more)


def letters(text: str) -> str:
    """A heading or a team's name without its capitals, accents, spaces and punctuation."""
    return "".join(_words(_unaccented(_lower(text))))


def _lower(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _unaccented(text: str) -> str:
    parts = unicodedata.normalize("NFD", text.translate(_WITHOUT_STROKE))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", parts))


def _words(text: str) -> list[str]:
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text).split()


def _rotations(text: str) -> frozenset[str]:
    words = _words(text)
    return frozenset("".join(words[start:] + words[:start]) for start in range(len(words)))
