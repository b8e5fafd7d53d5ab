"""Another commit's files, in the cache, without touching the user's checkout."""

import io
import os
import subprocess
import tarfile
import tempfile
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from ..files import cache_folder


def _git(*arguments: str, failure: str) -> bytes:
    try:
        return subprocess.run(["git", *arguments], capture_output=True, check=True).stdout
    except FileNotFoundError:
        raise InputError("--against needs git, which is not installed") from None
    except subprocess.CalledProcessError:
        raise InputError(failure) from None


def repository_root() -> Path:
    top = _git("rev-parse", "--show-toplevel", failure="--against works inside a git repository only")
    return Path(os.fsdecode(top.rstrip(b"\n"))).resolve()


def export(root: Path, ref: str) -> tuple[str, Path]:
    """The commit that `ref` names, and a folder with its files. The folder is kept, with its compiled kernels."""
    unknown = f"git knows no commit {ref!r}; in a shallow clone, fetch it first"
    commit = _git("rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}", failure=unknown).decode().strip()
    tree = cache_folder() / ".commits" / commit
    if not tree.is_dir():
        archive = _git("-C", str(root), "archive", commit, failure=f"git cannot export {ref!r}")
        tree.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=tree.parent) as draft, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extraction_filter = getattr(tarfile, "tar_filter", None)  # new in Python 3.11.4
            Path(draft, "tree").mkdir()
            tar.extractall(Path(draft, "tree"))
            with suppress(OSError):  # another command got there first
                Path(draft, "tree").rename(tree)
    return commit, tree


def import_paths(root: Path) -> list[Path]:
    """Where a repository's packages are importable from."""
    return [path for path in (root / "src", root) if path.is_dir()]
