"""Hidden Markov models of driving: Jiang (2022), Temple University dissertation, chapters 2 and 3.

As in hmmlearn, sequences are one array of symbols and an array of their lengths. Any whole numbers
from 0 will do as symbols, such as the column `symbol` of `telematics.trip_seconds`.
"""

from lossmart.telematics.fitting import HmmFit, fit_hmm, select_hmm
from lossmart.telematics.losses.fitting import LossHmmFit, fit_loss_hmm, select_loss_hmm
from lossmart.telematics.losses.model import LossHmm
from lossmart.telematics.losses.results import LossSample, PurePremiums
from lossmart.telematics.model import HiddenMarkovModel, StatePaths

__all__ = [
    "HiddenMarkovModel",
    "HmmFit",
    "LossHmm",
    "LossHmmFit",
    "LossSample",
    "PurePremiums",
    "StatePaths",
    "fit_hmm",
    "fit_loss_hmm",
    "select_hmm",
    "select_loss_hmm",
]
