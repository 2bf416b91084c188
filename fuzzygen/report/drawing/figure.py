"""What every chart has."""

from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True, kw_only=True)
class Figure:
    kind: ClassVar[str]  # its macro in charts.html.j2
    title: str
    caption: str = ""
    wide: bool = False
