"""The paper's setting: build a multi-valued heuristic once, and reuse it for many starts."""

import mosp_mvh as mosp

graph, goal = mosp.generators.netmaker(5000), 0
mvh = mosp.apex_mvh(graph, goal, eps=0.1, max_vectors=8)
print(mvh)

for start in (1000, 2000, 3000):
    plain = mosp.solve(graph, start, goal, algorithm="namoa-dr")
    lazy = mosp.solve(graph, start, goal, algorithm="l-namoa-dr-mvh", heuristic=mvh)
    print(
        f"from {start}: {len(lazy)} solutions; {lazy.stats.expanded:,} labels expanded "
        f"in place of {plain.stats.expanded:,}, with {lazy.stats.fallback_frequency:.1%} fallbacks"
    )

# solve_many decides by itself whether an MVH pays, builds it, and uses every core.
fronts = mosp.solve_many(graph, [(start, goal) for start in range(100, 5000, 50)])
print(f"{sum(map(len, fronts)):,} solutions to {len(fronts)} queries")
