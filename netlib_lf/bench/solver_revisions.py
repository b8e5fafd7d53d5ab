"""FILE.py@REVISION: the solver file as a commit has it, built there, and kept to that commit's code."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import InputError
from ..files import fingerprint
from ..revisions.build import build
from ..revisions.checkout import built_checkout, commit_of, git, repository_root, solver_at_commit
from ..revisions.separate_trees import Trees
from ..solvers.registry import SolverSpec
from ..workers.launch import Launch
from ..workers.pool import WorkerPool
from .study import Study


@dataclass
class Checkouts:
    study: Study  # whose solvers are the commits' files
    trees: dict[str, Trees] = field(default_factory=dict)  # by label
    # By executor and label: how many notes were in order.
    cleared: dict[tuple[str, str], int] = field(default_factory=dict)

    def launches(self) -> dict[str, Launch]:
        """A file of the working tree finds that tree's packages, as a commit's file finds the commit's."""
        launches = {label: trees.old_launch() for label, trees in self.trees.items()}
        for spec in self.study.solvers:
            for trees in self.trees.values() if spec.source is not None else ():
                if Path(spec.target).is_relative_to(trees.root):
                    launches.setdefault(spec.label, trees.new_launch())
        return launches

    def refuse_wrong_code(self, pool: WorkerPool, label: str) -> None:
        """Before a run is recorded under a commit's name."""
        if label not in self.trees:
            return
        trees, lives = self.trees[label], pool.workers[label].lives
        if (size := trees.size_of_notes(lives)) != self.cleared.get((pool.name, label)):
            if cause := trees.wrong_code(trees.used_by(lives)):
                raise InputError(f"solver {label} would not be that commit's: {cause}")
            self.cleared[pool.name, label] = size


class MissingAtCommit(InputError):
    pass


def repository_of(spec: SolverSpec) -> Path:
    folder = next(parent for parent in Path(spec.given).parents if parent.is_dir())
    return repository_root(folder, f"solver {spec.label}")


def _checked_out(spec: SolverSpec, command: str | None, notes: Path) -> tuple[SolverSpec, Trees]:
    assert spec.revision is not None
    root = repository_of(spec)
    commit = commit_of(root, spec.revision.name)
    tree = built_checkout(root, commit, command)
    if (then := solver_at_commit(spec, root, tree)) is None:
        raise MissingAtCommit(f"solver {spec.label}: commit {commit[:10]} has no {Path(spec.given).name} there")
    depth = int(git(root, "rev-list", "--count", commit))
    revision = replace(spec.revision, commit=commit, depth=depth, build=fingerprint(command))
    return replace(then, revision=revision), Trees(root, tree, notes, keeps_harness=True)


@contextmanager
def checked_out(study: Study) -> Iterator[Checkouts]:
    """The study's build runs in each commit's tree, and in the working tree if a solver comes from there."""
    with tempfile.TemporaryDirectory(prefix="netlib-lf-") as notes:
        specs, trees = [], {}
        for spec in study.solvers:
            if spec.revision is not None:
                spec, trees[spec.label] = _checked_out(spec, study.build, Path(notes))
            specs.append(spec)
        if study.build and (not trees or any(not spec.is_registered and not spec.revision for spec in specs)):
            build(study.build, Path(), "the working tree")
        yield Checkouts(replace(study, solvers=specs), trees)
