"""Gets things out of a database for someone else: some campaigns, or their instances' files."""

import json
import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from generators.xcsp3.writing import xcsp3_lines
from harness.campaigns.merging import merge
from harness.errors import StoreError, naming
from harness.packing.blobs import BlobReader
from harness.packing.problems import unpack
from harness.store.database import open_for_reading, open_for_writing, upgraded_copy
from harness.store.dropping import drop_campaigns, forget_instances
from harness.store.instances import blobs_of, files_of
from harness.store.measurements import forget_unused
from harness.store.queries import require_campaigns
from migrations.engine import driver_of

# Checked solutions of other problems are none of the recipient's business.
_ELSEWHERE = """
    DELETE FROM witness WHERE hash NOT IN (
        SELECT content_hash FROM instance WHERE id IN (SELECT instance_id FROM run)
        UNION SELECT file_hash FROM instance WHERE id IN (SELECT instance_id FROM run))"""
_UNUSED = (
    """DELETE FROM setting WHERE id NOT IN (
           SELECT setting_id FROM run UNION SELECT setting_id FROM measurement
           UNION SELECT setting_id FROM rerun)""",
    """DELETE FROM ancestry WHERE git_commit NOT IN (
           WITH RECURSIVE line(git_commit) AS (
               SELECT git_commit FROM campaign WHERE git_commit NOT NULL
               UNION SELECT value FROM line JOIN ancestry USING (git_commit),
                   json_each('["' || replace(parents, ' ', '","') || '"]'))
           SELECT git_commit FROM line)""",
)
_INSTANCES = """
    SELECT id, spec, content_hash, generator, parameters, files, unsupported FROM instance
    WHERE id IN (SELECT instance_id FROM run WHERE campaign_id = ?) ORDER BY id"""


def extract(source: Path, campaigns: Sequence[int], target: Path) -> tuple[int, int]:
    """Returns how many campaigns and runs the new database has. It appears whole or not at all."""
    if target.exists() or target.is_symlink():
        raise StoreError(f"{target}: it exists; give another --out, or add to it with `db merge`")
    with upgraded_copy(source) as copy:
        with open_for_writing(copy) as connection, connection.begin():
            database = driver_of(connection)
            others = set(require_campaigns(database, campaigns)) - set(campaigns)
            drop_campaigns(database, others)
            database.execute(_ELSEWHERE)
            forget_unused(database, "true")
            forget_instances(database, "true")
            for statement in _UNUSED:
                database.execute(statement)
        target.parent.mkdir(parents=True, exist_ok=True)
        # A merge takes neither a user's own tables nor the free pages, which hold what was deleted.
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".cspbench-") as folder:
            [added] = merge([copy], draft := Path(folder, target.name))
            draft.rename(target)
    return added


def write_files(source: Path, campaign_id: int | None, folder: Path) -> Iterator[tuple[str, Path]]:
    """Gives each instance's spec and its first file. A generated one is written as XCSP3."""
    with open_for_reading(source) as database:
        known = require_campaigns(database, [] if campaign_id is None else [campaign_id])
        rows = database.execute(_INSTANCES, [campaign_id or max(known, default=0)]).fetchall()
        for number, spec, content_hash, generator, parameters, described, unsupported in rows:
            files, blobs = files_of(described, generator, unsupported), blobs_of(database, number)
            if files:
                contents = {name: BlobReader(blobs).get(blob) for name, blob in files.blobs.items()}
            elif blobs and generator != "python":
                lines = xcsp3_lines(unpack(content_hash, blobs))
                contents = {f"{_as_a_name(spec)}.xml": "".join(lines).encode()}
            else:
                continue
            usual = _folder_in(json.loads(parameters), [*contents]) if files else PurePosixPath()
            yield spec, _write(contents, folder, [usual, PurePosixPath(f"instance-{number}")])


def _as_a_name(spec: str) -> str:
    return re.sub(r"[^\w.=]+", "-", spec)[:150]


def _folder_in(parameters: dict[str, object], names: list[str]) -> PurePosixPath:
    """The one that its spec has, so that the suite finds it, unless that leads elsewhere."""
    written = next((str(parameters[k]) for k in ("file", "path", "model") if k in parameters), "")
    parts = PurePosixPath(written).parts[: -len(PurePosixPath(names[0]).parts)]
    outside = [n for n, part in enumerate(parts) if part in ("/", "..") or part[0] in "$~"]
    return PurePosixPath(*parts[max(outside, default=-1) + 1 :])


def _write(contents: dict[str, bytes], folder: Path, places: list[PurePosixPath]) -> Path:
    """To the first of these places where it replaces nothing else."""
    for place in places:
        paths = {folder / place / name: data for name, data in contents.items()}
        # A database may come from anyone.
        for path in (p for p in paths if not p.resolve().is_relative_to(folder.resolve())):
            raise StoreError(f"the stored file {path} lies outside {folder}")
        if all(not p.exists() or (p.is_file() and p.read_bytes() == d) for p, d in paths.items()):
            for path, data in paths.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                with naming(path):
                    path.write_bytes(data)
            return next(iter(paths))
    raise StoreError(f"{next(iter(paths))}: another file has this name; give another --out")
