"""A small filled-in workbook for students to type over. Its costs are invented."""

import math

from ..checks import InputError
from ..instance import Instance
from .disk import PathLike, as_path, write_file
from .layout import instance_tables
from .sheet import Table
from .workbook import workbook_bytes

HELP: Table = [
    [
        "Sheet",
        "Type your own data over the example (its costs are invented). Add or delete rows as you like.",
    ],
    ["plants", "A row for each candidate plant: its name and the fixed cost of opening it."],
    [
        "warehouses",
        "A row for each candidate warehouse. Capacity is the most it can ship; empty is unlimited.",
    ],
    ["customers", "A row for each customer: its name and its demand."],
    ["inbound", "The cost of moving ONE unit from each plant (down the side) to each warehouse (across)."],
    ["outbound", "The same from each warehouse to each customer. An empty cell means that there is no lane."],
    ["about", "The title of your case. Leave the format and version as they are."],
    [],
    ["Names", "The names in inbound and outbound must be those in the first three sheets, in any order."],
    ["Units", "Use one currency, one unit of goods and one period (say a year) throughout."],
    ["Map", "Latitude and longitude are optional. They put your network on a map."],
    [
        "No costs?",
        "Delete inbound or outbound and give a rate: cost is then the distance in km times the rate.",
    ],
    ["No plants?", "Delete both plants and inbound to choose warehouses only."],
]


def template_instance() -> Instance:
    """The instance in the template workbook."""
    return Instance(
        name="My network",
        plant_names=["Ulsan", "Asan"],
        plant_cost=[900, 1200],
        plant_xy=[(129.31, 35.54), (127.00, 36.79)],
        warehouse_names=["Icheon", "Daejeon", "Gimhae"],
        warehouse_cost=[500, 650, 400],
        capacity=[150, math.inf, 120],
        warehouse_xy=[(127.44, 37.27), (127.38, 36.35), (128.89, 35.23)],
        customer_names=["Seoul", "Gangneung", "Gwangju", "Daegu", "Busan"],
        demand=[100, 20, 35, 45, 60],
        customer_xy=[(126.98, 37.57), (128.88, 37.75), (126.85, 35.16), (128.60, 35.87), (129.08, 35.18)],
        inbound_cost=[[12, 10, 2.5], [3.5, 3, 12]],
        outbound_cost=[[5.5, 14, 24, 19, 27], [14, 20, 14, 12.5, 20], [math.inf, 28, 19, 8, 2]],
        geographic=True,
    )


def template_bytes() -> bytes:
    """The template workbook's content."""
    return workbook_bytes({"help": HELP, **instance_tables(template_instance())})


def write_template(path: PathLike, overwrite: bool = False) -> None:
    """Write the template workbook to an .xlsx file."""
    if as_path(path).suffix.lower() != ".xlsx":
        raise InputError(f"The template is a workbook, so its name must end in .xlsx, which {path} does not.")
    write_file(path, template_bytes(), overwrite=overwrite)
