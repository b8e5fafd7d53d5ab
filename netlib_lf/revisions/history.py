"""What git knows of how commits follow from one another."""

from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError
from .checkout import git, git_folder


def subject_of(root: Path, commit: str) -> str:
    return git(root, "log", "-1", "--no-show-signature", "--format=%s", commit)


def parents_of(root: Path, commit: str) -> list[str]:
    return git(root, "rev-parse", f"{commit}^@").split()


def merge_base(root: Path, one: str, other: str) -> str | None:
    """The latest commit that both have. None if this clone knows of none."""
    try:
        return git(root, "merge-base", one, other)
    except InputError:
        return None


def is_cut_between(root: Path, start: str, head: str) -> bool:
    """Whether a shallow clone may lack commits between them, or mistake some of `start`'s for `head`'s own."""
    listed = git_folder(root) / "shallow"
    if not listed.is_file():
        return False
    between = git(root, "rev-list", head, f"^{start}").split()
    return merge_base(root, start, head) is None or not set(listed.read_text().split()).isdisjoint(between)


def descendants(root: Path, commit: str, head: str) -> list[str]:
    """Up to `head`, oldest first."""
    return git(root, "rev-list", "--reverse", "--topo-order", "--ancestry-path", f"{commit}..{head}").split()


def main_line(root: Path, first: str, last: str) -> list[tuple[str, str, str]]:
    """The hash, date and subject of `first` and each commit after it. A merged branch counts as its merge."""
    log = "log", "--no-show-signature", "--format=%H %cs %s"
    later = git(root, *log, "--reverse", "--first-parent", f"{first}..{last}", "--").split("\n")
    own = set(descendants(root, first, last))
    lines = [git(root, *log, "-1", first, "--"), *(line for line in later if line.partition(" ")[0] in own)]
    return [(commit, date, subject) for commit, date, subject in (line.split(" ", 2) for line in lines)]


def picked_from(root: Path, ref: str, head: str) -> list[str]:
    """The commits of `head` that make the same change as one of `ref`."""
    return [line.split()[1] for line in git(root, "cherry", ref, head).splitlines() if line.startswith("-")]


def _changed_lines(root: Path, commit: str) -> tuple[set[str], set[str]]:
    """Those that it adds, and those that it removes."""
    options = "--format=", "--unified=0", "--no-color", "--no-ext-diff", "--no-show-signature", "--first-parent", "-m"
    patch = git(root, "show", *options, commit, "--").splitlines()
    lines = [line for line in patch if line[1:].strip() and not line.startswith(("+++", "---"))]
    return {line[1:] for line in lines if line[0] == "+"}, {line[1:] for line in lines if line[0] == "-"}


def undoing(root: Path, commit: str, head: str) -> Iterator[str]:
    """The later commits that remove a line which it added, or bring back one which it removed."""
    added, removed = _changed_lines(root, commit)
    for later in descendants(root, commit, head):
        added_later, removed_later = _changed_lines(root, later)
        if added & removed_later or removed & added_later:
            yield later
