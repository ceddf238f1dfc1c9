"""Maximum cliques and standard quadratic programs, on GPUs and CPUs.

Beside the keywords that it names, each function takes any option of its command, with underscores.
A path may stand for any graph or matrix. Notes about an input come as a `MotzkinWarning`.
"""

from . import _library
from ._cliques import clique_bound, max_clique, max_cliques
from ._enumeration import Cliques, count_cliques, maximal_cliques
from ._errors import Interrupted, MotzkinError, MotzkinWarning
from ._graphs import Adjacency, Edges
from ._programs import copositive, solve_boxqp, solve_cp, solve_stqp, stqp_bound
from ._result import (
    CliqueBoundResult,
    CliqueResult,
    CopositiveResult,
    FactorResult,
    PointBoundResult,
    PointResult,
    Result,
)
from ._run import Progress

__all__ = [
    "Adjacency",
    "CliqueBoundResult",
    "CliqueResult",
    "Cliques",
    "CopositiveResult",
    "Edges",
    "FactorResult",
    "Interrupted",
    "MotzkinError",
    "MotzkinWarning",
    "PointBoundResult",
    "PointResult",
    "Progress",
    "Result",
    "clique_bound",
    "copositive",
    "count_cliques",
    "max_clique",
    "max_cliques",
    "maximal_cliques",
    "solve_boxqp",
    "solve_cp",
    "solve_stqp",
    "stqp_bound",
]
__version__ = _library.version()
