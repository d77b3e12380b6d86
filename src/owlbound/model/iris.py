"""Resolves relative IRIs by RFC 3986, section 5.2. `urljoin` does so only under the schemes that it knows.

>>> resolve("../b#c", "s3://bucket/dir/sub/a")
's3://bucket/dir/b#c'
"""

import re

_PARTS = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", re.DOTALL)


def resolve(reference: str, base: str) -> str:
    """Under a base that has no folders, such as a URN, a name is appended: no other result is of use."""
    own_scheme, own_host, own_path, own_query, fragment = split_reference(reference)
    scheme, host, path, query, _ = split_reference(base)
    if own_scheme:
        return reference
    if own_host:
        return scheme + own_host + _without_dots(own_path) + own_query + fragment
    if not own_path:
        return scheme + host + path + (own_query or query) + fragment
    if not host and "/" not in path:
        return scheme + path + query + reference
    folder = "" if own_path.startswith("/") else path[: path.rfind("/") + 1] or "/"
    return scheme + host + _without_dots(folder + own_path) + own_query + fragment


def split_reference(reference: str) -> tuple[str, ...]:
    """The scheme, authority, path, query and fragment, each with its mark."""
    found = _PARTS.fullmatch(reference)
    assert found
    return found.groups("")


def _without_dots(path: str) -> str:
    kept: list[str] = []
    segments = path.split("/")
    for segment in segments:
        if segment not in (".", ".."):
            kept.append(segment)
        elif segment == ".." and kept and kept != [""]:
            kept.pop()
    return "/".join([*kept, ""] if segments[-1] in (".", "..") else kept)
