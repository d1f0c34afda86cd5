"""Models that differ from a given one in the varied parameters."""

import copy
import functools
import json
import re
from collections.abc import Sequence

from orthobar import _core
from orthobar._arrays import Floats
from orthobar._core import fitting
from orthobar._document import schemas
from orthobar._errors import NoSolutionError
from orthobar._fitting.parameters import Parameter, assign
from orthobar._model import Model


class Trial:
    """One model on the way, with its derivatives in the parameters."""

    def __init__(
        self, kind: type[Model], text: str, varied: tuple[tuple[str, int, int], ...]
    ) -> None:
        self._kind, self._text = kind, text
        self.fluid = _core.Fluid(text)
        self.variation = fitting.Variation(self.fluid, varied)
        #: The length of a value with its derivatives.
        self.width = len(varied) + 1

    @functools.cached_property
    def model(self) -> Model:
        return self._kind._from_text(self._text, quietly=True)

    @functools.cached_property
    def critical(self) -> Floats | None:
        """T, p and rho, each with its derivatives; None if the fluid never condenses."""
        try:
            return self.variation.critical()  # type: ignore[no-any-return]
        except NoSolutionError:
            return None


class TrialMaker:
    """Makes trials of a whole model, or of the one `component` that some data are for."""

    def __init__(
        self, model: Model, parameters: Sequence[Parameter], component: int | None, caloric: bool
    ) -> None:
        #: The places of the parameters that matter here.
        self.places = [
            k
            for k, each in enumerate(parameters)
            if component is None or each.i == each.j == component
        ]
        varied = [parameters[k] for k in self.places]
        self._kind = type(model)

        # The core reads each trial's file anew, so the file is cut to what the data need.
        whole = model._document
        records = whole["components"] if component is None else [whole["components"][component]]
        keys = [
            "name",
            *schemas()[model.name]["parameters"],
            *(["molar_mass", "ideal_gas"] * caloric),
        ]
        document = {key: whole[key] for key in whole if key not in ("notes", "pairs")}
        document["components"] = [{k: each[k] for k in keys if k in each} for each in records]
        if component is None:
            document["pairs"] = copy.deepcopy(whole.get("pairs")) or {}
        else:
            varied = [each._replace(i=0, j=0) for each in varied]
        self._varied = tuple((each.name, each.i, each.j) for each in varied)

        # The values become fields of a format string. JSON escapes every quote within a name, so
        # none can pass for one of these marks.
        assign(document, varied, [{"": k} for k in self.places])
        text = json.dumps(document).replace("{", "{{").replace("}", "}}")
        self._template = re.sub(r'\{\{"": (\d+)\}\}', r"{\1!r}", text)

    def __call__(self, values: Sequence[float]) -> Trial:
        return Trial(self._kind, self._template.format(*values), self._varied)
