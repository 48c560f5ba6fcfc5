"""Packs a whole problem as one JSON document, whose hash is the problem's content hash."""

import json
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from harness.errors import StoreError
from harness.packing.blobs import BlobReader, BlobWriter, canonical_json
from solver import Domain, Problem
from solver.model import Objective, Relation
from solver.model.relations import KINDS
from solver.model.tabulating import without_predicates

# Format 2 has an objective, which a reader of format 1 would pass over.
FORMATS = (1, 2)
T = TypeVar("T", bound=Hashable)


class Packed(NamedTuple):
    content_hash: str
    blobs: dict[str, bytes]


def pack(problem: Problem) -> Packed:
    blobs, variables, constraints = BlobWriter(), problem.variables, without_predicates(problem)
    domains, domain_of = _pool([v.domain for v in variables], lambda d: _pack_domain(d, blobs))
    relations, relation_of = _pool(
        [c.relation for c in constraints], lambda r: [r.kind, *r.stored(blobs.array)]
    )
    groups, group_of = _pool([c.group for c in constraints], str)
    document: dict[str, Any] = {
        "format": 2 if problem.objective else 1,
        "layout": problem.layout,
        "domains": domains,
        "relations": relations,
        "groups": groups,
        "names": [variable.name for variable in variables],
        "domain_of": blobs.array(domain_of),
        "relation_of": blobs.array(relation_of),
        "group_of": blobs.array(group_of),
        "arities": blobs.array([len(c.scope) for c in constraints]),
        "scopes": blobs.array([index for c in constraints for index in c.scope]),
    }
    if problem.objective:
        document["objective"] = [problem.objective.stored(blobs.array), problem.objective_scope]
    return Packed(blobs.add(canonical_json(document)), blobs.blobs)


def unpack(content_hash: str, compressed: Mapping[str, bytes]) -> Problem:
    blobs = BlobReader(compressed)
    document = json.loads(blobs.get(content_hash))
    if document["format"] not in FORMATS:
        raise StoreError(f"the stored instance has format {document['format']}; upgrade cspbench")
    domain_of, relation_of, group_of, arities, scopes = (
        blobs.array(document[key]).tolist()
        for key in ("domain_of", "relation_of", "group_of", "arities", "scopes")
    )
    problem, domains = Problem(document["layout"]), _unpack_domains(document["domains"], blobs)
    for name, domain in zip(document["names"], domain_of, strict=True):
        problem.add_variable(name, domains[domain])
    relations, indices = [_unpack_relation(r, blobs) for r in document["relations"]], iter(scopes)
    for relation, group, arity in zip(relation_of, group_of, arities, strict=True):
        problem.add_constraint(
            relations[relation], islice(indices, arity), document["groups"][group]
        )
    if "objective" in document:
        stored, scope = document["objective"]
        problem.set_objective(Objective(*stored), scope)
    return problem


def _unpack_relation(entry: list[Any], blobs: BlobReader) -> Relation:
    if entry[0] not in KINDS:
        raise StoreError(f"the stored instance has a {entry[0]!r} constraint; upgrade cspbench")
    return KINDS[entry[0]].restored(entry[1:], blobs.array)


def _pool(items: list[T], pack_one: Callable[[T], Any]) -> tuple[list[Any], list[int]]:
    """The distinct packed forms, and each item's place among them.

    Distinct by content, so that the hash does not depend on which objects a generator shared.
    """
    places: dict[bytes, int] = {}
    place_of = {
        item: places.setdefault(canonical_json(pack_one(item)), len(places))
        for item in dict.fromkeys(items)
    }
    return [json.loads(form) for form in places], [place_of[item] for item in items]


def _pack_domain(domain: Domain, blobs: BlobWriter) -> list[Any]:
    if domain.is_wide:
        return ["ranges", domain.ranges]
    symbols = blobs.add(canonical_json(domain.symbols)) if domain.symbols else None
    return [blobs.array(domain.values), symbols]


def _unpack_domains(entries: Iterable[list[Any]], blobs: BlobReader) -> list[Domain]:
    symbols: dict[str | None, tuple[str, ...]] = {None: ()}
    domains = []
    for values, name in entries:
        if values == "ranges":
            domains.append(Domain.of_ranges(name))
            continue
        if name not in symbols:
            symbols[name] = tuple(json.loads(blobs.get(name)))
        domains.append(Domain(blobs.array(values), symbols[name]))
    return domains
