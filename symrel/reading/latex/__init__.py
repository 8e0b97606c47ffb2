"""LaTeX formulas, read in a model's own names. `parser` has the grammar and is the way in.

tokens     text to tokens, less what only sets the type
names      which of a model's names a symbol means
cursor     a place in the tokens, and the rules of the grammar that the modules below may call
heads      a symbol as it is typed, with its accent and scripts
symbols    the one way to read a head as names and powers
calls      the selector, arguments and transform mark of a name, with `abbreviations` for Q(10)
curves     G(x), its bar and the density g(x) of a clock g
functions  exp, log, sin and the like, whose brackets may be left out
operators  fractions, derivatives, limits, sums and products
integrals  with `differentials` to find the dx or dG(x)
"""
