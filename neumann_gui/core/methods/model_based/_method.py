"""The model-based method: its description and its options."""

from collections.abc import Iterator, Mapping

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option, Quantity
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.methods.backprojection import Term, samples_needed
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, OptionValues, Request, Verdict

from ._fitting import Choices, Fitting

# A line leaves most directions unseen, and there total variation flattens the object itself. This share of the
# strength does better up to 5% noise.
_STRENGTH_SHARE_FOR_A_LINE = 0.2

NONNEGATIVE = MethodOption(
    "nonnegative",
    True,
    Option(
        "No negative values", "An initial pressure is never negative. Knowing that fills in much of what is missing."
    ),
    "negative values allowed",
    mark="signed",
)
STRENGTH = MethodOption(
    "total_variation",
    1.0,
    Quantity(
        "Strength",
        "How much flat regions are preferred. 1× suits the noise in the data.",
        "×",
        1,
        (0, 1000),
        0.1,
        (0, 5),
    ),
    "strength {}",
)
STEPS = MethodOption(
    "steps",
    0,
    Quantity(
        "Steps",
        "How many steps to take. Automatic, or 0, stops once the image has settled.",
        "",
        1,
        (0, 10_000),
        10,
        whole=True,
        zero_name="Automatic",
    ),
    "{} steps",
)


class ModelBased(Method):
    name, title = "model-based", "Model-based"
    equation = r"\min_{f\geq 0}\;\frac{1}{2}\Vert Af-g\Vert_W^2+\lambda\,\mathrm{TV}(f)"
    summary = (
        "Finds the image whose simulated traces fit the data. For arcs, lines, few detectors and short recordings."
    )
    options = (NONNEGATIVE, STRENGTH, STEPS)
    made_for = "dirichlet"
    is_quick = False
    models_distortion = True

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,) = request.data
        # With so short a recording, the operator's values vanish in single precision.
        travel = data.acquisition.samples * data.acquisition.time_step * data.acquisition.sound_speed
        if travel < request.grid.spacing:
            raise ValueError(
                "Sound crosses less than one pixel during the recording. "
                "Check the sound speed, the sampling rate and the sizes."
            )
        strength = float(request.options[STRENGTH.name])
        if not data.acquisition.detectors.boundary.is_closed:
            strength *= _STRENGTH_SHARE_FOR_A_LINE
        choices = Choices(
            nonnegative=bool(request.options[NONNEGATIVE.name]),
            strength=strength,
            fixed_steps=int(request.options[STEPS.name]),
        )
        return Fitting(data, request.grid, choices, progress).estimates()

    def verdict(self, case: Case) -> Verdict:
        if case.reaches_outside:
            return Verdict(False, "Not exact: the phantom reaches outside the region that is fitted")
        return Verdict(None, "Fitted to the data; what they lack is inferred")

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, "finite-time")
