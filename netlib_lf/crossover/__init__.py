"""From a point of the optimal face to a basis, at a cost that follows the entries that change. Open phases.py first."""
