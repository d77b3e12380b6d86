"""The child process of a pool: each request is a function and its arguments."""

import gc
from collections.abc import Callable
from typing import Any

from owlbound.processes import serve
from owlbound.read.limits import make_room_on_stack


def _apply(request: tuple[Callable[..., object], tuple[Any, ...]]) -> object:
    function, arguments = request
    return function(*arguments)


if __name__ == "__main__":
    gc.disable()
    make_room_on_stack()
    serve(lambda: _apply)
