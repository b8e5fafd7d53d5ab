"""A true checkout of another commit, submodules included, in the cache. The user's repository is only read."""

import os
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import filelock

from ..errors import InputError
from ..files import ANOTHER_CACHE, cache_folder, fingerprint
from ..solvers.registry import SolverSpec
from .build import build
from .hook_variables import environment_without_them

_SUBMODULE = "160000"  # its mode in a tree
_SHA256_DIGITS = 64


def git(folder: Path, *arguments: str, failure: str = "", variables: Mapping[str, str] | None = None) -> str:
    """Git's output. If it fails, the InputError has `failure` and git's own words."""
    environment = environment_without_them() | dict(variables or {})
    try:
        done = subprocess.run(["git", "-C", folder, *arguments], capture_output=True, env=environment)
    except FileNotFoundError:
        raise InputError("another commit is checked out by git, which is not installed") from None
    if done.returncode:
        words = done.stderr.decode(errors="replace").strip()
        raise InputError(f"{failure or 'git failed'}\ngit says: {words}")
    return os.fsdecode(done.stdout).removesuffix("\n")


def repository_root(folder: Path = Path(), who: str = "--against") -> Path:
    return Path(git(folder, "rev-parse", "--show-toplevel", failure=f"{who} needs a git repository")).resolve()


def commit_of(root: Path, ref: str) -> str:
    unknown = f"git knows no commit {ref!r}; in a shallow clone, fetch it with its history (git fetch --unshallow)"
    return git(root, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}", failure=unknown)


def git_folder(repository: Path) -> Path:
    return (repository / git(repository, "rev-parse", "--git-common-dir")).resolve()


def _submodules(tree: Path, commit: str) -> Iterator[tuple[str, str]]:
    """The path and the commit of each."""
    for entry in git(tree, "ls-tree", "-rz", "--full-tree", commit).split("\0"):
        if entry.startswith(_SUBMODULE):
            facts, _, path = entry.partition("\t")
            yield path, facts.split()[2]


def _submodule_store(store: Path, working: Path, tree: Path, path: str) -> Path | None:
    """Where the user's clone keeps a submodule's history, also after it was moved or removed. None if nowhere."""
    with suppress(InputError):
        paths = git(tree, "config", "-z", "--file", ".gitmodules", "--get-regexp", r"^submodule\..*\.path$")
        for entry in paths.split("\0"):
            key, _, value = entry.partition("\n")
            kept = store / "modules" / key.removeprefix("submodule.").removesuffix(".path")
            if value == path and kept.is_dir() and not (working / path / ".git").exists():
                return kept
    return git_folder(working / path) if (working / path / ".git").exists() else None


def _check_out(store: Path, working: Path, commit: str, tree: Path) -> bool:
    """`store` is the git folder of the user's `working` tree. Returns whether every submodule could be had.

    The tree gets a repository of its own, which borrows the user's objects, as builds may ask git for a version.
    """
    tree.mkdir(parents=True, exist_ok=True)
    hashes = ["--object-format=sha256"] if len(commit) == _SHA256_DIGITS else []
    git(tree, "init", "--quiet", "--template=", *hashes, variables={"GIT_DEFAULT_HASH": "sha1"})
    (tree / ".git/objects/info").mkdir(parents=True, exist_ok=True)
    (tree / ".git/objects/info/alternates").write_bytes(os.fsencode((store / "objects").as_posix()) + b"\n")
    if (store / "shallow").is_file():
        shutil.copy(store / "shallow", tree / ".git")
    # Through the user's repository, whose settings know its filters and where to get what a partial clone lacks.
    settings = "sparseCheckout=false", "splitIndex=false", "fsmonitor=false", "longpaths=true"
    plain = [word for setting in settings for word in ("-c", f"core.{setting}")]
    git(
        tree,
        *(f"--git-dir={store}", f"--work-tree={tree}", *plain),
        *("read-tree", "--reset", "-u", "--no-recurse-submodules", commit),
        failure=f"git cannot check out {commit[:10]} of {working}; if that is a submodule, fetch its history",
        variables={"GIT_INDEX_FILE": str(tree / ".git/index")},
    )
    git(tree, "update-ref", "--no-deref", "HEAD", commit)
    with suppress(InputError):  # the tags are only a courtesy
        git(tree, "fetch", "--quiet", "--no-recurse-submodules", str(store), "refs/tags/*:refs/tags/*")
    is_whole = True
    for path, pinned in _submodules(tree, commit):
        kept = _submodule_store(store, working, tree, path)
        if kept is None or not _check_out(kept, working / path, pinned, tree / path):
            is_whole = False
    return is_whole


def counterpart(path: Path, root: Path, tree: Path) -> Path:
    """Where `path`, which lies in `root`, lies in `tree`."""
    return tree / path.relative_to(root)


def _place_in(root: Path) -> Path:
    here = Path.cwd().resolve()
    return here.relative_to(root) if here.is_relative_to(root) else Path()


def working_folder(root: Path, tree: Path) -> Path:
    """The tree's counterpart of the working directory, or else its top."""
    folder = tree / _place_in(root)
    return folder if folder.is_dir() else tree


def solver_at_commit(spec: SolverSpec, root: Path, tree: Path) -> SolverSpec | None:
    """A solver file of the repository as the commit had it; None if it had none."""
    if spec.source is None:
        return spec
    path = Path(spec.given)
    if path.is_relative_to(root):  # where a link leads is the commit's to say
        path = counterpart(path, root, tree)
    path = path.resolve()
    if path.is_relative_to(root) and not path.is_relative_to(tree):
        path = counterpart(path, root, tree)
    return replace(spec, target=str(path), source=path.read_text(encoding="utf-8-sig")) if path.is_file() else None


def built_checkout(root: Path, commit: str, command: str | None) -> Path:
    """A folder with the commit's files, in which `command` has run. It is kept, with all that was compiled there."""
    recipe = [str(root), str(_place_in(root)), command] if command else [str(root)]
    tree = cache_folder().resolve() / ".checkouts" / f"{commit}-{fingerprint(recipe)}"
    ready = tree / ".git/netlib-lf-ready"
    if os.path.exists(ready):  # with no lock, so that a read-only cache serves what it has
        return tree
    try:
        tree.parent.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(f"{tree}.lock"):
            if not ready.exists():
                shutil.rmtree(tree, ignore_errors=True)
                is_whole = _check_out(git_folder(root), root, commit, tree)
                if command:
                    build(command, working_folder(root, tree), f"commit {commit[:10]}")
                if is_whole:  # otherwise the user may yet fetch the submodule
                    ready.touch()
    except OSError as error:
        raise InputError(
            f"cannot check out commit {commit[:10]} into the cache {cache_folder()}: {error.strerror}; {ANOTHER_CACHE}"
        ) from None
    return tree
