"""What each job depends on, as the plain values that the rules take for inputs and params."""

import hashlib
import platform
import re
import sys
import time
from collections.abc import Iterable
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path

import yaml

from fxeff.config.load import Config
from fxeff.sources.downloads import downloads, local_paths, public_url
from fxeff.sources.limits import LIMITS

_PACKAGE = Path(__file__).parents[1]
_EVERY_STAGE = ["__init__.py", "errors.py", "files.py", "tenor.py", "config"]
STAGES = {
    "quotes": ["findings.py", "sources"],
    "estimate": ["findings.py", "results.py", "sources", "inference", "market", "study"],
    "report": ["results.py", "published", "report"],
    "monte-carlo": ["published", "inference", "simulation"],
    "size-power": ["inference", "market", "study/terms.py", "study/score_limit.py", "simulation"],
}
_LIBRARIES = "fxeff numpy scipy pandas pyarrow arch QuantLib python-calamine matplotlib snakemake"


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def stage_files(stage: str) -> list[Path]:
    roots = [_PACKAGE / name for name in [*_EVERY_STAGE, *STAGES[stage]]]
    files = [
        file for root in roots for file in (sorted(root.rglob("*")) if root.is_dir() else [root])
    ]
    return [file for file in files if file.suffix in (".py", ".csv", ".html", ".css")]


@cache
def _file_digest(path: Path) -> str:
    if not path.is_file() or path.stat().st_size > LIMITS["bytes"]:
        return ""  # the reader says what is wrong
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


class RunPlan:
    # Snakemake notices changed params only through its records. If those are lost, as when a
    # project is copied without its hidden folder, this file is made anew and everything reruns.
    records = ".snakemake/fxeff/records"
    summary = "results/_logs/summary.txt"

    def __init__(self, config: Config) -> None:
        self.config, self.sources = config, config.used_sources()
        self.parts = {
            "monte-carlo": config.monte_carlo.parts(),
            "size-power": config.size_power.parts(),
        }
        self.missing_downloads = [
            f"{name}/{download.key}"
            for name, source in self.sources.items()
            for download in downloads(name, source)
            if not download.record.exists()
        ]
        self._started = time.time()

    @staticmethod
    def one_of(names: Iterable[str]) -> str:
        return "|".join(map(re.escape, names)) or "(?!)"

    @cached_property
    def versions(self) -> dict[str, str]:
        libraries = {name: metadata.version(name) for name in _LIBRARIES.split()}
        return libraries | {"Python": platform.python_version()}

    def code(self, stage: str) -> str:
        """A digest of the code that a stage runs, and of the libraries' versions."""
        return digest([_file_digest(file) for file in stage_files(stage)], self.versions)

    def studies(self) -> list[str]:
        if not self.config.studies:
            sys.exit("The config has no studies. Add one, or name a simulation target.")
        return list(self.config.studies)

    def source_of(self, study: str) -> str:
        return self.config.studies[study].source

    def source_json(self, name: str) -> str:
        return self.sources[name].model_dump_json(exclude_none=True)

    def _local(self, name: str) -> list[Path]:
        return [Path(path).expanduser() for path in local_paths(self.sources[name])]

    def source_files(self, name: str) -> list[str]:
        files = [*self._local(name), *(d.record for d in downloads(name, self.sources[name]))]
        # Snakemake would read braces as a wildcard. `content` still tracks such a file.
        return [str(file) for file in files if "{" not in str(file) and "}" not in str(file)]

    def content(self, name: str) -> str:
        """A digest of the local files, since new data may arrive with an old modification time."""
        return digest([_file_digest(path) for path in self._local(name)])

    def stored_content(self, name: str) -> str:
        return digest([_file_digest(d.record) for d in downloads(name, self.sources[name])])

    def reading_memory(self, name: str) -> int:
        """Megabytes to read a source: text takes about 15 times its size, packed files more."""
        files = [path for path in self._local(name) if path.is_file()]
        sizes = (path.stat().st_size * (15 if path.suffix == ".csv" else 60) for path in files)
        return 1000 + sum(sizes) // 10**6

    def config_text(self) -> str:
        """The config as far as the report depends on it, without any password in a URL."""
        simulations = {"monte_carlo", "size_power"}
        whole = self.config.model_dump(mode="json", exclude={"sources", "studies", *simulations})
        given = self.config.model_dump(mode="json", exclude_unset=True, exclude=simulations)
        text = yaml.safe_dump(
            whole | given, sort_keys=False, allow_unicode=True, default_flow_style=None, width=10**6
        )
        return re.sub(r"https?://[^\s'\"]+", lambda match: public_url(match[0]), text)

    def print_summary(self) -> None:
        """Print the verdicts, if this run wrote the report."""
        summary = Path(self.summary)
        if summary.exists() and summary.stat().st_mtime >= self._started:
            print(summary.read_text(encoding="utf-8"), file=sys.stderr)
