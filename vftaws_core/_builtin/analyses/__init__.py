"""Questions about a finished network: its routes, weak points and losses, and what others would cost."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_analysis() -> list[Offer]:
    return [
        Offer("audit", f"{__name__}.audit:audit", "what each loss does, and what is spare or missing"),
        Offer("compare", f"{__name__}.compare:compare_with", "what other promises would cost"),
        Offer(
            "fewest-links", f"{__name__}.floor:fewest_links", "a number of links that no network can go below"
        ),
        Offer(
            "least-room",
            f"{__name__}.least_room:least_room",
            "where the demands come closest to their limits",
        ),
        Offer(
            "weak-points",
            f"{__name__}.weak_point_search:find_weak_points",
            "what no choice of allowed links could survive",
        ),
    ]
