"""Ways in which a file or a message goes wrong, for hypothesis to try."""

import re

from hypothesis import strategies as st

_VALUE = re.compile(rb'"[^"]*"|[\w.+-]+')
_ODD_VALUES = (
    *(b"null", b"true", b"-1", b"0", b"1e999", b"9" * 400, b"nan", b"-inf", b"[]", b"{}", b""),
    *(b'""', b'"\\u0000"', b'"\\ud800"', b'"\xff"', b'"\\u001b[2J"', b'"file:///%00"', b"[" * 5000),
    b'"' + b"x" * 5000 + b'"',
)


@st.composite
def damaged(draw, content):
    """`content` cut short, with bytes overwritten, or with one value swapped for an odd one."""
    at = draw(st.integers(0, len(content)))
    noise = draw(st.binary(min_size=1, max_size=4))
    ways = [content[:at], content[:at] + noise + content[at + len(noise) :]]
    if values := list(_VALUE.finditer(content)):
        start, end = draw(st.sampled_from(values)).span()
        ways += [content[:start] + draw(st.sampled_from(_ODD_VALUES)) + content[end:]] * 2
    return draw(st.sampled_from(ways))
