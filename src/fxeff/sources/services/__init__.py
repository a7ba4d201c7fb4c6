"""One module per data service, named after its kind and listed in `config.services.SERVICES`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, cast

if TYPE_CHECKING:
    import pandas as pd

    from fxeff.downloads.store import Response
    from fxeff.findings import Finding
    from fxeff.tables.blobs import Blob


class ServiceModule(Protocol):
    """What a service's module defines. `source` is the config model that lists it."""

    DESCRIPTION: str

    def fetch(self, source: Any, item: str) -> "list[Response]":
        """Download one of `source.items()`, and raise if it is not what was asked for."""

    def read(self, blobs: "list[Blob]", source: Any, log: "list[Finding]") -> "pd.DataFrame": ...


def service(kind: str) -> ServiceModule:
    return cast(ServiceModule, import_module(f"{__name__}.{kind.replace('-', '_')}"))
