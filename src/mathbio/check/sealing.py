"""Scramble part of a question, so that a notebook does not show it.

Sealed text is kept in students' notebooks, so format 1 must stay readable for ever.
"""

import base64
import zlib
from itertools import cycle
from typing import Any

from mathbio.errors import ParameterError

_PREFIX = "sealed-1:"


def seal(text: str) -> str:
    """Scrambled text, which any check accepts in place of a key, `at`, `assuming` or `labels`.

    It keeps an answer from being seen by accident. It is not encryption.

    >>> import mathbio as mb
    >>> mb.check.expression("2 K/4", mb.check.seal("K/2")).correct
    True
    """
    if not isinstance(text, str):
        raise ParameterError('Only text can be sealed, as in seal("K/2").')
    plain = text.encode()
    checksum = zlib.crc32(plain).to_bytes(4)
    return _PREFIX + base64.urlsafe_b64encode(checksum + _masked(plain, checksum)).decode()


def unsealed(given: Any) -> Any:
    if not (isinstance(given, str) and given.startswith(_PREFIX)):
        return given
    try:
        packed = base64.urlsafe_b64decode(given.removeprefix(_PREFIX))
        plain = _masked(packed[4:], packed[:4])
        if zlib.crc32(plain).to_bytes(4) == packed[:4]:
            return plain.decode()
    except ValueError:
        pass
    raise ParameterError("The sealed text has been altered. Copy this cell from a fresh notebook.")


def _masked(data: bytes, mask: bytes) -> bytes:
    return bytes(byte ^ key for byte, key in zip(data, cycle(mask)))
