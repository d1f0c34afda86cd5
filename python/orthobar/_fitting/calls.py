"""`fit`, which finds a starting model if it is given none."""

from collections.abc import Iterable, Mapping

from orthobar._dataset import Dataset
from orthobar._fitting.estimates import starting_model
from orthobar._fitting.objective import Objective
from orthobar._fitting.optimiser import Bounds, optimise
from orthobar._fitting.parameters import Key
from orthobar._fitting.result import Fit
from orthobar._fitting.search import Progress
from orthobar._model import Model


def fit(
    model: Model | type[Model] | str,
    data: Dataset,
    parameters: Iterable[Key] | None = None,
    *,
    bounds: Bounds | None = None,
    weights: Mapping[str, float] | None = None,
    loss: str = "linear",
    loss_scale: float = 0.01,
    max_evaluations: int = 2000,
    progress: Progress | None = None,
) -> Fit:
    """Fit parameters of a model to data by least squares. `Objective` defines the residuals.

    Parameters
    ----------
    model : Model, or a kind of model
        The start. A kind, such as "pc-saft", starts from its bundled parameters for the fluids of
        the data, and without them from `estimate`.
    data : Dataset
    parameters : list, optional
        Names such as "sigma" and "kij". In a mixture say whose: "sigma(water)", and with more than
        two components "kij(water, ammonia)"; tuples such as ``("sigma", "water")`` do as well.
        By default every kij of a mixture, or the adjustable parameters of a pure fluid.
    bounds : dict, optional
        ``(lowest, highest)`` by parameter, None for no bound. The model's own limits always hold.
    weights : dict, optional
        Factors on the residuals, by property.
    loss : {"linear", "soft_l1", "huber", "cauchy", "arctan"}
        All but the first lessen the pull of residuals above `loss_scale`, as in SciPy.
    loss_scale : float
        0.01 is a deviation of 1 %.
    max_evaluations : int
        Of the residuals with their Jacobian.
    progress : callable, optional
        Called after each evaluation with their count and the least root-mean-square residual, in %.

    Returns
    -------
    Fit

    Warns
    -----
    FitWarning
        If a parameter ends on a bound or is not determined by the data, if the model has no
        solution at some points, or if the search did not converge.
    """
    if isinstance(model, str | type):
        model = starting_model(model, data)
    objective = Objective(model, data, parameters, weights=weights)
    return optimise(objective, bounds, max_evaluations, loss, loss_scale, progress)
