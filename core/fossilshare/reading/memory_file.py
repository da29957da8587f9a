"""A file that is held in memory, such as an upload."""

import attrs


@attrs.frozen
class MemoryFile:
    """It goes wherever a job takes the path of a table or a site file. Nothing is read from disk."""

    name: str
    """For messages and the audit trail."""
    content: bytes = attrs.field(repr=False)

    def __fspath__(self) -> str:
        return self.name

    def __str__(self) -> str:
        return self.name
