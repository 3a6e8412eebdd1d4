"""Hidden Markov models of driving: Jiang (2022), Temple University dissertation, chapter 2.

As in hmmlearn, sequences are one array of symbols and an array of their lengths. Any whole numbers
from 0 will do as symbols, such as the column `symbol` of `telematics.trip_seconds`.
"""

from lossmart.telematics._fitting import HmmFit, fit_hmm, select_hmm
from lossmart.telematics._model import HiddenMarkovModel, StatePaths

__all__ = ["HiddenMarkovModel", "HmmFit", "StatePaths", "fit_hmm", "select_hmm"]
