"""The child process of a pool. It ends when its parent closes the pipe or dies."""

import gc
import pickle
import sys

from owlbound.model.errors import InputError
from owlbound.read.limits import make_room_on_stack


def main() -> None:
    gc.disable()
    make_room_on_stack()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            reply = None, function(*arguments)
        except InputError as error:
            reply = error, None  # type: ignore[assignment]
        pickle.dump(reply, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
