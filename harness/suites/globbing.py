"""Expands folders, and patterns such as `instances/*.xml`, into one spec for each file."""

import glob
import re
from contextlib import suppress
from itertools import product
from pathlib import Path

from generators import InstanceSpec
from generators.formats.base import FileSpec, unpacked_name
from generators.text_files import locate
from generators.user_code import UserCode
from solver import InputError, SpecError
from solver.specs import Registry

_WILD = re.compile(r"[*?[]")


def with_files(spec: InstanceSpec, folder: Path) -> list[InstanceSpec]:
    paths = {key: value for key, value in spec.parameters().items() if key in spec.path_keys}
    choices = [
        [p for p, path in _matches(text, folder) if not path.is_dir()] for text in paths.values()
    ]
    for pattern in (text for text, found in zip(paths.values(), choices, strict=True) if not found):
        is_folder = locate(pattern, folder).is_dir()
        raise SpecError(f"{pattern!r} is a folder" if is_folder else f"no file matches {pattern!r}")
    return [spec.model_copy(update=dict(zip(paths, c, strict=True))) for c in product(*choices)]


def is_collection(entry: str, registry: Registry[InstanceSpec], folder: Path) -> bool:
    """Whether it is a folder, or a pattern whose ending does not say what its files are."""
    if re.match(r"\w+:", entry) and registry.get(entry.partition(":")[0]):
        return False
    if _WILD.search(entry):
        # As in *.gz, which may be of any format.
        return not registry.reader_of(unpacked_name(entry))
    # A generator that needs no parameter goes before a folder of its name.
    with suppress(InputError):
        if registry.get(entry) and registry.parse(entry):
            return False
    return bool(entry.strip()) and locate(entry, folder).is_dir()


def instances_in(entry: str, registry: Registry[InstanceSpec], folder: Path) -> list[InstanceSpec]:
    """The instance files among all that it names, at any depth. Hidden ones are left out."""
    files = []
    for name, path in _matches(entry, folder):
        inside = glob.glob("**", root_dir=path, recursive=True) if path.is_dir() else None  # noqa: PTH207
        found = [(name, path)] if inside is None else [(f"{name}/{f}", path / f) for f in inside]
        files += [str(Path(text)) for text, place in sorted(found) if place.is_file()]
    if not files:
        raise SpecError(f"no file matches {entry!r}")
    specs: list[InstanceSpec] = []
    for file in (files := list(dict.fromkeys(files))):
        # A packed file is taken for XCSP3, but notes.txt.gz only if the pattern asks for it.
        has_ending = Path(inner := unpacked_name(file)).suffix[1:2].isalpha()
        kind = registry.reader_of(inner if has_ending and unpacked_name(entry) == entry else file)
        if kind and not issubclass(kind, UserCode):
            spec = registry.create(kind.name, {kind.bare_key: file})
            specs += spec.instances_among(folder, files) if isinstance(spec, FileSpec) else [spec]
    if not specs:
        raise SpecError(f"{entry!r} has no instance file; `file:path=` takes files of any kind")
    return specs


def _matches(pattern: str, folder: Path) -> list[tuple[str, Path]]:
    """The part before the pattern stays as it was written, environment variables included."""
    parts = Path(pattern).parts
    fixed = next((i for i, part in enumerate(parts) if _WILD.search(part)), None)
    if fixed is None or locate(pattern, folder).exists():
        return [(pattern, locate(pattern, folder))]
    prefix = Path(*parts[:fixed])
    root = locate(str(prefix), folder)
    found = glob.glob(str(Path(*parts[fixed:])), root_dir=root, recursive=True)  # noqa: PTH207
    return [
        (str(prefix / name), root / name) for name in sorted(set(found)) if (root / name).exists()
    ]
