"""A file for each method, or for a paper's variants of one. A precise form stands beside it, as `*_precise`.

A file offers its intervals under the name of each distribution that it serves, as `blaker.binomial` and
`blaker.poisson`, and the test that agrees with them as `p_value`. The catalogue names them, and imports each on first
use. One that is written over `numbers` takes floats or arrays, and needs only the standard library for floats.
"""
