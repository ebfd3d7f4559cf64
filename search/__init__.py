"""Study files, design spaces, samplers, staged scoring, storage and reports."""

from .plan import Plan, bundled_studies, read_plan
from .results import Finalist, Results, open_study
from .run import Status, run_study
from .scoring import Objective

__all__ = [
    "Finalist",
    "Objective",
    "Plan",
    "Results",
    "Status",
    "bundled_studies",
    "open_study",
    "read_plan",
    "run_study",
]
