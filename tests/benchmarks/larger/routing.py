"""Tours and vehicle routes. Node 0 is the depot."""

from itertools import accumulate, pairwise

from pycsp3 import (
    AllDifferent,
    Cardinality,
    Channel,
    Circuit,
    If,
    Sum,
    VarArray,
    cp_array,
    maximize,
    minimize,
    satisfy,
)

from .data import distances, integers, shuffled


def others(node, nodes):
    return set(range(nodes)) - {node}


def tsp(nodes, rng):
    distance = cp_array(distances(nodes, 300, rng))
    successor = VarArray(size=nodes, dom=lambda i: others(i, nodes))
    leg = VarArray(size=nodes, dom=lambda i: set(distance[i]) - {0})
    satisfy(
        Circuit(successor),
        [leg[i] == distance[i][successor[i]] for i in range(nodes)],
    )
    minimize(Sum(leg))


def tsp_time_windows(nodes, width, rng):
    distance = cp_array(distances(nodes, 50, rng))
    tour = [0, *shuffled(range(1, nodes), rng)]
    times = accumulate(distance[a][b] for a, b in pairwise(tour))
    windows = {
        node: range(max(0, time - rng.randint(0, width)), time + rng.randint(1, width))
        for node, time in zip(tour[1:], times, strict=True)
    }
    successor = VarArray(size=nodes, dom=lambda i: others(i, nodes))
    arrival = VarArray(size=nodes, dom=lambda i: windows.get(i, {0}))
    satisfy(
        Circuit(successor),
        [
            If(
                successor[i] != 0,
                Then=arrival[successor[i]] >= arrival[i] + distance[i][successor[i]],
            )
            for i in range(nodes)
        ],
    )
    minimize(Sum(distance[i][successor[i]] for i in range(nodes)))


def demands_and_capacity(customers, vehicles, rng):
    """The capacity is enough for dealing out the largest demands first."""
    demands = integers(customers, 1, 25, rng)
    loads = [0] * vehicles
    for demand in sorted(demands, reverse=True):
        loads[loads.index(min(loads))] += demand
    return demands, max(loads) * 11 // 10


def cvrp_circuit(customers, vehicles, rng):
    """One giant tour, through a copy of the depot for each vehicle."""
    demands, capacity = demands_and_capacity(customers, vehicles, rng)
    nodes = vehicles + customers
    between = distances(customers + 1, 100, rng)
    places = [0] * vehicles + list(range(1, customers + 1))
    distance = cp_array([[between[a][b] for b in places] for a in places])
    # ACE refuses this channel if the domains leave out self-loops.
    successor = VarArray(size=nodes, dom=range(nodes))
    predecessor = VarArray(size=nodes, dom=range(nodes))
    vehicle = VarArray(size=nodes, dom=lambda i: {i} if i < vehicles else range(vehicles))
    load = VarArray(size=nodes, dom=lambda i: {0} if i < vehicles else range(capacity + 1))
    visits = range(vehicles, nodes)
    satisfy(
        Circuit(successor, no_self_looping=True),
        Channel(successor, predecessor),
        [vehicle[predecessor[i]] == vehicle[i] for i in visits],
        [load[predecessor[i]] + demands[i - vehicles] == load[i] for i in visits],
        # Routes follow each other in the order of their vehicles.
        [vehicle[predecessor[v]] == (v - 1) % vehicles for v in range(vehicles)],
    )
    minimize(Sum(distance[i][successor[i]] for i in range(nodes)))


def cvrp_matrix(customers, vehicles, rng):
    """A row of stops for each vehicle, padded with the depot."""
    demands, capacity = demands_and_capacity(customers, vehicles, rng)
    demand = cp_array([0, *demands])
    distance = cp_array(distances(customers + 1, 100, rng))
    stops = customers // vehicles + 3
    visit = VarArray(size=[vehicles, stops], dom=range(customers + 1))
    picked = VarArray(size=[vehicles, stops], dom=set(demand))
    occurrences = {0: vehicles * stops - customers} | dict.fromkeys(range(1, customers + 1), 1)
    legs = [(v, s) for v in range(vehicles) for s in range(stops - 1)]
    satisfy(
        AllDifferent(visit, excepting=0),
        Cardinality(visit, occurrences=occurrences),
        [If(visit[v][s] == 0, Then=visit[v][s + 1] == 0) for v, s in legs],
        [picked[v][s] == demand[visit[v][s]] for v in range(vehicles) for s in range(stops)],
        [Sum(picked[v]) <= capacity for v in range(vehicles)],
        [visit[v][0] >= visit[v + 1][0] for v in range(vehicles - 1)],
    )
    minimize(
        Sum(distance[0][visit[v][s]] for v in range(vehicles) for s in (0, -1))
        + Sum(distance[visit[v][s]][visit[v][s + 1]] for v, s in legs)
    )


def orienteering(nodes, rng):
    """A node that is its own successor is left out."""
    distance = cp_array(distances(nodes, 100, rng))
    prizes = integers(nodes, 1, 30, rng)
    budget = max(2 * min(distance[0][1:]), int(48 * nodes**0.5))
    successor = VarArray(size=nodes, dom=range(nodes))
    leg = VarArray(size=nodes, dom=lambda i: set(distance[i]))
    satisfy(
        Circuit(successor),
        successor[0] != 0,
        [leg[i] == distance[i][successor[i]] for i in range(nodes)],
        Sum(leg) <= budget,
    )
    maximize(Sum((successor[i] != i) * prizes[i] for i in range(1, nodes)))


def pickup_and_delivery(requests, rng):
    """One vehicle carries each request from an odd node to the next even one."""
    nodes = 2 * requests + 1
    distance = cp_array(distances(nodes, 100, rng))
    amounts = integers(requests, 1, 10, rng)
    change = cp_array([0] + [sign * amount for amount in amounts for sign in (1, -1)])
    node = VarArray(size=nodes, dom=range(nodes))
    rank = VarArray(size=nodes, dom=range(nodes))
    load = VarArray(size=nodes, dom=range(19))
    satisfy(
        Channel(node, rank),
        [node[0] == 0, load[0] == 0],
        [rank[i] < rank[i + 1] for i in range(1, nodes, 2)],
        [load[r] == load[r - 1] + change[node[r]] for r in range(1, nodes)],
    )
    minimize(Sum(distance[node[r]][node[(r + 1) % nodes]] for r in range(nodes)))


SIZES = {
    tsp: [(20,), (75,)],
    tsp_time_windows: [(16, 100), (45, 150)],
    cvrp_circuit: [(11, 3), (44, 6)],
    cvrp_matrix: [(9, 3), (31, 5)],
    orienteering: [(17,), (60,)],
    pickup_and_delivery: [(6,), (18,)],
}
