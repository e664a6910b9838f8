"""The limits of a Linux container, in version 1 or 2 of cgroups."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

MEMBERSHIP, MOUNT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def fields(path: Path) -> dict[str, int]:
    """The lines of the form `name number` in a kernel file. An absent file has none."""
    with contextlib.suppress(OSError):
        rows = map(str.split, path.read_text(errors="replace").splitlines())
        return {row[0].rstrip(":"): int(row[1]) for row in rows if row[1:] and row[1].isdigit()}
    return {}


def _folders(membership: Path, mount: Path, controller: str) -> Iterator[tuple[int, Path]]:
    """The version and folder of this process's cgroup and of each ancestor."""
    try:
        groups = [line.split(":", 2) for line in membership.read_text().splitlines()]
    except OSError:
        return
    for _, controllers, group in groups:
        if not controllers:
            version, root = 2, mount
        elif controller in controllers.split(","):
            version, root = (
                1,
                mount / (controller if (mount / controller).is_dir() else controllers),
            )
        else:
            continue
        relative = Path(group.lstrip("/"))
        yield from ((version, root / part) for part in (relative, *relative.parents))


def memory_room(membership: Path, mount: Path) -> Iterator[int]:
    """The bytes left under each limit. The kernel gives up cached files on demand."""
    for version, folder in _folders(membership, mount, "memory"):
        names = ("max", "current") if version == 2 else ("limit_in_bytes", "usage_in_bytes")
        with contextlib.suppress(OSError, ValueError):  # absent, or "max"
            limit, used = (int((folder / f"memory.{name}").read_text()) for name in names)
            stat, prefix = fields(folder / "memory.stat"), "" if version == 2 else "total_"
            cache = sum(stat.get(prefix + name, 0) for name in ("active_file", "inactive_file"))
            yield limit - max(used - cache, 0)


def cpu_quotas(membership: Path, mount: Path) -> Iterator[float]:
    """Each limit on processor time, in cores."""
    for version, folder in _folders(membership, mount, "cpu"):
        names = ["cpu.max"] if version == 2 else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        with contextlib.suppress(OSError, ValueError):  # absent, or "max"
            quota, period = map(
                int, " ".join((folder / name).read_text() for name in names).split()
            )
            if quota > 0 and period > 0:
                yield quota / period
