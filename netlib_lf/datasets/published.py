"""Table 1 of Morshed, Islam and Noor-E-Alam (arXiv:1902.03502): its settings, and its seconds in MATLAB."""

from typing import NamedTuple


class Row(NamedTuple):
    tol: float  # ε
    beta: int
    askm: float
    skm: float
    interior_point: float
    active_set: float


PUBLISHED = {
    "brandy": Row(0.1, 50, 0.007, 0.0117, 16.97, 63.11),
    "blend": Row(0.001, 20, 0.41, 0.56, 2.28, 4.62),
    "agg": Row(0.01, 50, 0.059, 0.088, 66.54, 315.91),
    "adlittle": Row(0.01, 10, 0.0008, 0.002, 2.16, 4.96),
    "bandm": Row(0.01, 70, 0.28, 0.24, 14.57, 529.43),
    "degen2": Row(0.01, 200, 8.29, 10.16, 7.13, 21038),
    "finnis": Row(0.005, 100, 0.13, 0.15, 66.16, 237750),
    "recipe": Row(0.002, 30, 0.19, 0.27, 0.89, 63.24),
    "scorpion": Row(0.005, 200, 6.83, 11.86, 17.68, 8.02),
    "stocfor1": Row(0.001, 50, 0.31, 0.37, 2.13, 2.52),
}

# What the two data sets of its Figure 7 are known as.
BREAST_CANCER, CREDIT_CARD = "breast_cancer", "credit_card"
