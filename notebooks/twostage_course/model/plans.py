"""What a choice of sites costs."""

from collections.abc import Iterable

from twostage.algorithm.transport import transport, why_infeasible
from twostage.checks import InputError
from twostage.instance import Instance, Site
from twostage.result import Plan, make_plan, no_plan

Sites = frozenset[Site]


def feasible(instance: Instance, names: Iterable[Site | str]) -> Sites:
    """The instance's sites of these names, which must be able to meet demand."""
    sites = frozenset(map(instance.site, names))
    if why := why_not(instance, sites):
        raise InputError(why)
    return sites


def why_not(instance: Instance, sites: Sites) -> str:
    """A sentence on why these sites cannot meet demand, or "" if they can."""
    why = why_infeasible(instance, *by_kind(instance, sites))
    return why and f"These sites cannot meet demand: {why}."


def by_kind(instance: Instance, sites: Sites) -> tuple[list[Site], list[Site]]:
    """The plants and the warehouses among these sites, in the instance's order."""
    return [i for i in instance.plants if i in sites], [j for j in instance.warehouses if j in sites]


def plan_for(instance: Instance, sites: Sites) -> Plan:
    """Open these sites and ship as cheaply as they allow. If they cannot meet demand, the cost is ∞."""
    flow = transport(instance, *by_kind(instance, sites))
    return make_plan(instance, sites, flow.inbound, flow.outbound) if flow.feasible else no_plan(instance)
