"""Forward-backward, Viterbi and EM for any hidden Markov model that can be spelled in letters.

A letter is what one second shows. Its matrix holds, for each state before and each state after,
the probability of that move together with what was shown. Every sequence starts in state 0, so a
letter that opens a sequence has its initial probabilities in row 0. The likelihood of a sequence
is then the sum of row 0 in the product of its letters' matrices.
"""
