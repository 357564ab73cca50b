"""Move a finished site into a folder that may also hold the user's own files."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from npi_core.errors import InputError

MANIFEST = ".npi-site.json"
FORMAT = 1


def check(out: Path, names: Iterable[str]) -> set[str]:
    """Refuse if writing ``names`` would lose anything. Return the files that a build wrote."""
    ours = {name for name, digest in _manifest(out).items() if _digest(out / name) == digest}
    for name in names:
        target = out / name
        obstacles = [path for path in target.parents if path.is_file()]
        if name not in ours and (target.exists() or target.is_symlink()):
            obstacles.append(target)
        if obstacles:
            raise InputError(
                f'"{obstacles[0]}" is in the way, and is not as a build wrote it. '
                "Move it, or choose another folder with --out."
            )
    return ours


def install(built: Path, out: Path) -> None:
    paths = [path for path in built.rglob("*") if path.is_file()]
    files = {path.relative_to(built).as_posix(): _digest(path) for path in paths}
    previous = check(out, files)
    manifest = json.dumps({"format": FORMAT, "files": files}, indent=1, sort_keys=True)
    (built / MANIFEST).write_text(manifest, encoding="utf-8")
    out.mkdir(parents=True, exist_ok=True)
    # Copy first, so that a full disk leaves the previous site whole; then only rename.
    with tempfile.TemporaryDirectory(dir=out, prefix=".npi-") as staged:
        shutil.copytree(built, staged, dirs_exist_ok=True)
        for name in [*files, MANIFEST]:
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            Path(staged, name).replace(out / name)
    for name in previous - files.keys():
        (out / name).unlink()
        with suppress(OSError):  # the first folder that is not empty ends this
            for parent in Path(name).parents[:-1]:
                (out / parent).rmdir()


def _manifest(out: Path) -> dict[str, str]:
    if not (out / MANIFEST).is_file():
        return {}
    with suppress(ValueError, KeyError, TypeError, AttributeError):
        manifest = json.loads((out / MANIFEST).read_text(encoding="utf-8"))
        if manifest["format"] == FORMAT:
            return {
                name: digest
                for name, digest in manifest["files"].items()
                if (out / name).resolve().is_relative_to(out.resolve())
            }
    raise InputError(
        f'"{out / MANIFEST}" is damaged, or from a later release. Choose another folder with --out.'
    )


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""
