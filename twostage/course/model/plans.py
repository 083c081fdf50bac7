"""What a choice of sites costs."""

from collections.abc import Iterable

from ...algorithm.transport import transport
from ...instance import Instance, Site
from ...result import Plan, make_plan, no_plan

Sites = frozenset[Site]


def named(instance: Instance, names: Iterable[Site | str]) -> Sites:
    """The instance's sites of these names."""
    return frozenset(map(instance.site, names))


def by_kind(instance: Instance, sites: Sites) -> tuple[list[Site], list[Site]]:
    """The plants and the warehouses among these sites, in the instance's order."""
    return [i for i in instance.plants if i in sites], [j for j in instance.warehouses if j in sites]


def plan_for(instance: Instance, sites: Sites) -> Plan:
    """Open these sites and ship as cheaply as they allow. If they cannot meet demand, the cost is ∞."""
    flow = transport(instance, *by_kind(instance, sites))
    return make_plan(instance, sites, flow.inbound, flow.outbound) if flow.feasible else no_plan(instance)
