"""What the commands say on standard error."""

import sys

from ..front._export import printable


def tell(message: str) -> None:
    print(f"mosp-mvh: {printable(message)}", file=sys.stderr)
