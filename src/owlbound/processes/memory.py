"""How much memory a process may count on: the machine's, its container's and that of `ulimit`."""

import math
import os
import sys
from contextlib import suppress
from pathlib import Path, PurePosixPath


def physical_memory(root: Path = Path("/")) -> float:
    """The bytes of the machine or of the tightest control group around this process; infinite if unknown."""
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for file in _control_files(root):
        with suppress(OSError, ValueError):  # no such file, or "max"
            limits.append(int(file.read_text()))
    return min(limits)


def address_space() -> float:
    """The bytes that `ulimit -v` and `ulimit -d` let this process map, used or not."""
    if sys.platform == "win32":
        return math.inf
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=math.inf)


def _control_files(root: Path) -> list[Path]:
    files = []
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                folder, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
                group = PurePosixPath(path.lstrip("/"))
                files += [root / "sys/fs/cgroup" / folder / each / name for each in (group, *group.parents)]
    return files
