"""Small instances, each named for what it teaches. All their numbers are invented."""

from .instance import Instance

__all__ = [
    "ample_capacity",
    "course",
    "four_sites",
    "missing_hat",
    "part_of_a_warehouse",
    "short_of_capacity",
    "two_prices",
]


def course() -> Instance:
    """Capacity is tight. Its tree has 15 nodes, both reductions and every reason to drop a node."""
    return Instance(
        name="The course example",
        plant_names=["Incheon", "Ulsan", "Yeosu"],
        warehouse_names=["Wonju", "Daejeon", "Daegu", "Jeonju"],
        customer_names=["Seoul", "Andong", "Busan", "Gwangju"],
        plant_cost=[15, 15, 10],
        warehouse_cost=[8, 30, 20, 10],
        capacity=[8, 15, 10, 5],
        demand=[9, 2, 5, 4],
        inbound_cost=[[4, 3, 6, 6], [7, 6, 1, 6], [9, 6, 5, 5]],
        outbound_cost=[[4, 4, 8, 9], [4, 4, 6, 5], [8, 2, 3, 5], [6, 5, 7, 3]],
    )


def ample_capacity() -> Instance:
    """One warehouse can hold all demand, so the paper's ideas act near the root.

    Its tree has 15 nodes. Ω picks 4 of the 7 branchings, and both reductions act two levels down.
    Without the hat the search misses the optimum. The numbers were chosen for all that, which is rare.
    """
    return Instance(
        name="Ample capacity",
        plant_names=["Asan", "Pohang", "Mokpo"],
        warehouse_names=["Icheon", "Daejeon", "Gumi", "Namwon"],
        customer_names=["Seoul", "Wonju", "Busan", "Yeosu"],
        plant_cost=[10, 10, 10],
        warehouse_cost=[20, 25, 15, 10],
        capacity=[20, 25, 5, 10],
        demand=[6, 6, 3, 5],
        inbound_cost=[[1, 2, 4, 6], [6, 4, 1, 6], [7, 5, 6, 4]],
        outbound_cost=[[1, 2, 9, 9], [6, 4, 6, 4], [6, 3, 3, 4], [7, 4, 6, 2]],
    )


def four_sites() -> Instance:
    """To work "lp" by hand: 7 nodes, whole bounds, two incumbents and all three ways to prune."""
    return Instance(
        name="Four sites",
        plant_names=["Incheon", "Ulsan"],
        warehouse_names=["Wonju", "Daegu"],
        customer_names=["Seoul", "Busan"],
        plant_cost=[50, 30],
        warehouse_cost=[45, 25],
        capacity=[15, 5],
        demand=[7, 3],
        inbound_cost=[[5, 8], [8, 3]],
        outbound_cost=[[2, 9], [5, 1]],
    )


def short_of_capacity() -> Instance:
    """No plan exists: capacity is 90 and demand is 100."""
    return course().replace(name="Short of capacity", capacity=[20, 35, 25, 10], demand=[45, 10, 25, 20])


def missing_hat() -> Instance:
    """W1 saves nothing while only P0 is open, and 20 once P1 opens too: why Lemma 4 needs its hat."""
    return Instance(
        name="The missing hat",
        plant_cost=[1, 5],
        warehouse_cost=[1, 5],
        capacity=[10, 10],
        demand=[10],
        inbound_cost=[[2, 9], [9, 0]],
        outbound_cost=[[3], [3]],
    )


def two_prices() -> Instance:
    """W0 is exactly full, so many prices U₀ are optimal: why Lemmas 1 and 3 need the least ones."""
    return Instance(
        name="Many optimal prices",
        plant_cost=[0],
        warehouse_cost=[0, 0],
        capacity=[5, 5],
        demand=[5],
        inbound_cost=[[0, 0]],
        outbound_cost=[[1], [9]],
    )


def part_of_a_warehouse() -> Instance:
    """The only warehouse is larger than demand: why a plant's Ω is a continuous knapsack."""
    return Instance(
        name="Part of a warehouse",
        plant_cost=[5, 8],
        warehouse_cost=[1],
        capacity=[10],
        demand=[4],
        inbound_cost=[[3], [0]],
        outbound_cost=[[1]],
    )
