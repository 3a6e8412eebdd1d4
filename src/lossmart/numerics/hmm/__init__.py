"""Forward-backward, Viterbi and EM for hidden Markov models with encoded observations.

An observation code is a whole number that stands for all that one second shows. Each code has a
matrix, whose entry (i, j) is the probability of moving from state i to state j and making that
observation. Every sequence starts in state 0, so the matrix of a code that begins a sequence has
the initial probabilities in row 0. The likelihood of a sequence is then the sum of row 0 in the
product of its codes' matrices.
"""
