"""Rosters, sequences and timetables."""

from itertools import groupby

from pycsp3 import (
    AllDifferent,
    Automaton,
    BinPacking,
    Cardinality,
    Channel,
    Count,
    Maximum,
    Minimum,
    Sum,
    VarArray,
    cp_array,
    minimize,
    satisfy,
)

from .data import distances, integers, matrix, shuffled

OFF, EARLY, LATE, NIGHT = SHIFTS = range(4)


def shift_transitions():
    """Shifts rotate forwards, in runs of two to five days with at most three days off between."""
    rests = [("off1", OFF, "off2"), ("off2", OFF, "off3")]
    starts = [(f"off{days}", shift, f"s{shift}d1") for days in (1, 2, 3) for shift in SHIFTS[1:]]
    runs = [
        (f"s{shift}d{days}", following, f"s{following}d{days + 1}")
        for shift in SHIFTS[1:]
        for days in range(1, 5)
        for following in SHIFTS[shift:]
    ]
    ends = [(f"s{shift}d{days}", OFF, "off1") for shift in SHIFTS[1:] for days in range(2, 6)]
    return rests + starts + runs + ends


def random_word(transitions, state, length, rng):
    word = []
    for _ in range(length):
        _, letter, state = rng.choice([arc for arc in transitions if arc[0] == state])
        word.append(letter)
    return word


def nurse_rostering(nurses, days, rng):
    transitions = shift_transitions()
    planted = [random_word(transitions, "off1", days, rng) for _ in range(nurses)]
    cover = [[sum(row[d] == s for row in planted) for s in SHIFTS] for d in range(days)]
    states = sorted({source for source, _, _ in transitions})
    rules = Automaton(start="off1", final=states, transitions=transitions)
    dislike = cp_array([matrix(days, len(SHIFTS), 0, 5, rng) for _ in range(nurses)])
    shift = VarArray(size=[nurses, days], dom=SHIFTS)
    penalty = VarArray(size=[nurses, days], dom=range(6))
    satisfy(
        [shift[n] in rules for n in range(nurses)],
        [
            Cardinality(
                shift[:, d],
                occurrences={s: range(cover[d][s], cover[d][s] + 2) for s in SHIFTS[1:]},
            )
            for d in range(days)
        ],
        [Count(shift[n], value=NIGHT) <= planted[n].count(NIGHT) + 1 for n in range(nurses)],
        [Count(shift[n], value=OFF) >= planted[n].count(OFF) for n in range(nurses)],
        [penalty[n][d] == dislike[n][d][shift[n][d]] for n in range(nurses) for d in range(days)],
    )
    minimize(Sum(penalty))


def car_sequencing(cars, rng):
    limits = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    planted = [[] for _ in limits]
    for row, (most, window) in zip(planted, limits, strict=True):
        for _ in range(cars):
            row.append(int(sum(row[1 - window :]) < most and rng.random() < 0.8))
    demand = {kind: len(list(same)) for kind, same in groupby(sorted(zip(*planted, strict=True)))}
    table = [(number, *kind) for number, kind in enumerate(demand)]
    car = VarArray(size=cars, dom=range(len(demand)))
    fitted = VarArray(size=[cars, len(limits)], dom={0, 1})
    satisfy(
        Cardinality(car, occurrences=dict(enumerate(demand.values()))),
        [(car[i], *fitted[i]) in table for i in range(cars)],
        [
            Sum(fitted[i : i + window, k]) <= most
            for k, (most, window) in enumerate(limits)
            for i in range(cars - window + 1)
        ],
        # What the last blocks cannot hold must come before them.
        [
            Sum(fitted[: cars - blocks * window, k]) >= sum(planted[k]) - blocks * most
            for k, (most, window) in enumerate(limits)
            for blocks in range(sum(planted[k]) // most)
            if cars - blocks * window > 1
        ],
    )


def travelling_tournament(teams, rng):
    rounds = 2 * (teams - 1)
    distance = distances(teams, 60, rng)
    transitions = [("start", side, f"s{side}n1") for side in (0, 1)]
    transitions += [(f"s{side}n{n}", side, f"s{side}n{n + 1}") for side in (0, 1) for n in (1, 2)]
    transitions += [(f"s{s}n{n}", 1 - s, f"s{1 - s}n1") for s in (0, 1) for n in (1, 2, 3)]
    final = sorted({target for _, _, target in transitions})
    short_runs = Automaton(start="start", final=final, transitions=transitions)
    # ACE fails on four teams if a team is left out of its own domain.
    opponent = VarArray(size=[teams, rounds], dom=range(teams))
    home = VarArray(size=[teams, rounds], dom={0, 1})
    venue = VarArray(size=[teams, rounds], dom=range(teams))
    travel = VarArray(size=[teams, rounds + 1], dom={d for row in distance for d in row})
    games = [(t, r) for t in range(teams) for r in range(rounds)]
    others = [[o for o in range(teams) if o != t] for t in range(teams)]
    venues = [[(1, o, t) for o in others[t]] + [(0, o, o) for o in others[t]] for t in range(teams)]
    trips = [(a, b, distance[a][b]) for a in range(teams) for b in range(teams)]
    satisfy(
        [opponent[:, r][opponent[t][r]] == t for t, r in games],
        [home[:, r][opponent[t][r]] != home[t][r] for t, r in games],
        [(home[t][r], opponent[t][r], venue[t][r]) in venues[t] for t, r in games],
        [Cardinality(opponent[t], occurrences=dict.fromkeys(others[t], 2)) for t in range(teams)],
        [Cardinality(venue[t], occurrences=dict.fromkeys(others[t], 1)) for t in range(teams)],
        [AllDifferent(opponent[:, r]) for r in range(rounds)],
        [opponent[t][r - 1] != opponent[t][r] for t, r in games if r],
        [home[t] in short_runs for t in range(teams)],
        [(venue[t][r - 1], venue[t][r], travel[t][r]) in trips for t, r in games if r],
        [travel[t][r] == cp_array(distance[t])[venue[t][r]] for t in range(teams) for r in (0, -1)],
        # A tournament can be played backwards.
        opponent[0][0] <= opponent[0][-1],
    )
    minimize(Sum(travel))


def talent_scheduling(scenes, actors, rng):
    durations, wages = integers(scenes, 1, 6, rng), integers(actors, 1, 20, rng)
    roles = [sorted(rng.sample(range(scenes), rng.randint(2, scenes // 2))) for _ in range(actors)]
    slot = VarArray(size=scenes, dom=range(scenes))
    scene = VarArray(size=scenes, dom=range(scenes))
    first = VarArray(size=actors, dom=range(scenes))
    last = VarArray(size=actors, dom=range(scenes))
    waits = VarArray(size=[actors, scenes], dom=lambda a, s: None if s in roles[a] else {0, 1})
    idle = [(a, s) for a in range(actors) for s in range(scenes) if s not in roles[a]]
    satisfy(
        Channel(slot, scene),
        [first[a] == Minimum(slot[s] for s in roles[a]) for a in range(actors)],
        [last[a] == Maximum(slot[s] for s in roles[a]) for a in range(actors)],
        [waits[a][s] == ((first[a] < slot[s]) & (slot[s] < last[a])) for a, s in idle],
        scene[0] < scene[-1],
    )
    minimize(Sum(waits[a][s] * (wages[a] * durations[s]) for a, s in idle))


def open_stacks(customers, products, rng):
    orders = [sorted(rng.sample(range(products), rng.randint(2, 6))) for _ in range(customers)]
    time = VarArray(size=products, dom=range(products))
    opened = VarArray(size=customers, dom=range(products))
    closed = VarArray(size=customers, dom=range(products))
    is_open = VarArray(size=[products, customers], dom={0, 1})
    satisfy(
        AllDifferent(time),
        [Minimum(time[p] for p in orders[c]) == opened[c] for c in range(customers)],
        [Maximum(time[p] for p in orders[c]) == closed[c] for c in range(customers)],
        [
            is_open[t][c] == ((opened[c] <= t) & (closed[c] >= t))
            for t in range(products)
            for c in range(customers)
        ],
        time[0] < time[1],
    )
    minimize(Maximum(Sum(is_open[t]) for t in range(products)))


def balanced_curriculum(courses, periods, rng):
    planted = shuffled((c % periods for c in range(courses)), rng)
    credit = integers(courses, 2, 12, rng)
    ordered = [(a, b) for a in range(courses) for b in range(courses) if planted[a] < planted[b]]
    near = [(a, b) for a, b in ordered if planted[b] - planted[a] <= 2]
    share = courses // periods
    period = VarArray(size=courses, dom=range(periods))
    load = VarArray(size=periods, dom=range(12 * (share + 1) + 1))
    satisfy(
        [period[a] < period[b] for a, b in sorted(rng.sample(near, courses))],
        Cardinality(period, occurrences=dict.fromkeys(range(periods), range(share - 1, share + 3))),
        BinPacking(period, sizes=credit, loads=load),
        Sum(load) == sum(credit),
    )
    minimize(Sum(load[p] * load[p] for p in range(periods)))


SIZES = {
    nurse_rostering: [(6, 7), (30, 28)],
    car_sequencing: [(50,), (200,)],
    travelling_tournament: [(4,), (10,)],
    talent_scheduling: [(13, 8), (36, 14)],
    open_stacks: [(18, 15), (50, 50)],
    balanced_curriculum: [(28, 7), (100, 16)],
}
