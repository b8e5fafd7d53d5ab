"""Prints pip constraints that hold everything a user installs to the lower bound in pyproject.toml."""

import re
import tomllib
from pathlib import Path


def lowest_versions():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    extras = [group for name, group in project["optional-dependencies"].items() if name != "dev"]
    requirements = [requirement for group in [project["dependencies"], *extras] for requirement in group]
    return dict(found.groups() for text in requirements if (found := re.match(r"([\w-]+)>=([\w.]+)", text)))


if __name__ == "__main__":
    for name, version in lowest_versions().items():
        print(f"{name}=={version}")
