"""Study files, design spaces, samplers, staged scoring, storage and reports."""

import warnings

# In a notebook without widgets, Optuna's progress bars warn on import. We never use them.
with warnings.catch_warnings():
    warnings.filterwarnings("ignore", message="IProgress not found")
    import optuna  # noqa: F401

from .paper.reproduce import Claim, reproduce
from .reports.dashboard import serve_dashboard
from .reports.report import write_report
from .results.ranking import Finalist
from .results.results import Results, open_study
from .running.progress import Status
from .running.run import run_study
from .scoring.metrics import Objective
from .study.bundled import bundled_studies
from .study.plan import Plan, read_plan
from .study.study_files import write_study_file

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
    "write_study_file",
]
