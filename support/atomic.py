"""Writing a file so that a crash or a full disk leaves the old one whole."""

import os
from pathlib import Path
from uuid import uuid4


def write_atomically(path: str | Path, content: str | bytes) -> None:
    """Replace the file at `path` by `content`; text is written as UTF-8."""
    data = content.encode() if isinstance(content, str) else content
    if Path(path).is_char_device() or Path(path).is_fifo():
        Path(path).write_bytes(data)  # /dev/stdout and pipes must not be replaced.
        return
    target = Path(path).resolve()
    draft = target.parent / f".{uuid4().hex}.part"
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()
