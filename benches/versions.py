"""A version of the package as a long-lived process, and the build of an earlier commit."""

import os
import pickle
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import numpy as np

_HERE = Path(__file__).resolve().parent


class WorkerError(Exception):
    pass


def _without_our_path():
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


class Version:
    """Calls the functions of worker.py: under `python`, or by default in the present version."""

    def __init__(self, python=None):
        self._python, self._process = python, None

    def __call__(self, name, *arguments, **options):
        self._process = self._process or subprocess.Popen(
            [self._python or sys.executable, _HERE / "worker.py"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_without_our_path() if self._python else None,
        )
        try:
            self._process.stdin.write(pickle.dumps((name, arguments, options)))
            self._process.stdin.flush()
            result, error = pickle.load(self._process.stdout)
        except (EOFError, BrokenPipeError):
            self.close()
            raise WorkerError(f"{self._python or sys.executable} died in {name}") from None
        if error:
            raise WorkerError(error)
        return result

    def close(self):
        """The next call starts a new process."""
        if self._process:
            self._process.kill()
            self._process.communicate()
        self._process = None


def build(commit, cache):
    """The Python of an environment that holds `commit`. It is built once."""
    git = ["git", "-C", _HERE.parent]
    ask = [*git, "rev-parse", "--quiet", "--verify", "--end-of-options", f"{commit}^{{commit}}"]
    name = subprocess.run(ask, stdout=subprocess.PIPE, text=True).stdout.strip()
    if not name:
        sys.exit(f"{commit} is not a commit of this repository")
    home = cache.resolve() / f"env-{name[:12]}"
    python = home / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (home / "built").exists():
        print(f"Building {name[:12]} in {home}. This takes a few minutes, once.", file=sys.stderr)
        venv.create(home, clear=True, with_pip=True)
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([*git, "archive", "-o", f"{folder}/source.tar.gz", name], check=True)
            install = ["install", "-q", f"{folder}/source.tar.gz", f"numpy=={np.__version__}"]
            subprocess.run([python, "-m", "pip", *install], env=_without_our_path(), check=True)
        (home / "built").touch()
    return python
