"""Travel times and tolls that depend on the hour. The time is part of the state."""

import mosp_mvh as mosp

# From each place: where a road leads, its minutes when it is clear, and its toll at rush hour.
ROADS = {
    "home": [("ring road", 10, 0), ("bridge", 8, 4.5)],
    "ring road": [("work", 25, 0), ("bridge", 6, 2.0)],
    "bridge": [("work", 9, 0)],
}
RUSH_HOUR = range(7 * 60, 9 * 60)


def successors(state):
    place, minute = state
    yield (place, minute + 15), (15, 0)  # waiting
    for onward, minutes, toll in ROADS[place]:
        if minute in RUSH_HOUR:
            minutes *= 1 if toll else 3
        yield (onward, minute + minutes), (minutes, toll * (minute in RUSH_HOUR))


front = mosp.solve_states(
    ("home", 8 * 60 + 15),
    successors,
    lambda state: state[0] == "work",
    objectives=["minutes", "toll"],
    max_costs={"minutes": 120},  # one could wait for ever
)
print(f"{len(front)} solutions")
for (minutes, toll), states in front:
    stops = (f"{place} {minute // 60}:{minute % 60:02}" for place, minute in states)
    print(f"{minutes:.0f} minutes, toll {toll:.2f}:", " > ".join(stops))
