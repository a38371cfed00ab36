"""What a plan tells the traveller about how the request was understood."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
