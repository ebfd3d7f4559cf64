"""Study files, design spaces, samplers, staged scoring, storage and reports."""

from .paper.reproduce import Claim, reproduce
from .plan import Plan, bundled_studies, read_plan
from .ranking import Finalist
from .reports.dashboard import serve_dashboard
from .reports.report import write_report
from .results import Results, open_study
from .run import Status, run_study
from .scoring import Objective

__all__ = [
    "Claim",
    "Finalist",
    "Objective",
    "Plan",
    "Results",
    "Status",
    "bundled_studies",
    "open_study",
    "read_plan",
    "reproduce",
    "run_study",
    "serve_dashboard",
    "write_report",
]
