"""What the methods of the three-layer model return."""

from dataclasses import dataclass

from lossmart.numerics.arrays import Floats, Integers
from lossmart.numerics.hmm.viterbi import States


@dataclass(frozen=True, kw_only=True, eq=False)
class LossSample:
    """Simulated driving, as `LossHmm.sample` returns it, with the sequences end to end.

    Attributes
    ----------
    classes : array of int, shape (seconds,)
        The hidden risk class of each second, numbered from 0.
    symbols : array of int, shape (seconds,)
        The behaviour symbol of each second.
    losses : array of shape (seconds,)
        The loss in each second, in the unit of the model's `scales`, or 0 for none.

    Examples
    --------
    >>> from lossmart.telematics import LossHmm
    >>> model = LossHmm(
    ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
    ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
    ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
    ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
    ... )
    >>> drawn = model.sample([60, 40])
    >>> drawn.classes.shape, drawn.symbols.shape, drawn.losses.shape
    ((100,), (100,), (100,))
    """

    classes: States
    symbols: Integers
    losses: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class PurePremiums:
    """The expected losses of some driving, as `LossHmm.pure_premiums` returns them.

    Attributes
    ----------
    seconds : array of shape (sequences, classes)
        The expected seconds of each sequence in each class, from behaviour alone.
    class_rates : array of shape (classes,)
        The expected loss in one second, in the unit of the model's `scales`. It is NaN for a class
        with no time.
    expected_losses : array of shape (sequences,)
        Each sequence's pure premium, which is its seconds times those rates.

    Examples
    --------
    >>> from lossmart.telematics import LossHmm
    >>> model = LossHmm(
    ...     initial=[0.5, 0.5], transitions=[[0.9, 0.1], [0.1, 0.9]],
    ...     first_behaviors=[[0.8, 0.2], [0.2, 0.8]],
    ...     behaviors=[[[0.8, 0.2], [0.8, 0.2]], [[0.2, 0.8], [0.2, 0.8]]],
    ...     loss_probabilities=[[0.001], [0.01]], shapes=2, scales=500,
    ... )
    >>> model.pure_premiums([0, 0, 1, 1]).class_rates.round(2).tolist()
    [1.0, 10.0]
    """

    seconds: Floats
    class_rates: Floats
    expected_losses: Floats
