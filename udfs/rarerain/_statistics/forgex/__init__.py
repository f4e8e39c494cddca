"""FORGEX (Reed, Faulkner and Stewart 1999), and the older FORGE. Start reading at `curve.growth_curve`.

Equation numbers and symbols are the paper's. x is a depth over its gauge's median, and y is a Gumbel reduced
variate; neither has a unit. A network has N gauges, which count as Ne independent ones. Networks are numbered 1 to L,
and the first P are sized by their pooled points. In the code, ranks, networks and segments count from 0.
"""
