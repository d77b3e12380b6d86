"""Opens what a document refers to by address. This is the only place where reading touches the network."""

from pathlib import Path

from owlbound.model.errors import InputError
from owlbound.read.access.files import File
from owlbound.read.limits import MAX_DOWNLOAD_BYTES

_ACCEPT = (
    "application/rdf+xml, text/turtle, application/owl+xml, application/ld+json, application/n-triples, "
    "text/owl-functional, */*;q=0.1"
)
_PATIENCE_SECONDS = 30


def referenced_file(address: str, referrer: File | None, allow_network: bool) -> File | None:
    """None if it cannot be had. A downloaded document cannot refer to the user's files."""
    if address.lower().startswith(("http://", "https://")):
        return _download(address) if allow_network else None
    path = local_path(address)
    if path and (referrer is None or referrer.base.startswith("file:")):
        return File.at(path)
    return None


def local_path(address: str) -> Path | None:
    """The regular file that a file: IRI names on this machine."""
    if not address.startswith("file:"):
        return None
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    try:
        parts = urlsplit(address)
        if parts.netloc not in ("", "localhost") or parts.path.startswith("//"):
            return None
        path = Path(url2pathname(parts.path))
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None


def _download(address: str) -> File:
    from http.client import HTTPException
    from urllib.parse import quote
    from urllib.request import Request, urlopen

    try:
        request = Request(quote(address, safe="%/:?#[]@!$&'()*+,;="), headers={"Accept": _ACCEPT})
        with urlopen(request, timeout=_PATIENCE_SECONDS) as response:
            content = bytearray()
            while chunk := response.read(1 << 20):
                content += chunk
                if len(content) > MAX_DOWNLOAD_BYTES:
                    raise ValueError(f"it is larger than {MAX_DOWNLOAD_BYTES:,} bytes")
            if getattr(response, "length", None):
                raise ValueError("it was cut short")
            return File(address, quote(response.url, safe="%/:?#[]@!$&'()*+,;="), bytes(content))
    except (OSError, ValueError, HTTPException) as error:
        raise InputError(f"the download failed: {error}", address) from None
