"""Search trees of every family, small enough to search in full. Every third is never tuned on."""

RANDOM = {
    "binary": "random:n=36,d=12,m=250,tightness=0.71",
    "ternary": "random:n=22,d=10,m=44,arity=3,tightness=0.4",
    "loose": "random:n=30,d=6,m=75,tightness=0.58",
}
REDUNDANT = "logistics:packages=5,cities=4,steps=11,model=redundant"
FIELD = """AllInterval-10 DeBruijnSequence-2-5 LatinSquare2-LatinSquare2_7-2-0 Lits-Lits-example
    Sat-dual-Sat_flat30-16 Steiner3-7 QuasiGroup-base-v6-8 MisteryShopper-MisteryShopper_04
    MagicSquare-4-None"""
# An instance, an algorithm and an ordering. {data} is the folder of public files.
FAMILIES = {
    "queens": [
        "queens:n=10 bt static",
        "queens:n=12 ct ff",
        "queens:n=12 fc static",
        "queens:n=13 fc ff",
        "queens:n=11 fc ff",
        "queens:n=11 bt static",
    ],
    "golomb": [
        "golomb:marks=9,length=43 fc ff",
        "golomb:marks=10,length=60 pac static",
        "golomb:marks=9,length=48 fc static",
        "golomb:marks=10,length=54 fc ff:ties=last",
        "golomb:marks=8,length=40,domains=full fc ff",
        "golomb:marks=11,length=71 pac ff",
    ],
    "random": [f"{spec},seed={seed} fc ff" for spec in RANDOM.values() for seed in (1, 2, 4)],
    "crossword": [
        "crossword:size=2,blacks=0 fc ff",
        "crossword:size=3,blacks=0 ct ff",
        "crossword:size=3,blacks=0 pac static",
        "crossword:size=3,blacks=0,model=dual pac ff",
        "crossword:size=3,blacks=0 fc ff",
        "crossword:size=3,blacks=0,model=hidden pac ff",
    ],
    "colouring": [
        "colouring:file={data}/dimacs/myciel3.col,colours=5 fc ff",
        "colouring:file={data}/dimacs/myciel4.col,colours=4 fc static",
        "colouring:file={data}/dimacs/queen5_5.col,colours=6 fc ff",
        "colouring:file={data}/dimacs/queen6_6.col,colours=6 fc static",
        "colouring:file={data}/dimacs/myciel3.col,colours=4 bt static",
        "colouring:file={data}/dimacs/myciel4.col,colours=4 fc ff",
    ],
    "knapsack": [f"knapsack:items={items},seed={items} ct static" for items in (18, 19, 20)],
    "jobshop": [
        "jobshop:jobs=3,machines=2,longest=9 ct ff",
        "jobshop:jobs=2,machines=3,longest=6 ct static",
        "jobshop:jobs=4,machines=2,longest=3 ct ff",
    ],
    "logistics": [
        "logistics:packages=6,steps=11,seed=1 ct ff",
        "logistics:packages=6,steps=10,seed=8 ct ff",
        "logistics:packages=6,steps=10,seed=17 ct ff",
        "logistics:packages=6,steps=10,seed=15 ct ff/deg",
        "logistics:packages=6,steps=11,seed=16 ct ff",
        "logistics:packages=6,steps=10,seed=8 ct ff/deg",
    ],
    "logistics, redundant": [
        f"{REDUNDANT},seed={s} ct ff" for s in (1, 4, 10, 7, 16, 17, 20, 21, 22)
    ],
    "public files": [f"{{data}}/field/ace-csp/{name}.xml.lzma ct ff/deg" for name in FIELD.split()],
}


def trees(family, data, held_out):
    chosen = (t for place, t in enumerate(FAMILIES[family]) if (place % 3 == 2) == held_out)
    return [tuple(part.format(data=data) for part in tree.split()) for tree in chosen]
