"""Prints pip constraints with the oldest version of each package that setup.cfg admits."""

from configparser import ConfigParser
from pathlib import Path

from packaging.requirements import Requirement

setup = ConfigParser()
setup.read(Path(__file__).parents[1] / "setup.cfg", encoding="utf-8")
extras = setup["options.extras_require"]
lines = "".join([setup["options"]["install_requires"], *map(extras.get, ("full", "dask", "plot"))])
for requirement in map(Requirement, filter(None, lines.splitlines())):
    if requirement.marker is None or requirement.marker.evaluate():
        floors = [part.version for part in requirement.specifier if part.operator == ">="]
        if not floors:
            raise SystemExit(f"setup.cfg names no oldest version of {requirement.name}")
        print(f"{requirement.name}=={floors[0]}")
