"""Table 1: ten Netlib LPs in feasibility form, under the paper's halting rule."""
