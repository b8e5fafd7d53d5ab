"""ASKM breaks the bound (11) of Theorem 1 on the triangle Ax ≤ 1. With β = m, nothing is random."""

import numpy as np

A, x0, m = np.array([[-(0.8**0.5), -(0.2**0.5)], [0, 1], [1, 0]]), np.array([0.0, -100.0]), 3  # unit rows; β = d = m
lam, largest = np.linalg.eigvalsh(A.T @ A)
zeta, corners = (largest / lam) ** 0.5, [np.linalg.solve(np.delete(A, i, 0), [1, 1]) for i in range(m)]
start = max((x0 - c) @ np.linalg.solve(A.T @ A, x0 - c) for c in corners)  # the most that any x* could give
x, v, gamma, k = x0, x0, 0.0, 7
for _ in range(k):  # Algorithm 2
    gamma = max(np.roots([1, lam * gamma**2 - zeta / m, -(gamma**2)]))
    alpha, beta_k = zeta * (1 - lam * gamma) / (gamma * (m - lam * zeta)), 1 - lam * gamma
    y, a = alpha * v + (1 - alpha) * x, A[np.argmax(A @ x)]
    step = max(a @ y - 1, 0) * a
    x, v = y - step, beta_k * v + (1 - beta_k) * y - gamma * step
rate = (lam * m * zeta) ** 0.5 / (2 * m)
error = np.max(A @ x - 1) ** 2
bound = 4 * lam * start / (zeta * ((1 + rate) ** k - (1 - rate) ** k) ** 2)
print(f"After {k} steps, |x - x*|^2 is at least {error:.1f} for every x*; the bound is {bound:.1f}.")
