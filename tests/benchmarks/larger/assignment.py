"""Assignment, location and covering."""

from itertools import combinations

from pycsp3 import (
    AllDifferent,
    Count,
    Exist,
    Maximum,
    NValues,
    Sum,
    VarArray,
    cp_array,
    minimize,
    satisfy,
)
from pycsp3 import abs as absolute

from .data import distances, integers, matrix, shuffled


def generalised_assignment(tasks, agents, rng):
    needs = matrix(agents, tasks, 5, 25, rng)
    # An agent that needs less charges more, so capacities bind.
    costs = cp_array([[35 - row[t] + rng.randint(0, 15) for row in needs] for t in range(tasks)])
    planted = shuffled((t % agents for t in range(tasks)), rng)
    capacities = [sum(needs[a][t] for t in range(tasks) if planted[t] == a) for a in range(agents)]
    agent = VarArray(size=tasks, dom=range(agents))
    satisfy(
        Sum((agent[t] == a) * needs[a][t] for t in range(tasks)) <= capacities[a]
        for a in range(agents)
    )
    minimize(Sum(costs[t][agent[t]] for t in range(tasks)))


def warehouse_location(stores, warehouses, rng):
    distance = distances(warehouses + stores, 100, rng)
    costs = cp_array([row[:warehouses] for row in distance[warehouses:]])
    least = -(-stores // warehouses)
    capacities = integers(warehouses, least, 4 * least, rng)
    supplier = VarArray(size=stores, dom=range(warehouses))
    is_open = VarArray(size=warehouses, dom={0, 1})
    cost = VarArray(size=stores, dom=lambda s: set(costs[s]))
    satisfy(
        [Count(supplier, value=w) <= capacities[w] for w in range(warehouses)],
        [is_open[supplier[s]] == 1 for s in range(stores)],
        [costs[s][supplier[s]] == cost[s] for s in range(stores)],
    )
    minimize(Sum(cost) + is_open * integers(warehouses, 40, 100, rng))


def quadratic_assignment(facilities, rng):
    distance = distances(facilities, 20, rng)
    pairs = [pair for pair in combinations(range(facilities), 2) if rng.random() < 0.6]
    table = [(a, b, d) for a, row in enumerate(distance) for b, d in enumerate(row) if a != b]
    site = VarArray(size=facilities, dom=range(facilities))
    apart = VarArray(size=len(pairs), dom={d for _, _, d in table})
    satisfy(
        AllDifferent(site),
        [(site[i], site[j], apart[k]) in table for k, (i, j) in enumerate(pairs)],
    )
    minimize(apart * integers(len(pairs), 1, 10, rng))


def graph_colouring(nodes, density_percent, rng):
    edges = [e for e in combinations(range(nodes), 2) if rng.randrange(100) < density_percent]
    neighbours = [set() for _ in range(nodes)]
    for a, b in edges:
        neighbours[a].add(b)
        neighbours[b].add(a)
    clique = []
    for node in sorted(range(nodes), key=lambda n: -len(neighbours[n])):
        if neighbours[node].issuperset(clique):
            clique.append(node)
    colour = VarArray(size=nodes, dom=range(len(neighbours[clique[0]]) + 1))
    satisfy(
        [colour[a] != colour[b] for a, b in edges],
        [colour[node] == number for number, node in enumerate(clique)],
    )
    minimize(Maximum(colour))


def set_covering(elements, sets, rng):
    covers = [sorted(rng.sample(range(sets), rng.randint(4, 12))) for _ in range(elements)]
    chosen = VarArray(size=sets, dom={0, 1})
    satisfy(Exist([chosen[s] for s in cover], value=1) for cover in covers)
    minimize(chosen * integers(sets, 1, 20, rng))


def frequency_assignment(links, rng):
    """Radio links in duplex pairs, using as few frequencies as possible."""
    duplex = 238
    lower = range(16, 16 + 14 * 12, 14)
    planted = []
    for _ in range(links // 2):
        low = rng.choice(lower)
        planted += shuffled([low, low + duplex], rng)
    gaps = [
        (i, j, rng.randint(0, min(abs(planted[i] - planted[j]) - 1, 60)))
        for i, j in combinations(range(links), 2)
        if i // 2 != j // 2 and planted[i] != planted[j] and rng.random() < 18 / links
    ]
    frequency = VarArray(size=links, dom={low + shift for low in lower for shift in (0, duplex)})
    satisfy(
        [absolute(frequency[i] - frequency[i + 1]) == duplex for i in range(0, links, 2)],
        [absolute(frequency[i] - frequency[j]) > gap for i, j, gap in gaps],
    )
    minimize(NValues(frequency))


SIZES = {
    generalised_assignment: [(22, 4), (100, 10)],
    warehouse_location: [(22, 9), (100, 30)],
    quadratic_assignment: [(10,), (25,)],
    graph_colouring: [(55, 50), (200, 30)],
    set_covering: [(90, 80), (800, 600)],
    frequency_assignment: [(28,), (200,)],
}
