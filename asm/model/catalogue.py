"""Measures, forms and methods by name: one table of each for every layer."""

from __future__ import annotations

from typing import NamedTuple

from asm.model.values import PLAIN, RATE, TIME


class Measure(NamedTuple):
    """`complement` names the measure that is one minus this one."""

    title: str
    symbol: str
    dimension: int = PLAIN
    complement: str | None = None


MEASURES = {
    "reliability": Measure("Reliability", "P(t)", PLAIN, "unreliability"),
    "unreliability": Measure("Unreliability", "Q(t)", PLAIN, "reliability"),
    "hazard_rate": Measure("Hazard rate", "λ(t)", RATE),
    "mttf": Measure("Mean time to failure", "T₀", TIME),
    "availability": Measure("Availability", "Kг", PLAIN, "unavailability"),
    "unavailability": Measure("Unavailability", "1 − Kг", PLAIN, "availability"),
    "point_availability": Measure("Point availability", "Kг(t)", PLAIN, "point_unavailability"),
    "point_unavailability": Measure(
        "Point unavailability", "1 − Kг(t)", PLAIN, "point_availability"
    ),
    "failure_frequency": Measure("Failure frequency", "ω", RATE),
    "mtbf": Measure("Mean time between failures", "To", TIME),
    "mttr": Measure("Mean time to repair", "Tв", TIME),
    "reliability_with_repair": Measure("Reliability with repair (approx.)", "Pв(t)"),
    "operational_availability": Measure("Operational availability (approx.)", "Kог"),
    "utilization": Measure("Utilization", "Kти"),
    "mean_unavailability": Measure("Mean unavailability", "PFDavg"),
}
APPROXIMATE = ("reliability_with_repair", "operational_availability")
MIN_CUT_ORDER = "min_cut_order"
REQUIRABLE = MEASURES | {MIN_CUT_ORDER: Measure("Order of the smallest cut", "")}

FORMS = {
    "equations": "Logical equations",
    "function": "Working-capacity function",
    "minimal": "Minimal form",
    "orthogonal": "Orthogonal form",
    "polynomial": "Probability polynomial",
    "direct": "Direct polynomial",
    "time": "Probability over time",
    "mttf": "Mean time to failure",
    "availability": "Availability",
}
METHODS = {
    "enumeration": "Enumeration of states",
    "decomposition": "Decomposition on a key element",
    "reduction": "Series-parallel reduction",
    "bounds": "Bounds from minimal cuts and paths (approximate)",
    "delta-star": "Delta-star replacement (approximate)",
    "rare-event": "Rare-event sum (approximate)",
}
ENGINES = ("auto", "diagram", "elimination")
LANGUAGES = ("en", "ru")
FITTED_LAWS = ("exponential", "weibull", "normal", "lognormal", "gamma")
SAMPLING_LAWS = ("hypergeometric", "binomial", "f-binomial")
ALLOCATIONS = ("equal", "proportional")
PLAN_METHODS = ("single", "double", "sequential", "time")
