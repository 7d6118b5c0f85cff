"""Exact logico-probabilistic reliability analysis.

The names here are the whole public interface; every submodule is private. They are imported on
first use, so that `import asm` and `asm --help` do not wait for NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from asm.model.version import __version__ as __version__

if TYPE_CHECKING:
    from asm.analysis.builder import Builder as Builder
    from asm.analysis.conditions import Logic as Logic
    from asm.analysis.conversion import dumps as dumps
    from asm.analysis.graphs import from_networkx as from_networkx
    from asm.analysis.graphs import to_networkx as to_networkx
    from asm.analysis.loading import load as load
    from asm.analysis.loading import loads as loads
    from asm.analysis.solving import solve as solve
    from asm.analysis.system import System as System
    from asm.lifedata.acceptance import Plan as Plan
    from asm.lifedata.acceptance import plan as plan
    from asm.lifedata.fitting import Fit as Fit
    from asm.lifedata.fitting import fit as fit
    from asm.lifedata.service import Field as Field
    from asm.lifedata.service import field as field
    from asm.lifedata.stock import Spares as Spares
    from asm.lifedata.stock import spares as spares
    from asm.logic.budget import Progress as Progress
    from asm.measures.results import Contribution as Contribution
    from asm.measures.results import CriterionResult as CriterionResult
    from asm.measures.results import ElementResult as ElementResult
    from asm.measures.results import RequirementResult as RequirementResult
    from asm.measures.results import Result as Result
    from asm.measures.sets import MinimalSet as MinimalSet
    from asm.measures.sets import SetFamily as SetFamily
    from asm.model.diagnostics import Diagnostic as Diagnostic
    from asm.model.errors import AsmError as AsmError
    from asm.model.errors import Cancelled as Cancelled
    from asm.model.errors import LimitError as LimitError
    from asm.model.errors import ModelError as ModelError
    from asm.model.errors import UsageError as UsageError
    from asm.model.scheme import Model as Model
    from asm.publishing import draw as draw
    from asm.publishing import report as report
    from asm.studies.allocation import Allocation as Allocation
    from asm.studies.allocation import allocate as allocate
    from asm.studies.checks.running import CheckResult as CheckResult
    from asm.studies.checks.running import check as check
    from asm.studies.improvement import Improvement as Improvement
    from asm.studies.improvement import improve as improve
    from asm.studies.sweep import Sweep as Sweep
    from asm.studies.sweep import sweep as sweep
    from asm.studies.uncertainty import Uncertainty as Uncertainty
    from asm.studies.uncertainty import uncertainty as uncertainty
    from asm.symbolic.formula import Formula as Formula
else:
    _HOMES = {
        "analysis.builder": "Builder",
        "analysis.conditions": "Logic",
        "analysis.conversion": "dumps",
        "analysis.graphs": "from_networkx to_networkx",
        "analysis.loading": "load loads",
        "analysis.solving": "solve",
        "analysis.system": "System",
        "lifedata.acceptance": "Plan plan",
        "lifedata.fitting": "Fit fit",
        "lifedata.service": "Field field",
        "lifedata.stock": "Spares spares",
        "logic.budget": "Progress",
        "measures.results": "Contribution CriterionResult ElementResult RequirementResult Result",
        "measures.sets": "MinimalSet SetFamily",
        "symbolic.formula": "Formula",
        "model.diagnostics": "Diagnostic",
        "model.errors": "AsmError Cancelled LimitError ModelError UsageError",
        "model.scheme": "Model",
        "publishing": "draw report",
        "studies.allocation": "Allocation allocate",
        "studies.checks.running": "CheckResult check",
        "studies.improvement": "Improvement improve",
        "studies.sweep": "Sweep sweep",
        "studies.uncertainty": "Uncertainty uncertainty",
    }
    _MODULES = {name: home for home, names in _HOMES.items() for name in names.split()}
    __all__ = sorted(_MODULES)

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module 'asm' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"asm.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__():
        return [*__all__, "__version__"]
