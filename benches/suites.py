"""The named suites of queries, and the public graphs that they run on."""

_MDA = "maristanyPedro/multiobjectiveDijkstra"
_TNTP = "bstabler/TransportationNetworks: length, free-flow time, toll if any, and edge count"
_DIMACS = "the 9th DIMACS Challenge, as cut in yang-mingzhou/biobjectiveRouting"

# A graph is the file NAME.* anywhere in the data folder. Its number is its count of objectives.
ORIGINS = {
    "grid-2 to grid-5": f"{_MDA}; grid-2 is the first two costs of grid-3",
    "netmaker-3 to netmaker-5": _MDA,
    "sydney-2, sydney-3, philadelphia-4": _TNTP,
    "roadmap-8": "CRL-Technion/Generalizing-Multi-Objective-via-Objective-Aggregation",
    "bay-2, colorado-2": f"BAY5 and COL10 of {_DIMACS}",
    "bremen-2": "OpenStreetMap contributors, from easbar/fast_paths",
    "bayreuth": "OpenStreetMap contributors, through OSMnx: length, climb, busy and rough metres",
    "N42E001": "NASA SRTM, a tile of the Pyrenees",
}

# Each suite has queries on public graphs, then queries on generated ones for want of a data folder.
# A graph alone stands for seeded random pairs of its nodes. A fourth word is the front's digest.
SUITES = {
    "speed": (
        [
            "grid-2 0 9999 ad009e4994240c3c",
            "grid-3 4949 8989 fc33a1ac4cf5d326",
            "grid-4 4949 6969 0fdc2e7cfdc21856",
            "grid-5 4949 6464 29ed5df00d81a296",
            "netmaker-3 0 9999 4a020a6c9159d580",
            "netmaker-3 532 1834 36d5ee3bf59db498",
            "netmaker-4 2951 8254 1769bc5909c351ca",
            "netmaker-5 3982 2792 59f651a915b8846e",
            "philadelphia-4 4015 9536 8bbd77ae183d3f26",
            "roadmap-8 1911 98 bcca7654ace3f822",
            "sydney-3 10000 22000 30a70ca062c4c643",
        ],
        [
            "grid:objectives=2 0 9999",
            "grid:objectives=3 4949 8989",
            "grid:objectives=4 4949 6969",
            "netmaker:objectives=3 0 5000",
            "netmaker:objectives=4 0 5000",
            "road:nodes=20000 0 19999",
        ],
    ),
    "hard": (
        [
            "grid-3 0 9999 1d66dbb28fb676e1",
            "N42E001:size=600 0 359999",
            "N42E001:size=130,objectives=3 0 16899",
            "roadmap-8 1787 2354 3a1d871dcd84a30b",
            "bayreuth:decimals=0 2225668820 21606820",
        ],
        [
            "grid:width=80 0 6399",
            "grid:width=400,objectives=2 0 159999",
            "grid:width=30,objectives=4 0 899",
        ],
    ),
    "roadmap": (
        [
            "roadmap-8 1911 98 bcca7654ace3f822",
            "roadmap-8 134 4517 c39a4362214c3f95",
            "roadmap-8 1787 2354 3a1d871dcd84a30b",
        ],
        ["arm:nodes=5000 0 1", "arm:nodes=5000 4 5"],
    ),
    "netmaker": (
        [f"netmaker-3 {query}" for query in ("4192 4488", "2951 8254", "0 9999", "532 1834")],
        ["netmaker 0 5000", "netmaker 1000 8000"],
    ),
    "quick": (
        [
            "grid-2 4949 9999",
            "grid-3 1010 3030",
            "netmaker-4 9970 7212",
            "roadmap-8 2842 184",
            "sydney-3 22451 16262",
        ],
        ["grid:width=40,objectives=2 0 1599", "netmaker:nodes=1000 0 500", "arm 0 1"],
    ),
    "everyday": (
        ["bay-2", "colorado-2", "bremen-2", "sydney-2", "sydney-3"],
        ["road:nodes=50000,objectives=2", "road:nodes=20000"],
    ),
    "more-roads": (["road:objectives=2", "bayreuth:decimals=0", "philadelphia-4"], []),
    "off-road": (
        ["grid-2", "netmaker-3", "N42E001:size=150"],
        ["grid:objectives=2", "netmaker"],
    ),
    "two-objective": (
        ["bay-2", "colorado-2", "bremen-2", "grid-2"],
        ["road:nodes=50000,objectives=2", "grid:objectives=2"],
    ),
}
