"""Time and memory limits, and how much memory a search may take by default."""

import ctypes
import math
import os
import sys
import time
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from .. import _core
from ..errors import InputError
from . import cgroups
from .values import is_number

if sys.platform != "win32":
    import resource

# The rest is for the allocator's waste, for the result, and for the user's own work.
_SAFE_SHARE = 0.6
# What a thread's stack and allocator arena take of the address space.
_THREAD_ADDRESS_SPACE = 72 << 20
_LEAST = 1 << 20

_cgroup_room = cgroups.memory_room


def check_limits(time_limit: float | None, memory_limit: float | None) -> None:
    if time_limit is None and memory_limit is None:
        return
    limits = [("time_limit", time_limit, "seconds"), ("memory_limit", memory_limit, "bytes")]
    for name, value, unit in limits:
        if value is not None and not (is_number(value) and float(value) >= 0):
            raise InputError(f"{name} must be a number of {unit}, at least 0, not {value!r}")


def check_count(name: str, value: Any) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < 1:
        raise InputError(f"{name} must be a whole number, at least 1, not {value!r}")
    return min(int(value), sys.maxsize)


def check_workers(workers: int | None) -> int:
    """The threads of one call."""
    return available_cores() if workers is None else check_count("workers", workers)


def make_limits(
    time_limit: float | None,
    memory_limit: float | None,
    report: Callable[[int, int, float | None], object] | None = None,
) -> _core.Limits:
    check_limits(time_limit, memory_limit)
    memory = default_memory_limit() if memory_limit is None else memory_limit
    return _core.Limits(
        None if time_limit is None else float(time_limit),
        None if memory >= sys.maxsize else int(memory),
        report,
    )


def default_memory_limit(workers: int = 1) -> float:
    """The share of the available memory for each of `workers` searches that run at once."""
    # Reading /proc would be most of the time of a short query, so one reading serves for a second.
    available = min(_system_memory(int(time.monotonic())), _address_space(workers))
    return max(_SAFE_SHARE * available / workers, _LEAST)


def available_cores() -> int:
    """Those that this process may run on, and has the processor time for."""
    if sys.platform == "linux":
        return math.ceil(min(len(os.sched_getaffinity(0)), _cpu_quota(int(time.monotonic()))))
    return os.cpu_count() or 1


@lru_cache(maxsize=1)
def _cpu_quota(_second: int) -> float:
    return min(cgroups.cpu_quotas(cgroups.MEMBERSHIP, cgroups.MOUNT), default=math.inf)


@lru_cache(maxsize=1)
def _system_memory(_second: int) -> float:
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX, which begins with its own size
        return status[2] if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else math.inf
    free = cgroups.fields(Path("/proc/meminfo")).get("MemAvailable")
    if free is None:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2
    return min([free * 1024, *_cgroup_room(cgroups.MEMBERSHIP, cgroups.MOUNT)])


def _address_space(workers: int) -> float:
    """What is left under `ulimit -v` and `ulimit -d`."""
    room = math.inf
    if sys.platform != "win32":
        for kind, field in [(resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")]:
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                used = cgroups.fields(Path("/proc/self/status")).get(field, 0) * 1024
                threads = 0 if workers == 1 else workers * _THREAD_ADDRESS_SPACE
                room = min(room, limit - used - threads)
    return room
